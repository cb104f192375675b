//! The node-level simulator: protocols that run on a source of contacts.
//!
//! The count chain knows only how many nodes hold the packet. This module knows which, so it can
//! play a trace or generated movement, give nodes unequal rates, and run rules that keep state in
//! each holder.
//!
//! A source in `sources` knows nothing of packets, and the protocols in `single_packet` and
//! `traffic` nothing of where their contacts come from. No draw depends on the policy. Policies that
//! are given the same stream therefore see the same roles, start and contacts, and the gap between
//! them can be estimated from pairs.

mod class_replicator;
mod draws;
mod knowledge;
mod pace;
mod replicator;
mod single_packet;
mod sources;
mod traffic;

pub(crate) use class_replicator::ClassReplicator;
pub use replicator::Replicator;
pub use sources::{MAX_NODES, Recordings, mobility_trace, poisson_trace};
pub use traffic::{PacketOutcome, TrafficReplicator, TrafficSample};
