//! About how long a job takes, and which jobs are too large to start.
//!
//! The figures are seconds on one core, good to a factor of a few. They come from the job alone and
//! never from a clock, so `auto`, the limits and the shards decide alike on every machine.

use relaylab_model::decimal::{brief, grouped};
use relaylab_model::scenario::Contacts;
use relaylab_model::{Job, Method, Network, Policy, Request, Rule, Scenario, Setting};
use relaylab_simulator::blocks::BLOCK;
use relaylab_simulator::nodes;
use relaylab_solver::exact::work;

use super::{rules, tuning};

/// The longest task. An exact solution cannot be split or resumed, so a longer one is refused.
pub(crate) const MOST_SECONDS: f64 = 3600.0;
/// The longest job that can be split: about four months of one core.
const MOST_SAMPLING_SECONDS: f64 = 1e7;
/// `auto` takes the exact method if it is this quick, or no slower than simulating.
const QUICK_SECONDS: f64 = 5.0;

/// The count chain keeps one number for each destination, on each thread.
const MOST_CHAIN_NODES: u64 = 100_000_000;
/// Adaptive nodes keep a table of all the others, and moving nodes are tracked in pairs.
const MOST_PAIRED_NODES: u64 = 5000;

/// Seconds for one job's bookkeeping, and for integrating the fluid equations.
const OVERHEAD: f64 = 5e-6;
const FLUID: f64 = 1e-4;
/// Seconds for one event: of the vector chain, the scalar one, a user's rule and the node simulator.
const VECTOR_EVENT: f64 = 1.5e-9;
const SCALAR_EVENT: f64 = 1.5e-8;
const RULE_EVENT: f64 = 4e-8;
const NODE_EVENT: f64 = 6e-8;

fn uses_nodes(request: &Request, policy: &Policy) -> bool {
    request.method == Method::Replay
        || request.scenario.rate_spread > 0.0
        || matches!(policy, Policy::Spray(_) | Policy::Adaptive(_))
}

fn replicate(request: &Request, policy: &Policy) -> f64 {
    let Scenario { network, rate_spread, contacts, .. } = &request.scenario;
    let nodes = network.nodes() as f64;
    let (meetings, each) = match (request.method, contacts) {
        (Method::Replay, Some(Contacts::Trace(replay))) => (
            replay.trace.contacts().len() as f64 * replay.horizon / replay.trace.duration() + nodes,
            1e-8,
        ),
        // A node meets a few others on the way, and travels about L/r legs for each meeting of a pair.
        (Method::Replay, Some(Contacts::Mobility(mobility))) => {
            (nodes * (nodes + 2.0 * mobility.side / mobility.range), NODE_EVENT)
        }
        _ if uses_nodes(request, policy) => {
            (2.0 * nodes * (1.0 + rate_spread * rate_spread), NODE_EVENT)
        }
        _ => (
            0.6 * nodes + 30.0,
            if matches!(policy, Policy::Custom { .. }) { RULE_EVENT } else { VECTOR_EVENT },
        ),
    };
    let tables = if let Policy::Adaptive(history) = policy {
        nodes * (nodes * 2e-9 + history * NODE_EVENT)
    } else {
        0.0
    };
    meetings * each + tables
}

fn sampling(request: &Request) -> f64 {
    let policies = [Some(&request.policy), request.paired_with.as_ref()].into_iter().flatten();
    request.sampling.replicates as f64
        * policies.map(|policy| replicate(request, policy)).sum::<f64>()
}

/// A rule that takes about the work of the request's own, which may need a search.
fn stand_in(request: &Request) -> Rule {
    match &request.policy {
        Policy::CopyLimit(Setting::Best) => Rule::Threshold(*request.scenario.planned()),
        Policy::Timer
        | Policy::BestTimer
        | Policy::BudgetTimer
        | Policy::FixedTimer(Setting::Best) => work::typical_timer(request.scenario.planned()),
        policy => rules::direct(policy, &request.scenario).unwrap_or(Rule::ALWAYS),
    }
}

/// The work for a deadline and for quantiles, if the request has either.
fn timeline(request: &Request) -> Option<work::Timeline> {
    let (Scenario { network, deadline, .. }, has_quantiles) =
        (&request.scenario, !request.quantiles.is_empty());
    let is_wanted =
        (deadline.is_some() || has_quantiles) && request.policy != Policy::BudgetOptimal;
    is_wanted.then(|| work::delivery(network, &stand_in(request), *deadline, has_quantiles))
}

fn exact(request: &Request) -> f64 {
    let Scenario { network, deadline, .. } = &request.scenario;
    let means = match request.policy {
        Policy::BudgetOptimal => work::budget(network, deadline.unwrap_or(0.0)),
        Policy::Timer => FLUID + work::means(network, &stand_in(request)),
        _ => work::means(network, &stand_in(request)),
    };
    means + timeline(request).map_or(0.0, |timeline| timeline.seconds)
}

pub(super) fn search(search: &Request) -> f64 {
    let network = &search.scenario.network;
    match search.policy {
        _ if search.method.samples() => tuning::CANDIDATES * sampling(search),
        Policy::CopyLimit(_) => {
            2.0 * libm::log2(network.nodes() as f64) * work::means(network, &Rule::ALWAYS)
        }
        Policy::Adaptive(_) => 100.0 * FLUID,
        _ => work::timer_search(network),
    }
}

/// A job's own work, without the search that its policy may need.
pub(super) fn seconds(job: &Job) -> f64 {
    let path = |network: &Network| network.nodes() as f64 * SCALAR_EVENT;
    OVERHEAD
        + match job {
            Job::Evaluate(request) => match request.method {
                Method::Exact => exact(request),
                Method::Fluid => FLUID,
                Method::Simulate | Method::Replay => sampling(request),
            },
            Job::Resolve(request) => search(request),
            Job::Bellman { network, .. } => work::bellman(network),
            Job::Costates { .. } | Job::FluidPath(_) => 5.0 * FLUID,
            Job::ScaledTimer { network, .. } => {
                FLUID + work::means(network, &work::typical_timer(network))
            }
            Job::SamplePath { network, .. } => FLUID + 3.0 * path(network),
            Job::Deviations { measured, sampling, .. } => {
                sampling.replicates as f64 * (0.6 * path(measured) + 3e-6)
            }
        }
}

fn with_search(request: &Request, own: f64) -> f64 {
    own + rules::search(request, &request.policy).map_or(0.0, |found| search(&found))
}

/// What `auto` stands for, where both methods apply to the policy.
pub(crate) fn choose(request: &Request) -> Method {
    let [solved, simulated] =
        [Method::Exact, Method::Simulate].map(|method| Request { method, ..request.clone() });
    let seconds = with_search(&solved, exact(&solved));
    let is_quick =
        seconds <= with_search(&simulated, sampling(&simulated)).clamp(QUICK_SECONDS, MOST_SECONDS);
    if (is_quick && excess(&solved).is_none()) || excess(&simulated).is_some() {
        Method::Exact
    } else {
        Method::Simulate
    }
}

/// A length of time in words.
pub(crate) fn duration(seconds: f64) -> String {
    let units = [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let (size, unit) = units.into_iter().find(|unit| seconds >= 2.0 * unit.0).unwrap_or((1.0, "s"));
    format!("{} {unit}", brief((seconds / size).max(0.01), 2))
}

fn too_slow(seconds: f64) -> Option<String> {
    (seconds > MOST_SECONDS).then(|| {
        format!("would take about {} in one piece, past the limit of one hour", duration(seconds))
    })
}

fn too_large(network: &Network, most: u64, seconds: f64, replicates: u64) -> Option<String> {
    if network.nodes() > most {
        Some(format!("is past its limit of {} nodes", grouped(most)))
    } else if seconds > MOST_SAMPLING_SECONDS {
        Some(format!(
            "would take about {} of processor time, past the limit of four months",
            duration(seconds)
        ))
    } else {
        too_slow(seconds / replicates.div_ceil(BLOCK) as f64)
    }
}

/// Which limit a request is past, as the end of a sentence about its method.
fn excess(request: &Request) -> Option<String> {
    let (network, policy) = (&request.scenario.network, &request.policy);
    let own = match request.method {
        Method::Fluid => None,
        Method::Exact => too_slow(exact(request)).or_else(|| {
            let steps = timeline(request)
                .map(|timeline| timeline.steps)
                .filter(|&steps| steps > work::MOST_STEPS as f64)?;
            Some(format!(
                "would keep about {} steps for a deadline or quantiles, past the limit of {}",
                brief(steps, 2),
                grouped(work::MOST_STEPS as u64)
            ))
        }),
        Method::Simulate | Method::Replay => {
            let moves = request.method == Method::Replay
                && matches!(request.scenario.contacts, Some(Contacts::Mobility(_)));
            let most = match policy {
                _ if moves || matches!(policy, Policy::Adaptive(_)) => MOST_PAIRED_NODES,
                _ if uses_nodes(request, policy) => nodes::MAX_NODES,
                _ => MOST_CHAIN_NODES,
            };
            too_large(network, most, sampling(request), request.sampling.replicates)
        }
    };
    own.or_else(|| too_slow(search(&rules::search(request, policy)?)))
}

/// The cause and the remedy, if a request is past a limit.
pub(crate) fn request_refusal(request: &Request) -> Option<(String, String)> {
    let Request { policy, method, scenario, .. } = request;
    let cause = format!("the method `{method}` {}", excess(request)?);
    let able = |&method: &Method| {
        policy.obstacle(method, scenario).is_none()
            && excess(&Request { method, ..request.clone() }).is_none()
    };
    let others: Vec<String> =
        Method::ALL.into_iter().filter(able).map(|method| format!("`{method}`")).collect();
    let smaller = if method.samples() { "fewer nodes or replicates" } else { "fewer nodes" };
    let remedy = if others.is_empty() {
        format!("use {smaller}")
    } else {
        format!("use the method {}, or {smaller}", others.join(" or "))
    };
    Some((
        format!("for {policy} with {} nodes, {cause}", grouped(scenario.network.nodes())),
        remedy,
    ))
}

/// The cause, if a job of a check or a figure is past a limit.
pub(crate) fn refusal(job: &Job) -> Option<String> {
    let (what, network, excess) = match job {
        Job::Evaluate(request) => return request_refusal(request).map(|(cause, _)| cause),
        Job::Bellman { network, .. } => ("the Bellman equation", network, too_slow(seconds(job))?),
        Job::ScaledTimer { network, .. } => ("the exact timer", network, too_slow(seconds(job))?),
        Job::SamplePath { network, .. } => {
            ("sampling a path", network, too_large(network, MOST_CHAIN_NODES, seconds(job), 1)?)
        }
        Job::Deviations { measured, sampling, .. } => (
            "sampling paths",
            measured,
            too_large(measured, MOST_CHAIN_NODES, seconds(job), sampling.replicates)?,
        ),
        Job::Resolve(_) | Job::Costates { .. } | Job::FluidPath(_) => return None,
    };
    Some(format!("with {} nodes, {what} {excess}", grouped(network.nodes())))
}
