//! Rough paths of the counts, from which the work of a job is foreseen in some microseconds.
//!
//! Each group of nodes has a hazard: the meetings with a giver that one of its nodes has had, on
//! average. The holders in the group are a quantile of the binomial distribution for that hazard,
//! and they feed the hazards in turn. So a lucky path gains on a typical one as a real one would,
//! and the luckiest and the unluckiest path mark the edges of a solver's window.
//!
//! No answer is ever taken from a sketch. Inside this module λ = 1.

pub(crate) mod classes;
mod copying;
mod counts;
mod journey;
pub(crate) mod luck;
mod paths;
mod steps;

pub(crate) use counts::Counts;
pub use journey::{Journey, holders_by};
pub use luck::Luck;
pub(crate) use paths::{Moment, Sketch};
