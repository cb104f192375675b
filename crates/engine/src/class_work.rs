//! About how long the jobs of a network with classes take, and which have too many states.

use relaylab_experiment::Request;
use relaylab_model::classes::ClassNetwork;
use relaylab_model::policy::Stops;
use relaylab_model::{Method, Policy};
use relaylab_solver::exact::classes::expected_work as work;
use relaylab_wording::{brief, grouped};

use crate::compute::parameters;

/// Seconds for the search of the fluid stop times, for each class.
const STOP_TIMES: f64 = 0.02;
/// Seconds for one event of the count chain, for each group.
const EVENT: f64 = 8e-9;

/// For how many typical delays the distribution is followed, to find its quantiles.
const DELAYS_FOR_QUANTILES: f64 = 3.0;

pub(crate) fn stop_times(network: &ClassNetwork) -> f64 {
    STOP_TIMES * network.classes().len() as f64
}

/// About how many meetings pass in a replicate on the nodes, which lasts until the quietest have met.
pub(crate) fn meetings(network: &ClassNetwork) -> f64 {
    let sizes: Vec<f64> = network.groups().iter().map(|group| group.size as f64).collect();
    let pressures = network.groups().iter().map(|group| group.pressure(&sizes));
    let all: f64 = pressures.clone().zip(&sizes).map(|(pressure, size)| pressure * size).sum();
    let longest = 1.0 / pressures.fold(f64::MAX, f64::min);
    all * longest.max(work::typical_delay(network) * network.totals().meeting_rate)
}

/// For one event of the count chain.
pub(crate) fn event(network: &ClassNetwork, policy: &Policy) -> f64 {
    let is_asked = policy.own_rule().is_some() || policy.traits().stops == Stops::AtThreshold;
    EVENT * (network.groups().len() + 2) as f64 * if is_asked { 3.0 } else { 1.0 }
}

/// For how long the exact method follows the distribution through time: for the means, and for a
/// deadline or quantiles.
fn followed(network: &ClassNetwork, request: &Request) -> [Option<f64>; 2] {
    let policy = &request.policy;
    let given =
        policy.class_times().iter().map(|it| it.1).chain(policy.given_value()).reduce(f64::max);
    let timer = policy.is_timer().then(|| given.unwrap_or_else(|| work::typical_delay(network)));
    let quantiles = (!request.quantiles.is_empty())
        .then(|| timer.unwrap_or(0.0).max(DELAYS_FOR_QUANTILES * work::typical_delay(network)));
    [timer, quantiles.into_iter().chain(request.scenario.deadline).reduce(f64::max)]
}

pub(crate) fn exact(network: &ClassNetwork, request: &Request) -> f64 {
    let is_program = request.policy.own_rule().is_some();
    let walks = followed(network, request).into_iter().flatten();
    work::jumps(network, is_program)
        + walks.map(|time| work::walk(network, time, is_program)).sum::<f64>()
}

/// The most steps that the exact method takes in one stretch of time.
pub(crate) fn steps(network: &ClassNetwork, request: &Request) -> f64 {
    followed(network, request)
        .into_iter()
        .flatten()
        .map(|time| work::steps(network, time))
        .fold(0.0, f64::max)
}

/// For a search that does not sample.
pub(crate) fn search(network: &ClassNetwork, search: &Request) -> f64 {
    let policy = &search.policy;
    match policy.traits().stops {
        _ if search.method == Method::Fluid => stop_times(network),
        _ if let Some(rule) = policy.own_rule() => {
            parameters::candidates(search, rule) * work::jumps(network, true)
        }
        Stops::AtThreshold => work::optimum(network),
        Stops::AtCount => work::limit_search(network),
        Stops::AtTime | Stops::AtOnce | Stops::Never | Stops::ByState | Stops::ByHolder => {
            let times =
                if *policy == Policy::BEST_TIMER { network.relay_groups().count() } else { 1 };
            stop_times(network) + work::timer_search(network, times)
        }
    }
}

/// If an exact request or search has too many states: that, as the end of a sentence about its method.
pub(crate) fn too_many_states(request: &Request) -> Option<String> {
    let network = request.scenario.class_network().filter(|_| request.method == Method::Exact)?;
    let in_time = request.policy.is_timer()
        || request.scenario.deadline.is_some()
        || !request.quantiles.is_empty();
    let (states, most) = (network.states(), work::most_states(&network, in_time));
    (states > most).then(|| {
        let states = if states < 1e15 { grouped(states as u64) } else { brief(states, 2) };
        let purpose = if in_time { "a timer, a deadline or quantiles with " } else { "" };
        format!(
            "needs {states} states, past the limit of {} for {purpose}these classes",
            grouped(most as u64)
        )
    })
}
