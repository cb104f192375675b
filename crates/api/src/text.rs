//! Text for people.

use relaylab_report::Text;

/// How a part of a text stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emphasis {
    /// It is a heading, or the main answer.
    Heading,
    /// It is good news.
    Good,
    /// It is a doubt.
    Doubtful,
    /// It is bad news.
    Bad,
}

/// Marks a part of a text, for example with a terminal's colours.
pub(crate) type Marker<'a> = &'a dyn Fn(Emphasis, &str) -> String;

/// A user's text on one line, with nothing in it that could steer a terminal.
pub fn plain(text: &str) -> String {
    Text::from(text).plain()
}

/// A path on one line, made as safe to print as [`plain`] makes a text.
pub fn shown(path: &std::path::Path) -> String {
    plain(&path.to_string_lossy())
}
