//! Which timer to ship, for one network and with no spec.
//!
//! A `request` is checked, and becomes `valid`. The aim's module (`cost`, `deadline` or `tradeoff`)
//! makes a `choice` with an `evaluator` for the model, and with another for the trace if there is one.
//! Their `advice` is the `result`, which is written as `text` or as `json`. With many packets, `load`
//! gives the advice instead, and `load_text` its words.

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

pub use request::PlanRequest;
pub use result::Plan;
