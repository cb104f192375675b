//! Computes the tasks of a network with classes that the solver answers.

use std::ops::Range;

use relaylab_experiment::job::ClassJob;
use relaylab_experiment::{Answer, Outcome, Request};
use relaylab_model::classes::{ClassNetwork, ClassRule, Classes, PerClass};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Policy, PolicyKind, Rule, Watch};
use relaylab_solver::{exact, fluid};

use super::answer::solve_with_classes;
use super::recipe::{self, Recipe};

/// The number of steps between two events of a fluid path: if the path is drawn, and if replicates
/// are measured against it.
const DRAWN_STEPS: usize = 40;
const MEASURED_STEPS: usize = 1024;

fn until(times: PerClass<f64>) -> Rule {
    Rule::ByClass(ClassRule::Until(times))
}

/// The rule of a fixed timer that has a time for each class.
pub(super) fn given_timers(policy: &Policy, classes: &Classes) -> Rule {
    let time = |at: usize| policy.class_time(&classes.get(at)?.name);
    until(std::array::from_fn(|at| time(at).unwrap_or(0.0)))
}

/// Finds the rule of a built-in policy with the exact or the fluid solver.
pub(super) fn find(policy: &Policy, network: &ClassNetwork, watch: Watch) -> Result<Rule, Halt> {
    let is_free = network.totals().copy_cost == 0.0;
    let kind = policy.kind();
    Ok(match recipe::of(kind) {
        _ if kind == PolicyKind::Optimal => {
            Rule::ByClass(ClassRule::ByState(exact::classes::optimum(network, watch)?.into()))
        }
        _ if kind == PolicyKind::Timer => until(fluid::classes::stop_times(network, watch)?),
        _ if kind == PolicyKind::CopyLimit => {
            Rule::Limit(exact::classes::best_copy_limit(network, watch)?)
        }
        Recipe::Timer if is_free => Rule::ALWAYS,
        Recipe::Timer if kind == PolicyKind::BestTimer => {
            until(exact::classes::best_timers(network, watch)?)
        }
        Recipe::Timer => Rule::Until(exact::classes::best_single_timer(network, watch)?),
        // These need no search, are tuned otherwise, or are refused with classes.
        Recipe::Direct(_)
        | Recipe::Solved(_)
        | Recipe::Counted(_)
        | Recipe::TimeUnit
        | Recipe::Own
        | Recipe::Bound(_) => return Err(Unsupported::Rule.into()),
    })
}

/// Computes one run of a job, given what the searches for its requests found.
pub(super) fn compute(
    job: &ClassJob,
    run: &Range<u64>,
    found: [Option<Rule>; 2],
    watch: Watch,
) -> Result<Outcome, Halt> {
    let scaled = |network, factor: f64| {
        fluid::classes::stop_times(network, watch).map(|times| times.map(|time| factor * time))
    };
    Ok(match job {
        ClassJob::Decisions(_) => match found {
            [Some(Rule::ByClass(ClassRule::ByState(table))), _] => Outcome::Decisions(table),
            _ => return Err(Unsupported::Rule.into()),
        },
        ClassJob::Costates(network, factor) => {
            Outcome::ClassCostates(fluid::classes::costates(network, &scaled(network, *factor)?)?)
        }
        ClassJob::ScaledTimers(network, factor) => {
            let mut answer = Answer::default();
            solve_with_classes(network, &until(scaled(network, *factor)?), &mut answer, watch)?;
            Outcome::Answer(answer)
        }
        ClassJob::FluidPath(network) => Outcome::ClassPath(
            fluid::classes::path(network, scaled(network, 1.0)?, DRAWN_STEPS)?.into(),
        ),
        ClassJob::Deviations(requests) => {
            let networks =
                requests.each_ref().map(|Request { scenario, .. }| scenario.class_network());
            let (
                [Some(measured), Some(predicted)],
                [Some(rule), Some(Rule::ByClass(ClassRule::Until(times)))],
            ) = (networks, found)
            else {
                return Err(Unsupported::Rule.into());
            };
            let (path, seed) = (
                fluid::classes::path(&predicted, times, MEASURED_STEPS)?,
                requests[0].sampling.seed,
            );
            let deviations = relaylab_simulator::classes::deviations(
                &measured,
                &rule,
                &path,
                (seed, run),
                watch,
            )?;
            Outcome::Deviations(deviations.into())
        }
    })
}
