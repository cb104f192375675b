//! Recorded contacts, and the way a replay uses them.

mod clock;
mod ids;
mod replay;
mod trace;

pub use clock::Clock;
pub use ids::{numbered, pick_nodes};
pub use replay::{Draw, Pools, Replay, Role, Shortage};
pub use trace::{Contact, Trace};
