//! The name of a rule's parameter, as a column carries it.

use std::fmt;

/// A short name that is stored inline and not on the heap, so that a column can be `Copy`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ParameterName([u8; Self::ROOM]);

impl ParameterName {
    /// The longest name.
    pub const MOST_BYTES: usize = 31;
    /// There is room for the end of its range too.
    const ROOM: usize = Self::MOST_BYTES + "_high".len();
    /// What stands before it in the name of its column.
    pub const PREFIX: &str = "param_";

    /// The name, if a rule could use it and it is short enough.
    pub fn new(name: &str) -> Option<Self> {
        Self::of_column(name).filter(|_| name.len() <= Self::MOST_BYTES)
    }

    /// What follows the prefix in a column's name: a parameter, or an end of its range.
    pub(super) fn of_column(name: &str) -> Option<Self> {
        let mut bytes = [0; Self::ROOM];
        bytes.get_mut(..name.len())?.copy_from_slice(name.as_bytes());
        relaylab_model::expression::is_name(name).then_some(Self(bytes))
    }

    /// The name as the rule writes it.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default().trim_end_matches('\0')
    }
}

impl fmt::Debug for ParameterName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
