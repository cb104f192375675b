//! Specs: reading one, and making it ready to run.

mod blame;
mod handle;
mod prepared;
mod saved;
mod starter;

pub use handle::Spec;
pub(crate) use prepared::{Computed, PreparedSpec};
pub use saved::save_spec;
pub use starter::{schema, write_starter};
