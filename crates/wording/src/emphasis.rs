//! What stands out in a text.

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
pub type Marker<'a> = &'a dyn Fn(Emphasis, &str) -> String;
