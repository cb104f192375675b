//! The protocol that carries many packets through finite buffers, over links of finite bandwidth.
//!
//! There is no time step. `exchange` goes from one event to the next, and its `search` finds what a
//! free node sends. A search is cheap for two reasons: each link remembers how far into each buffer
//! it has already found nothing, and sets of packets are stored as bits.

mod births;
mod buffers;
mod exchange;
mod forwarding;
mod links;
mod meetings;
mod outcome;
#[cfg(test)]
mod plain;
mod play;
mod prophet;
#[cfg(test)]
mod tests;
mod transfers;

pub use outcome::{PacketOutcome, TrafficSample};
pub use play::TrafficReplicator;
