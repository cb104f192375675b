//! Replicates of a network with classes.

mod chain;
mod deviations;

pub(crate) use chain::ClassChain;
pub use deviations::deviations;
