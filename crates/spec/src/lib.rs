//! TOML in, a valid experiment out.
//!
//! This crate is internal to relaylab and makes no promise of stability. It reads no file: it is
//! given a spec's bytes, and asks its caller for each trace.

mod checks;
mod contacts;
mod experiment;
mod fields;
mod filter;
mod inputs;
mod network;
pub mod outputs;
mod overrides;
mod policies;
mod problem;
mod run;
mod schema;
mod source;
mod sweep;
mod tree;
mod values;

pub use contacts::{LoadedTrace, TraceFailure, TraceReader, TraceRequest};
pub use experiment::{Experiment, Placed};
pub use overrides::Override;
pub use problem::{Problem, Span, suggestion};
pub use run::{MAX_REPLICATES, MAX_ROWS, Run};
pub use schema::json_schema;
pub use source::{MAX_BYTES, Source};
pub use sweep::MAX_POINTS;
pub use values::seconds;
