//! Remedies for text that is not TOML.
//!
//! A remedy goes by the characters that the parser blames and those that touch them, never by the
//! rest of the line, where a curly quote or a dash may stand with good reason.

use relaylab_experiment::Span;

const CURLY_QUOTES: [char; 7] = ['“', '”', '‘', '’', '„', '«', '»'];
const INVISIBLE: [char; 4] = ['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}'];
const DASHES: [char; 2] = ['−', '–'];

/// The parser's limit on brackets within brackets, and on the parts of a dotted key.
const DEEPEST: usize = 80;

const PLAIN: &str = "a spec is TOML: each line is a `[section]` or a `key = value`";

/// What to do about the fault that the parser found at this place.
pub(crate) fn remedy(text: &str, place: Option<Span>) -> String {
    let Some(place) = place else { return PLAIN.into() };
    let (earlier, rest) = text.split_at(text.floor_char_boundary(place.start));
    let (blamed, later) = rest.split_at(rest.ceil_char_boundary(place.len()));
    let before = earlier.rsplit('\n').next().unwrap_or("");
    let after = later.lines().next().unwrap_or("");
    // The whole of the bare word or number that the fault is in.
    let is_bare = |c: char| !c.is_ascii_whitespace() && !"=,[]{}#\"'".contains(c);
    let start = earlier.trim_end_matches(is_bare).len();
    let word = &text[start..text.len() - later.trim_start_matches(is_bare).len()];
    let is_quoted = word.starts_with(['"', '\'']);
    let is_value = text[..start].trim_end().ends_with(['=', '[', ',']) && !is_key(before, after);
    let is_digit = |c: char| c.is_ascii_digit();
    let depth =
        || earlier.matches(['[', '{']).count().saturating_sub(earlier.matches([']', '}']).count());

    if (rest.starts_with(['[', '{']) && depth() >= DEEPEST)
        || (!is_value && !is_quoted && word.matches('.').count() >= DEEPEST)
    {
        format!("the limit is {DEEPEST} levels, and no key needs more than four; write it flat")
    } else if rest.starts_with(CURLY_QUOTES) || (word.ends_with(CURLY_QUOTES) && after.is_empty()) {
        "curly quotes do not enclose text; write straight ones: \"like this\"".into()
    } else if rest.starts_with(INVISIBLE) || (!is_quoted && blamed.contains(INVISIBLE)) {
        "there is a no-break space or another invisible character here; type it again".into()
    } else if is_value
        && !word.starts_with(char::is_alphabetic)
        && word.contains(DASHES)
        && !is_quoted
    {
        "this dash is not a minus sign; write a plain `-`".into()
    } else if before.ends_with(is_digit)
        && rest.strip_prefix(',').is_some_and(|it| it.starts_with(is_digit))
    {
        "write a decimal point as in 0.8, thousands as in 10_000, and a list as in [1, 2]".into()
    } else if is_value && word.starts_with(is_digit) && word.ends_with('%') {
        "write a share: 0.8 for 80%".into()
    } else if is_value && word.strip_prefix('.').is_some_and(|it| it.starts_with(is_digit)) {
        format!("write 0{word}")
    } else if before.contains('"') && ends_in_escape(before) {
        r"for a backslash, enclose the text in single quotes: 'C:\data'".into()
    } else if is_value
        && word.starts_with(char::is_alphanumeric)
        && word.ends_with(char::is_alphabetic)
    {
        format!("text, and a time with a unit, need quotes: write \"{word}\"")
    } else if is_key(before, after) && is_well_formed_key(blamed) {
        "set each key once; a section that repeats takes double brackets, as in [[table]]".into()
    } else {
        PLAIN.into()
    }
}

/// Whether what stands between these parts of a line is a key, or a part of one.
fn is_key(before: &str, after: &str) -> bool {
    let (before, after) = (before.trim(), after.trim_start());
    let in_header = before.starts_with('[') && !before.contains(['=', ',']);
    let starts_a_key = before.is_empty() || before.ends_with(['[', '{', ',', '.']);
    starts_a_key && (after.starts_with(['=', '.']) || (in_header && after.starts_with(']')))
}

/// Whether a key is valid TOML. If the parser blames such a key, it must have been set twice.
fn is_well_formed_key(key: &str) -> bool {
    let is_bare = key.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    !key.is_empty() && (is_bare || key.starts_with(['"', '\'']))
}

/// Whether text ends with a backslash, or with the start of an escape such as `\u00e9`.
fn ends_in_escape(text: &str) -> bool {
    let text = text.trim_end_matches(|c: char| c.is_ascii_hexdigit());
    text.strip_suffix(['u', 'U', 'x']).unwrap_or(text).ends_with('\\')
}
