//! Exact and fluid answers, with no sampling.
//!
//! This crate is internal to relaylab and makes no promise of stability. It does no I/O, and does
//! not depend on the simulator, or their agreement would prove nothing.

pub mod brent;
pub mod exact;
pub mod fluid;
mod stop_search;

/// A hash of this crate's sources, and of the versions of the crates that it computes with.
pub const FINGERPRINT: &str = env!("RELAYLAB_FINGERPRINT");
