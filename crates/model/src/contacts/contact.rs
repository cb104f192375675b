//! One contact.

/// A closed interval in which one unordered pair is in range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contact {
    /// When the link comes up.
    pub start: f64,
    /// When it was last up.
    pub end: f64,
    /// The node of lower index.
    pub a: u32,
    /// The node of higher index.
    pub b: u32,
}
