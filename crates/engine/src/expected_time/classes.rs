//! About how long the exact method takes in a network with classes.

use relaylab_experiment::Request;
use relaylab_model::classes::{ClassNetwork, ClassRule, Classes, PerClass};
use relaylab_model::policy::Stops;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Method, Policy, Rule};
use relaylab_solver::exact::classes::expected_work as work;
use relaylab_solver::exact::expected_work::Timeline;
use relaylab_solver::fluid;
use relaylab_solver::sketch::Journey;

use super::fluid::stop_times;
use super::stand_in;
use crate::compute::tuning::expected_candidates;

/// Above so many states, the search for the fluid stop times is quick beside an exact timer, so the estimate makes it.
const MANY_STATES: f64 = 1e5;

/// The fluid stop times. The work of the exact method depends much on which classes are copied to.
fn fluid_times(network: &ClassNetwork) -> Option<PerClass<f64>> {
    fluid::classes::stop_times(&network.within_fluid_reach(), UNWATCHED).ok()
}

/// A rule that stands for a policy. A search is long beside that for the fluid stop times.
fn rule(network: &ClassNetwork, Request { policy, scenario, .. }: &Request) -> Rule {
    let is_searched = policy.is_tuned() && policy.own_rule().is_none();
    let needs_times = is_searched || (*policy == Policy::TIMER && network.states() > MANY_STATES);
    let Some(times) = needs_times.then(|| fluid_times(network)).flatten() else {
        return stand_in::rule(policy, scenario);
    };
    let timers = Rule::ByClass(ClassRule::Until(times));
    if [Policy::TIMER, Policy::BEST_TIMER].contains(policy) {
        timers
    } else if policy.is_timer() {
        Rule::Until(last(&times))
    } else {
        Rule::Limit(Journey::among_classes(network, &timers, None).copies as u64)
    }
}

fn last(times: &PerClass<f64>) -> f64 {
    times.iter().copied().fold(0.0, f64::max)
}

/// The network without the empty relays of the classes that are never worth a copy.
fn worth_copying_to(network: &ClassNetwork) -> Option<ClassNetwork> {
    let mut classes = network.classes().to_vec();
    for (class, time) in classes.iter_mut().zip(fluid_times(network)?) {
        class.relays = if time > 0.0 { class.relays } else { class.sources };
    }
    classes.retain(|class| class.destinations + class.relays > 0);
    let classes = Classes::new(classes, network.classes().mixing()).ok()?;
    let totals = network.totals().with(|it| it.relays = classes.totals()[1]).ok()?;
    Some(ClassNetwork::new(&totals, &classes))
}

fn stop_time(rule: &Rule) -> Option<f64> {
    match rule {
        Rule::Until(time) => Some(*time),
        Rule::ByClass(ClassRule::Until(times)) => Some(last(times)),
        _ => None,
    }
}

fn means(network: &ClassNetwork, rule: &Rule) -> Timeline {
    match stop_time(rule) {
        Some(time) => work::timers(network, rule, time),
        None => Timeline { seconds: work::jumps(network, rule), steps: 0.0 },
    }
}

/// The work of the exact method: for the means, and for a deadline or the highest level
/// of the quantiles.
pub(super) fn exact(network: &ClassNetwork, request: &Request, level: Option<f64>) -> Timeline {
    let rule = rule(network, request);
    let part = (request.policy == Policy::OPTIMAL && network.states() > MANY_STATES)
        .then(|| worth_copying_to(network))
        .flatten();
    let network = part.as_ref().unwrap_or(network);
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
        _ if search.method == Method::Fluid => stop_times(scenario),
        _ if let Some(rule) = policy.own_rule() => {
            expected_candidates(search, rule.tuned())
                * work::jumps(network, &stand_in::rule(policy, scenario))
        }
        Stops::AtThreshold => work::optimum(network),
        Stops::AtCount => {
            let near = if let Rule::Limit(near) = rule(network, search) { near } else { 0 };
            work::limit_search(network, near)
        }
        Stops::AtTime | Stops::AtOnce | Stops::Never | Stops::ByState | Stops::ByHolder => {
            let times =
                if *policy == Policy::BEST_TIMER { network.relay_groups().count() } else { 1 };
            let rule = rule(network, search);
            let (each, copies) = (means(network, &rule).seconds, stop_time(&rule) > Some(0.0));
            stop_times(scenario) + work::timer_search(network, times, each, copies)
        }
    }
}
