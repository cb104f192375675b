//! The library's public types. They wrap the internal crates' own, which are free to change.

pub(crate) mod network;
pub(crate) mod policy;
pub(crate) mod spec;
