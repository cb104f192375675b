//! Whole paths of the count chain, to plot or to compare with the fluid path.

mod deviations;
mod single;

pub use deviations::deviations;
pub(crate) use deviations::sum_deviations;
pub use single::{rule_path, sample_path};
