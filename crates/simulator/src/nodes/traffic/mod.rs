//! The protocol that carries many packets through finite buffers, over links of finite bandwidth.
//!
//! It has no time step. `exchange` goes from one event to the next, and `search` finds what a free
//! node sends. A search costs little because each link remembers how far into each buffer it has
//! already looked in vain, and because sets of packets are bits.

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
