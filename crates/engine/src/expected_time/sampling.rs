//! About how long the replicates of a policy take.

use relaylab_experiment::Request;
use relaylab_model::scenario::Contacts;
use relaylab_model::{Method, Policy, Rule};
use relaylab_solver::exact::expected_work::{STAIR, unless_quick};

use super::nodes::NodeWork;
use super::traffic::TrafficWork;
use super::{counts, stand_in};

/// The count chain lays out at most so many steps of the optimal policy's staircase beforehand.
const MOST_STAIRS: f64 = 65_536.0;

pub(crate) fn uses_nodes(request: &Request, policy: &Policy) -> bool {
    request.method == Method::Replay
        || request.scenario.traffic.is_some()
        || request.scenario.rate_spread > 0.0
        || policy.follows_nodes()
}

/// The seconds of a request's replicates under one rule of a policy.
fn of_rule(request: &Request, policy: &Policy, rule: &Rule) -> f64 {
    let Request { method, scenario, sampling, .. } = request;
    let (replicates, deadline) = (sampling.replicates as f64, scenario.deadline);
    let nodes = || NodeWork::new(scenario, *method, policy, rule);
    let each = match scenario.contacts.as_deref().filter(|_| *method == Method::Replay) {
        _ if let Some(traffic) = &scenario.traffic => {
            TrafficWork { scenario, traffic, policy, rule }.seconds(*method)
        }
        Some(Contacts::Trace(replay)) => nodes().on_trace(replay),
        Some(Contacts::Mobility(mobility)) => nodes().moving(mobility),
        None if uses_nodes(request, policy) => nodes().meeting_at_random(),
        None if let Some(network) = scenario.class_network() => {
            counts::among_classes(&network, rule, deadline)
        }
        None => counts::replicate(&scenario.network, rule, deadline, replicates),
    };
    let stairs = if matches!(rule, Rule::Threshold(_)) { scenario.network.needed() } else { 0 };
    (stairs as f64).min(MOST_STAIRS) * STAIR + replicates * each
}

/// The mean of that over some rules that stand for the policy. They are asked for only if they matter.
fn of_policy(request: &Request, policy: &Policy, rules: impl FnOnce() -> Vec<Rule>) -> f64 {
    let (scenario, replicates) = (&request.scenario, request.sampling.replicates as f64);
    let sketched = || {
        let rules = rules();
        rules.iter().map(|rule| of_rule(request, policy, rule)).sum::<f64>() / rules.len() as f64
    };
    if uses_nodes(request, policy) || policy.own_rule().is_some() || scenario.classes.is_some() {
        return sketched();
    }
    unless_quick(replicates * counts::at_most(&scenario.network, replicates), sketched)
}

/// The seconds of a request's replicates, with those of the policy that is paired with its own.
pub(crate) fn replicates(request: &Request) -> f64 {
    let policies = [Some(&request.policy), request.paired_with.as_ref()].into_iter().flatten();
    let each =
        |policy| of_policy(request, policy, || vec![stand_in::rule(policy, &request.scenario)]);
    policies.map(each).sum()
}

/// The mean seconds of one candidate of a search.
pub(super) fn candidate(search: &Request) -> f64 {
    of_policy(search, &search.policy, || stand_in::candidates(&search.policy, &search.scenario))
}
