//! Which policy to ship, for one network and with no spec.
//!
//! A plan is made in these steps:
//!
//! 1. `question` holds what the user asks, and `valid` checks it.
//! 2. The module of the aim (`cost`, `deadline`, `tradeoff` or `load`) chooses among policies. It has
//!    the engine run and tune them, through an `evaluator`, and returns a `choice`.
//! 3. `advice` adds what else the user should know, such as when relays may drop the packet.
//! 4. `plan` is the result, which `text`, `load_text` and `json` write out.
//!
//! This crate is internal to relaylab and makes no promise of stability.

mod advice;
mod choice;
mod cost;
mod deadline;
mod evaluator;
mod json;
mod load;
mod load_text;
mod model_fit;
mod plan;
mod practical;
mod question;
mod row;
mod stop;
mod table;
mod text;
mod tradeoff;
mod valid;

pub use plan::Plan;
pub use question::{NamedTrace, Question, TrafficOptions};
pub use stop::Stop;
