//! The names that a spec gives to files, to LaTeX labels and to LaTeX commands.

use relaylab_experiment::Problem;

use crate::tree::Node;

/// With a prefix and an extension, a name of this many bytes still fits any file system.
const LONGEST_NAME: usize = 100;

/// The commands that `\newcommand` refuses in an article that loads amsmath, amssymb, booktabs
/// and pgfplots, less those that start with one of [`TAKEN_PREFIXES`].
const TAKEN: &str = include_str!("latex-commands.txt");

/// LaTeX keeps `end…` for environments, and the others belong to the engine, to pgfplots and to
/// the files that we write.
const TAKEN_PREFIXES: [&str; 7] = ["end", "pdf", "pgf", "tikz", "ifpgf", "iftikz", "Relaylab"];

/// A name that every file system, `\input` and a link take as it is.
pub(super) fn file_name(node: &Node) -> Result<String, Problem> {
    let name = node.text()?;
    let plain = name.starts_with(char::is_alphanumeric)
        && name.chars().all(|letter| letter.is_alphanumeric() || "-_.".contains(letter))
        && !name.ends_with('.')
        && !name.contains("..");
    let stem = name.split('.').next().unwrap_or(name).to_lowercase();
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    if name.len() > LONGEST_NAME {
        Err(node.problem(format!("is longer than {LONGEST_NAME} bytes"), "shorten it"))
    } else if !plain {
        Err(node.problem(
            format!("must be a plain file name, but it is {name:?}"),
            "use letters and digits, with `-`, `_` or `.` between them; prose belongs in `caption`",
        ))
    } else if ["con", "prn", "aux", "nul"].contains(&&*stem)
        || port.is_some_and(|digit| matches!(digit.as_bytes(), [b'0'..=b'9']))
    {
        Err(node.problem(format!("is `{name}`, which Windows keeps for a device"), "rename it"))
    } else {
        Ok(name.to_owned())
    }
}

pub(super) fn latex_label(node: &Node) -> Result<String, Problem> {
    let label = node.text()?;
    let allowed = |letter: char| letter.is_ascii_alphanumeric() || ":-_./".contains(letter);
    if label.is_empty() || !label.chars().all(allowed) {
        return Err(node.problem(
            format!("must be a LaTeX label, but it is {label:?}"),
            "use ASCII letters, digits and `: - _ . /`, as in \"tab:costs\"",
        ));
    }
    Ok(label.to_owned())
}

pub(super) fn command(node: &Node) -> Result<String, Problem> {
    let name = node.text()?;
    if name.len() > LONGEST_NAME {
        Err(node.problem(format!("is longer than {LONGEST_NAME} bytes"), "shorten it"))
    } else if name.is_empty() || !name.chars().all(|letter| letter.is_ascii_alphabetic()) {
        Err(node.problem(
            format!("must be a LaTeX command's name, but it is {name:?}"),
            "use the letters A to Z alone, with no backslash, and spell digits out: \"GapAtFifty\"",
        ))
    } else if TAKEN_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        || TAKEN.split_whitespace().any(|taken| taken == name)
    {
        Err(node.problem(
            format!("would clash with LaTeX, where `\\{name}` is taken"),
            "choose a name of two words, such as \"TimerGap\"",
        ))
    } else {
        Ok(name.to_owned())
    }
}
