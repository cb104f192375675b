//! The node-level simulator: packets on contacts, under a router.
//!
//! The count chain knows only how many nodes hold the packet. This module knows which, so it can
//! play a trace or generated movement, give nodes unequal rates, and run rules that keep state in
//! each holder.
//!
//! A source in `sources` knows nothing of packets, and a `workload` nothing of contacts. The `kernel`
//! carries the one over the other, and asks a `router` which copies to make. `lone` is its shortcut
//! for a single packet with nothing scarce, and asks the same routers. The `oracle` asks none.
//!
//! No draw depends on the policy. Policies that are given the same stream therefore see the same
//! roles, start and contacts, and the gap between them can be estimated from pairs.

mod draws;
mod journal;
mod kernel;
mod lone;
mod oracle;
mod player;
mod replicator;
mod router;
mod routers;
mod sources;
mod workload;

pub(crate) use journal::{Keeps, Record};
pub use kernel::{Conditions, PacketOutcome, TrafficSample};
pub(crate) use player::Player;
pub use replicator::{Replicator, TrafficReplicator};
pub use sources::{
    MAX_NODES, MeasuredRate, Recordings, measure_rate, mobility_trace, poisson_trace,
};
pub use workload::{Packet, PacketId, Workload};
