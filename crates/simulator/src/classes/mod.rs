//! Replicates of a network with classes.

mod chain;
mod deviations;
mod sampler;

pub use deviations::deviations;
pub(crate) use sampler::ClassSampler;
