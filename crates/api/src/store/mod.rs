//! The files that relaylab keeps for its users.

pub(crate) mod reports;
pub(crate) mod snapshots;
pub(crate) mod specs;
pub(crate) mod write;
