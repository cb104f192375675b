//! Sampled answers: the count chain, and nodes on a stream of contacts.
//!
//! This crate is internal to relaylab and makes no promise of stability. It does no I/O, and does
//! not depend on the solver, or their agreement would prove nothing.

mod logarithm;
pub mod nodes;
mod sample;
mod stream;

pub use sample::Sample;
pub use stream::{Purpose, Stream, Streams};
