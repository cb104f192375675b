//! One file for each kind of check.

mod agreement;
mod asymptotic_optimality;
mod compare;
mod fluid_limit;
mod fluid_optimality;
mod optimal_policy;
mod trend;
mod value;

use crate::Kind;

/// Every kind of check.
pub const KINDS: &[Kind] = &[
    optimal_policy::KIND,
    fluid_limit::KIND,
    asymptotic_optimality::KIND,
    fluid_optimality::KIND,
    agreement::KIND,
    value::KIND,
    trend::KIND,
    compare::KIND,
];
