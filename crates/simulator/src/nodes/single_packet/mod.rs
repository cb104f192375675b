//! The protocol that carries one packet from its sources to its destinations.

mod estimates;
mod flags;
mod link_rule;
mod packet;
mod play;

pub(super) use packet::Packet;
pub(super) use play::run;
