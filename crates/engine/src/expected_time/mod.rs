//! About how long a job takes.
//!
//! The figures are seconds on one core, good to a factor of a few. They come from the job alone and
//! never from a clock, so `auto`, the limits and the shards decide alike on every machine.

mod classes;
mod counts;
mod fluid;
mod movement;
mod nodes;
mod sampling;
mod stand_in;
#[cfg(test)]
mod tests;
mod traces;
mod traffic;

use counts::SCALAR_EVENT;
use relaylab_experiment::job::ClassJob;
use relaylab_experiment::{Job, Request};
use relaylab_model::policy::{Follows, Stops};
use relaylab_model::{Method, Network, Policy, PolicyKind, Rule, Scenario};
use relaylab_solver::exact::expected_work::{self, Timeline};
use relaylab_solver::exact::parameter_search_seconds;
pub(crate) use sampling::{replicates as sampling, uses_nodes};
pub(crate) use traffic::copies_held;

use crate::compute::tuning::expected_candidates;

/// The longest task. An exact solution cannot be split or resumed, so a longer one is refused.
pub(crate) const MOST_SECONDS: f64 = 3600.0;
/// Seconds for one job's bookkeeping.
const OVERHEAD: f64 = 5e-6;
/// Seconds for handling one replicate by itself, and not in the sums of a block.
const HANDLING: f64 = 5e-8;

/// For the mean delay and copies of a policy among equal nodes.
fn means(policy: &Policy, scenario: &Scenario) -> f64 {
    let rule = || stand_in::rule(policy, scenario);
    if !policy.is_timer() {
        return expected_work::on_state(&scenario.network, &rule());
    }
    let stop_time = || if let Rule::Until(time) = rule() { time } else { 0.0 };
    expected_work::timer(&scenario.network, stop_time)
        + if *policy == Policy::TIMER { fluid::answer(scenario, policy) } else { 0.0 }
}

/// The work of the exact method, without the search that the policy may need.
pub(crate) fn exact(request: &Request) -> Timeline {
    let Request { policy, scenario, .. } = request;
    let (network, deadline, level) =
        (&scenario.network, scenario.deadline, request.quantiles.iter().copied().reduce(f64::max));
    if let Some(network) = scenario.class_network() {
        classes::exact(&network, request, level)
    } else if policy.traits().follows == Follows::OnlyABound {
        let (budget, deadline) = scenario.copy_budget.zip(deadline).unwrap_or_default();
        Timeline { seconds: expected_work::budget(network, budget, deadline), steps: 0.0 }
    } else if deadline.is_none() && level.is_none() {
        Timeline { seconds: means(policy, scenario), steps: 0.0 }
    } else {
        let rule = || stand_in::rule(policy, scenario);
        let timeline = expected_work::delivery(network, rule, deadline, level);
        Timeline { seconds: means(policy, scenario) + timeline.seconds, ..timeline }
    }
}

pub(crate) fn search(search: &Request) -> f64 {
    let Request { policy, scenario, method, .. } = search;
    let network = &scenario.network;
    let candidates = || expected_candidates(search, policy.own_rule().map_or(1, |it| it.tuned()));
    match policy.traits().stops {
        _ if method.samples() => candidates() * sampling::candidate(search),
        _ if let Some(network) = scenario.class_network() => classes::search(&network, search),
        _ if let Some(rule) = policy.own_rule() => {
            let is_smooth =
                matches!(stand_in::rule(policy, scenario), Rule::Custom(it) if it.is_random());
            candidates() * means(policy, scenario)
                + parameter_search_seconds(network, rule.tuned(), is_smooth)
        }
        _ if policy.kind() == PolicyKind::BudgetTimer => {
            let (budget, deadline) =
                scenario.copy_budget.zip(scenario.deadline).unwrap_or_default();
            expected_work::budget_timer(network, budget, deadline)
        }
        Stops::AtCount => expected_work::best_copy_limit(network),
        Stops::ByHolder => 100.0 * fluid::answer(scenario, policy),
        Stops::AtTime | Stops::AtOnce | Stops::Never | Stops::AtThreshold | Stops::ByState => {
            expected_work::best_timer(network)
        }
    }
}

/// A job's own work, without the search that its policy may need.
pub(crate) fn seconds(job: &Job) -> f64 {
    let path = |network: &Network| network.nodes() as f64 * SCALAR_EVENT;
    let limit = |network: &Network| fluid::answer(&(*network).into(), &Policy::OPTIMAL);
    OVERHEAD
        + match job {
            Job::Evaluate(request) => match request.method {
                Method::Exact => exact(request).seconds,
                Method::Fluid => fluid::answer(&request.scenario, &request.policy),
                Method::Simulate | Method::Replay => sampling(request),
            },
            Job::Resolve(request) => search(request),
            Job::Classes(job) => match &**job {
                ClassJob::Decisions(_) => 0.0,
                ClassJob::Costates(network, _) | ClassJob::FluidPath(network) => {
                    fluid::stop_times(&network.into())
                }
                ClassJob::ScaledTimers(network, _) => {
                    fluid::stop_times(&network.into())
                        + exact(&Request::new(network, Policy::TIMER, Method::Exact)).seconds
                }
                ClassJob::Deviations(requests) => 2.0 * sampling(&requests[0]),
            },
            Job::Replicates(request) => {
                sampling(request) + request.sampling.replicates as f64 * HANDLING
            }
            Job::Difference { requests, .. } => {
                let handling = requests[0].sampling.replicates as f64 * HANDLING;
                requests.iter().map(|request| sampling(request) + handling).sum()
            }
            Job::PolicyPath { request, .. } => 10.0 * path(&request.scenario.network),
            Job::Bellman { network, .. } => expected_work::bellman(network),
            Job::Costates { network, .. } | Job::FluidPath(network) => 5.0 * limit(network),
            Job::ScaledTimer { network, .. } => means(&Policy::TIMER, &(**network).into()),
            Job::SamplePath { network, .. } => limit(network) + 3.0 * path(network),
            Job::Deviations { measured, sampling, .. } => {
                sampling.replicates as f64 * (0.6 * path(measured) + 3e-6)
            }
        }
}
