//! The files that relaylab keeps for its users.

mod owners;
pub(crate) mod reports;
pub(crate) mod snapshots;
pub(crate) mod specs;
pub(crate) mod write;
