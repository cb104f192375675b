//! What the two nodes of a meeting know about themselves.

use serde::{Deserialize, Serialize};

/// One count that a rule may name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Local {
    /// The transfers that brought the packet to the holder.
    Hops,
    /// The copies that the holder has made to relays.
    HolderCopies,
    /// The contacts that the holder has had before this one.
    HolderMeetings,
    /// The contacts that the relay has had before this one.
    RelayMeetings,
    /// The distinct destinations that the holder has met before this contact.
    HolderDestinations,
    /// The distinct destinations that the relay has met before this contact.
    RelayDestinations,
}

/// A value for each [`Local`], in the order of [`Local::ALL`].
pub type Locals = [f64; Local::ALL.len()];

impl Local {
    /// Every one, in order.
    pub const ALL: [Self; 6] = [
        Self::Hops,
        Self::HolderCopies,
        Self::HolderMeetings,
        Self::RelayMeetings,
        Self::HolderDestinations,
        Self::RelayDestinations,
    ];

    /// Its name in a rule.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Hops => "hops",
            Self::HolderCopies => "holder_copies",
            Self::HolderMeetings => "holder_meetings",
            Self::RelayMeetings => "relay_meetings",
            Self::HolderDestinations => "holder_destinations",
            Self::RelayDestinations => "relay_destinations",
        }
    }

    /// Whether it counts a node's contacts, and not what happened to the packet.
    pub fn counts_contacts(self) -> bool {
        !matches!(self, Self::Hops | Self::HolderCopies)
    }
}
