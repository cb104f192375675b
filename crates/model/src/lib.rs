//! The paper's definitions, and the plain data that the other crates pass to each other.
//!
//! This crate is internal to relaylab and makes no promise of stability. It does no I/O.

mod applicability;
pub mod contacts;
pub mod decimal;
pub mod expression;
pub mod harmonic;
pub mod job;
pub mod mobility;
pub mod moments;
pub mod network;
pub mod paper_network;
pub mod path;
pub mod policy;
pub mod results;
pub mod rule;
pub mod scaled;
pub mod scenario;
pub mod tails;
pub mod threshold;
pub mod verdict;
pub mod watch;

pub use job::{Answer, Estimate, Job, Outcome, Request};
pub use network::{Network, Parameters, Relaying, State};
pub use paper_network::PaperNetwork;
pub use policy::{Method, Policy, Setting};
pub use rule::Rule;
pub use scenario::Scenario;
pub use watch::{Halt, Watch};

/// A hash of this crate's sources.
pub const FINGERPRINT: &str = env!("RELAYLAB_FINGERPRINT");
