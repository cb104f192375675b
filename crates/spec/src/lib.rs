//! TOML in, a valid experiment out.
//!
//! This crate is internal to relaylab and makes no promise of stability.

mod fields;
mod filter;
pub mod outputs;
mod policies;
mod problem;
mod tree;

pub use problem::{Problem, Span, suggestion};
