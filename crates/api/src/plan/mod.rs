//! Plans, for the library's users.

mod request;
mod result;

pub use request::{PacketClock, PlanRequest};
pub use result::Plan;
