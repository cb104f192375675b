//! What a spec says of one class, and the name by which columns know the class.

use std::fmt;

use relaylab_model::classes::Class;

use super::parameter::ParameterName;
use crate::cell::Cell;

/// The name of a class, which can be part of a column's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClassName(ParameterName);

impl ClassName {
    /// The longest name.
    pub const MOST_BYTES: usize = ParameterName::MOST_BYTES;

    /// The name, if it is one word and would not make `relay_copies_NAME` read as a standard error.
    pub fn new(name: &str) -> Option<Self> {
        ParameterName::new(name).filter(|_| name.rsplit('_').next() != Some("se")).map(Self)
    }

    /// The name as the spec writes it.
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }
}

impl fmt::Display for ClassName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// A key of `[[class]]`. Each is declared in [`super::key`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "each has a sentence in its declaration")]
pub enum ClassKey {
    Name,
    Destinations,
    Relays,
    Sources,
    DestinationShare,
    RelayShare,
    SourceShare,
    Activity,
}

impl ClassKey {
    /// The destinations, the relays and the sources, as counts.
    pub const COUNTS: [Self; 3] = [Self::Destinations, Self::Relays, Self::Sources];
    /// The destinations, the relays and the sources, as shares of all nodes.
    pub const SHARES: [Self; 3] = [Self::DestinationShare, Self::RelayShare, Self::SourceShare];

    /// Every key of `[[class]]`.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Name].into_iter().chain(Self::numeric())
    }

    /// The keys that hold a number, and so can be swept.
    pub fn numeric() -> impl Iterator<Item = Self> + Clone {
        Self::COUNTS.into_iter().chain(Self::SHARES).chain([Self::Activity])
    }

    /// Its value in a class. The model keeps counts and no shares, so a share has none here.
    pub(crate) fn of(self, class: &Class) -> Option<Cell> {
        match self {
            Self::Destinations => Some(Cell::Count(class.destinations)),
            Self::Relays => Some(Cell::Count(class.relays)),
            Self::Sources => Some(Cell::Count(class.sources)),
            Self::Activity => Some(Cell::Number(class.activity)),
            Self::Name | Self::DestinationShare | Self::RelayShare | Self::SourceShare => None,
        }
    }
}
