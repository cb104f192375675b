//! Reads `[[macro]]`.

use super::common::{DECIMALS, DIGITS, LONGEST_NAME, Named, Notation, PERCENT, Selection};
use crate::fields::{Field, Shape};
use crate::filter::WHERE;
use crate::problem::{Problem, Span};
use crate::tree::Node;

pub(super) const FIELDS: &[Field] = &[
    Field("name", Shape::Text, "The LaTeX command, in ASCII letters and without its backslash."),
    Field("value", Shape::Column, "The column whose value it prints."),
    WHERE,
    DIGITS,
    DECIMALS,
    PERCENT,
    Field(
        "error",
        Shape::Flag,
        "Whether an estimate shows its standard error. By default it does.",
    ),
];

/// The commands that `\newcommand` refuses in an article that loads amsmath, amssymb, booktabs
/// and pgfplots, less those that start with one of [`TAKEN_PREFIXES`].
const TAKEN: &str = include_str!("latex-commands.txt");

/// LaTeX keeps `end…` for environments, and the others belong to the engine, to pgfplots and to
/// the files that we write.
const TAKEN_PREFIXES: [&str; 7] = ["end", "pdf", "pgf", "tikz", "ifpgf", "iftikz", "Relaylab"];

/// One number for a paper's running text.
#[derive(Clone, Debug)]
pub struct Macro {
    /// The command, without its backslash.
    pub name: String,
    /// The name's place.
    pub span: Span,
    /// What it prints.
    pub value: Named,
    /// The row that it comes from.
    pub selection: Selection,
    /// How it is written.
    pub notation: Notation,
    /// Whether an estimate shows its standard error.
    pub shows_error: bool,
}

impl Macro {
    pub(super) fn read(node: &Node) -> Result<Self, Problem> {
        let section = node.section(FIELDS)?;
        let name = section.require("name", "\"TimerGap\"")?;
        let value = Named::read(section.require("value", "\"cost\"")?)?;
        Ok(Self {
            name: command(name)?,
            span: name.span.clone(),
            selection: Selection::read(&section)?,
            notation: Notation::read(&section, std::slice::from_ref(&value))?,
            shows_error: section.read("error", Node::flag)?.unwrap_or(true),
            value,
        })
    }

    pub(super) fn named_columns(&self) -> impl Iterator<Item = &Named> {
        self.selection.columns.iter().chain([&self.value])
    }
}

fn command(node: &Node) -> Result<String, Problem> {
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
