//! Which timer to ship, for one network and with no spec.
//!
//! A plan is made in these steps:
//!
//! 1. `request` holds what the user asks for, and `valid` checks it.
//! 2. The module of the aim (`cost`, `deadline` or `tradeoff`) chooses among policies. It runs them
//!    through an `evaluator`, on the model or on the trace, and returns a `choice`.
//! 3. `advice` adds what else the user should know, such as when relays may drop the packet. With
//!    many packets, `load` takes the place of steps 2 and 3.
//! 4. `result` wraps that for the library's users. `text`, `load_text` and `json` write it out.

mod advice;
mod choice;
mod cost;
mod deadline;
mod evaluator;
mod json;
mod load;
mod load_text;
mod model_fit;
mod practical;
mod request;
mod result;
mod row;
mod table;
mod text;
mod tradeoff;
mod valid;

pub use request::{PacketClock, PlanRequest};
pub use result::Plan;
