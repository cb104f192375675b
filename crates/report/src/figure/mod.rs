//! A spec's figures: what each needs computed, and the plot and the data that come of it.

mod classes;
mod convergence;
mod curves;
mod distribution;
mod drawing;
mod heat_map;
mod lines;
mod networks;
mod paths;
mod phase;
mod policy_map;
mod region;
mod sketch;
mod styles;

pub(crate) use drawing::{Drawing, jobs, preflight};
