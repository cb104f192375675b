//! About how long a job takes.
//!
//! The figures are seconds on one core, good to a factor of a few. They come from the job alone and
//! never from a clock, so `auto`, the limits and the shards decide alike on every machine.

use relaylab_experiment::job::ClassJob;
use relaylab_experiment::{Job, Request};
use relaylab_model::policy::{Follows, Stops};
use relaylab_model::scenario::Contacts;
use relaylab_model::{Method, Network, Policy, Rule, Scenario};
use relaylab_solver::exact::{expected_work, parameter_search_seconds};

use crate::class_work;
use crate::compute::{parameters, rules, tuning};
use crate::traffic_work::TrafficWork;

/// The longest task. An exact solution cannot be split or resumed, so a longer one is refused.
pub(crate) const MOST_SECONDS: f64 = 3600.0;
/// Seconds for one job's bookkeeping, and for integrating the fluid equations.
const OVERHEAD: f64 = 5e-6;
const FLUID: f64 = 1e-4;
/// Seconds for one event: of the vector chain, the scalar one, a user's rule and the node simulator.
const VECTOR_EVENT: f64 = 1.5e-9;
const SCALAR_EVENT: f64 = 1.5e-8;
const RULE_EVENT: f64 = 4e-8;
const NODE_EVENT: f64 = 6e-8;
/// Seconds for handling one replicate by itself, and not in the sums of a block.
const HANDLING: f64 = 5e-8;

pub(crate) fn uses_nodes(request: &Request, policy: &Policy) -> bool {
    request.method == Method::Replay
        || request.scenario.traffic.is_some()
        || request.scenario.rate_spread > 0.0
        || policy.follows_nodes()
}

fn replicate(request: &Request, policy: &Policy) -> f64 {
    let scenario @ Scenario { network, rate_spread, contacts, traffic, .. } = &request.scenario;
    if let Some(traffic) = traffic {
        return TrafficWork { scenario, traffic, policy }.seconds(request.method);
    }
    let nodes = network.nodes() as f64;
    let (meetings, each) = match (request.method, contacts.as_deref()) {
        (Method::Replay, Some(Contacts::Trace(replay))) => (
            replay.trace.contacts().len() as f64 * replay.horizon / replay.trace.duration() + nodes,
            1e-8,
        ),
        // A node meets a few others on the way, and travels about L/r legs for each meeting of a pair.
        (Method::Replay, Some(Contacts::Mobility(mobility))) => {
            (nodes * (nodes + 2.0 * mobility.side / mobility.range), NODE_EVENT)
        }
        _ if let Some(network) = request.scenario.class_network() => {
            match uses_nodes(request, policy) {
                true => (class_work::meetings(&network), NODE_EVENT),
                false => (0.6 * nodes + 30.0, class_work::event(&network, policy)),
            }
        }
        _ if uses_nodes(request, policy) => {
            (2.0 * nodes * (1.0 + rate_spread * rate_spread), NODE_EVENT)
        }
        _ => (
            0.6 * nodes + 30.0,
            if policy.own_rule().is_some() { RULE_EVENT } else { VECTOR_EVENT },
        ),
    };
    let tables = if policy.traits().follows == Follows::Pairs {
        let history = policy.given_value().unwrap_or(0.0);
        nodes * (nodes * 2e-9 + history * NODE_EVENT)
    } else {
        0.0
    };
    meetings * each + tables
}

pub(crate) fn sampling(request: &Request) -> f64 {
    let policies = [Some(&request.policy), request.paired_with.as_ref()].into_iter().flatten();
    request.sampling.replicates as f64
        * policies.map(|policy| replicate(request, policy)).sum::<f64>()
}

/// A rule that takes about the work of the request's own, which may need a search.
fn stand_in(request: &Request) -> Rule {
    let Request { policy, scenario, .. } = request;
    if policy.is_timer() && policy.given_value().is_none() {
        expected_work::typical_timer(scenario.planned())
    } else if policy.is_tuned() && policy.own_rule().is_none() {
        Rule::Threshold(*scenario.planned())
    } else {
        rules::direct(policy, scenario).unwrap_or(Rule::ALWAYS)
    }
}

/// The work for a deadline and for quantiles, if the request has either.
pub(crate) fn timeline(request: &Request) -> Option<expected_work::Timeline> {
    let (Scenario { network, deadline, .. }, has_quantiles) =
        (&request.scenario, !request.quantiles.is_empty());
    let is_wanted = (deadline.is_some() || has_quantiles)
        && request.policy.traits().follows != Follows::OnlyABound;
    is_wanted
        .then(|| expected_work::delivery(network, &stand_in(request), *deadline, has_quantiles))
}

pub(crate) fn exact(request: &Request) -> f64 {
    if let Some(network) = request.scenario.class_network() {
        return class_work::exact(&network, request);
    }
    let Scenario { network, deadline, .. } = &request.scenario;
    let means = if request.policy.traits().follows == Follows::OnlyABound {
        expected_work::budget(network, deadline.unwrap_or(0.0))
    } else {
        let stop_time = if request.policy == Policy::TIMER { FLUID } else { 0.0 };
        stop_time + expected_work::means(network, &stand_in(request))
    };
    means + timeline(request).map_or(0.0, |timeline| timeline.seconds)
}

pub(crate) fn search(search: &Request) -> f64 {
    if let Some(network) = search.scenario.class_network().filter(|_| !search.method.samples()) {
        return class_work::search(&network, search);
    }
    let network = &search.scenario.network;
    if let Some(rule) = search.policy.own_rule() {
        let candidates = parameters::candidates(search, rule);
        if search.method.samples() {
            return candidates * sampling(search);
        }
        return candidates * expected_work::means(network, &stand_in(search))
            + parameter_search_seconds(network);
    }
    match search.policy.traits().stops {
        _ if search.method.samples() => tuning::CANDIDATES * sampling(search),
        Stops::AtCount => {
            2.0 * libm::log2(network.nodes() as f64) * expected_work::means(network, &Rule::ALWAYS)
        }
        Stops::ByHolder => 100.0 * FLUID,
        Stops::AtTime | Stops::AtOnce | Stops::Never | Stops::AtThreshold | Stops::ByState => {
            expected_work::timer_search(network)
        }
    }
}

/// A job's own work, without the search that its policy may need.
pub(crate) fn seconds(job: &Job) -> f64 {
    let path = |network: &Network| network.nodes() as f64 * SCALAR_EVENT;
    OVERHEAD
        + match job {
            Job::Evaluate(request) => match request.method {
                Method::Exact => exact(request),
                Method::Fluid => FLUID,
                Method::Simulate | Method::Replay => sampling(request),
            },
            Job::Resolve(request) => search(request),
            Job::Classes(job) => match &**job {
                ClassJob::Decisions(_) => 0.0,
                ClassJob::Costates(network, _) | ClassJob::FluidPath(network) => {
                    class_work::stop_times(network)
                }
                ClassJob::ScaledTimers(network, _) => {
                    class_work::stop_times(network)
                        + exact(&Request::new(network, Policy::TIMER, Method::Exact))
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
            Job::PolicyPath { request, .. } => FLUID + 10.0 * path(&request.scenario.network),
            Job::Bellman { network, .. } => expected_work::bellman(network),
            Job::Costates { .. } | Job::FluidPath(_) => 5.0 * FLUID,
            Job::ScaledTimer { network, .. } => {
                FLUID + expected_work::means(network, &expected_work::typical_timer(network))
            }
            Job::SamplePath { network, .. } => FLUID + 3.0 * path(network),
            Job::Deviations { measured, sampling, .. } => {
                sampling.replicates as f64 * (0.6 * path(measured) + 3e-6)
            }
        }
}
