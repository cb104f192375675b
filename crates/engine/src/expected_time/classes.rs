//! About how long the exact method takes in a network with classes.

use relaylab_experiment::Request;
use relaylab_model::classes::{ClassNetwork, ClassRule};
use relaylab_model::policy::Stops;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Method, Policy, Rule};
use relaylab_solver::exact::classes::expected_work as work;
use relaylab_solver::exact::expected_work::Timeline;
use relaylab_solver::fluid;

use super::fluid::stop_times;
use super::stand_in;
use crate::compute::parameters;

/// Above so many states, the search for the fluid stop times is quick beside an exact timer, so the estimate makes it.
const MANY_STATES: f64 = 1e5;

/// A stand-in for the exact method, whose work depends much on which classes a timer copies to.
fn rule(network: &ClassNetwork, Request { policy, scenario, .. }: &Request) -> Rule {
    let is_by_class = [Policy::TIMER, Policy::BEST_TIMER].contains(policy);
    let times = (is_by_class && network.states() > MANY_STATES)
        .then(|| fluid::classes::stop_times(&network.within_fluid_reach(), UNWATCHED));
    match times {
        Some(Ok(times)) => Rule::ByClass(ClassRule::Until(times)),
        Some(Err(_)) | None => stand_in::rule(policy, scenario),
    }
}

fn means(network: &ClassNetwork, rule: &Rule) -> Timeline {
    match rule {
        Rule::Until(time) => work::timers(network, rule, *time),
        Rule::ByClass(ClassRule::Until(times)) => {
            work::timers(network, rule, times.iter().copied().fold(0.0, f64::max))
        }
        _ => Timeline { seconds: work::jumps(network, rule), steps: 0.0 },
    }
}

/// The work of the exact method: for the means, and for a deadline or the highest level
/// of the quantiles.
pub(super) fn exact(network: &ClassNetwork, request: &Request, level: Option<f64>) -> Timeline {
    let rule = rule(network, request);
    let means = means(network, &rule);
    let deadline = request.scenario.deadline;
    if deadline.is_none() && level.is_none() {
        return means;
    }
    let walk = work::walk(network, &rule, deadline.unwrap_or(0.0), level);
    Timeline { seconds: means.seconds + walk.seconds, steps: means.steps.max(walk.steps) }
}

/// For a search that does not sample.
pub(super) fn search(network: &ClassNetwork, search: &Request) -> f64 {
    let Request { policy, scenario, .. } = search;
    match policy.traits().stops {
        _ if search.method == Method::Fluid => stop_times(network),
        _ if let Some(rule) = policy.own_rule() => {
            parameters::candidates(search, rule)
                * work::jumps(network, &stand_in::rule(policy, scenario))
        }
        Stops::AtThreshold => work::optimum(network),
        Stops::AtCount => work::limit_search(network, stand_in::copy_limit(scenario)),
        Stops::AtTime | Stops::AtOnce | Stops::Never | Stops::ByState | Stops::ByHolder => {
            let times =
                if *policy == Policy::BEST_TIMER { network.relay_groups().count() } else { 1 };
            let each = means(network, &rule(network, search)).seconds;
            stop_times(network) + work::timer_search(network, times, each)
        }
    }
}
