//! One file for each kind of check.

mod agreement;
mod asymptotic_optimality;
mod compare;
mod fluid_limit;
mod fluid_optimality;
mod optimal_policy;
mod trend;
mod value;

use relaylab_experiment::check::{Check, CheckKind};
use relaylab_experiment::{Experiment, Problem, Results};

use crate::prepared::PreparedCheck;

/// Works out a check's jobs and tests, or says why it cannot run.
pub(crate) fn prepare(
    check: &Check,
    experiment: &Experiment,
    outline: &Results,
) -> Result<PreparedCheck, Problem> {
    match check.kind {
        CheckKind::OptimalPolicy => optimal_policy::prepare(check, experiment),
        CheckKind::FluidLimit => fluid_limit::prepare(check, experiment),
        CheckKind::AsymptoticOptimality => asymptotic_optimality::prepare(check, experiment),
        CheckKind::FluidOptimality => fluid_optimality::prepare(check, experiment),
        CheckKind::Agreement => agreement::prepare(check, experiment),
        CheckKind::Value => value::prepare(check, experiment, outline),
        CheckKind::Trend => trend::prepare(check, experiment, outline),
        CheckKind::Compare => compare::prepare(check, experiment, outline),
    }
}
