//! Which jobs are too large to start, and which method `auto` stands for.

use relaylab_experiment::job::ClassJob;
use relaylab_experiment::{Job, Problem, Request};
use relaylab_model::policy::Follows;
use relaylab_model::scenario::Contacts;
use relaylab_model::{Method, Network, Policy};
use relaylab_simulator::blocks::BLOCK;
use relaylab_simulator::nodes;
use relaylab_solver::exact::expected_work::{MOST_STEPS, Timeline};
use relaylab_wording::{brief, duration, grouped, quoted};

use crate::expected_time::{self, MOST_SECONDS, copies_held, exact, sampling, seconds, uses_nodes};
use crate::search;
use crate::state_limit::too_many_states;

/// The longest job that can be split: about four months of one core.
const MOST_SAMPLING_SECONDS: f64 = 1e7;
/// `auto` takes the exact method if it is this quick, or no slower than simulating.
const QUICK_SECONDS: f64 = 5.0;

/// One replicate of the count chain cannot be split, and at this size it takes a second or more.
const MOST_CHAIN_NODES: u64 = 100_000_000;
/// Adaptive nodes keep a table of all the others, and moving nodes are tracked in pairs.
const MOST_PAIRED_NODES: u64 = 5000;

/// A copy in a buffer takes 24 bytes, on each thread.
const MOST_COPIES_HELD: u64 = 200_000_000;

fn with_search(request: &Request, own: f64) -> f64 {
    own + search::needed_by(request, &request.policy)
        .map_or(0.0, |found| expected_time::search(&found))
}

/// What `auto` stands for, where both methods apply to the policy.
pub(crate) fn choose_method(request: &Request) -> Method {
    let [solved, simulated] =
        [Method::Exact, Method::Simulate].map(|method| Request { method, ..request.clone() });
    let seconds = with_search(&solved, exact(&solved).seconds);
    let is_quick =
        seconds <= with_search(&simulated, sampling(&simulated)).clamp(QUICK_SECONDS, MOST_SECONDS);
    if (is_quick && excess(&solved).is_none()) || excess(&simulated).is_some() {
        Method::Exact
    } else {
        Method::Simulate
    }
}

fn too_slow(seconds: f64) -> Option<String> {
    (seconds > MOST_SECONDS).then(|| {
        format!("would take about {} in one piece, past the limit of one hour", duration(seconds))
    })
}

fn too_many_steps(request: &Request, steps: f64) -> Option<String> {
    // Among equal nodes, a timer's means keep only the last steps.
    let purpose = if request.scenario.classes.is_some() {
        "through time"
    } else {
        "for a deadline or quantiles"
    };
    (steps > MOST_STEPS as f64).then(|| {
        let (steps, most) = (brief(steps, 2), grouped(MOST_STEPS as u64));
        format!("would keep about {steps} steps {purpose}, past the limit of {most}")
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

fn too_full(Request { scenario, policy, .. }: &Request) -> Option<String> {
    let held = copies_held(scenario, scenario.traffic.as_ref()?, policy);
    (held > MOST_COPIES_HELD as f64).then(|| {
        let (held, most) = (brief(held, 2), grouped(MOST_COPIES_HELD));
        format!("may hold about {held} copies at one time, past the limit of {most}")
    })
}

/// Which limit a request is past, as the end of a sentence about its method.
fn excess(request: &Request) -> Option<String> {
    let (network, policy) = (&request.scenario.network, &request.policy);
    let own = match request.method {
        Method::Fluid => None,
        Method::Exact => too_many_states(request).or_else(|| {
            let Timeline { seconds, steps } = exact(request);
            too_slow(seconds).or_else(|| too_many_steps(request, steps))
        }),
        Method::Simulate | Method::Replay => {
            let moves = request.method == Method::Replay
                && matches!(request.scenario.contacts.as_deref(), Some(Contacts::Mobility(_)));
            let most = match policy {
                _ if moves || policy.traits().follows == Follows::Pairs => MOST_PAIRED_NODES,
                _ if uses_nodes(request, policy) => nodes::MAX_NODES,
                _ => MOST_CHAIN_NODES,
            };
            too_large(network, most, sampling(request), request.sampling.replicates)
                .or_else(|| too_full(request))
        }
    };
    // The baseline runs beside the policy, so its search counts too.
    let searches = [Some(policy), request.paired_with.as_ref()].into_iter().flatten();
    let mut searches = searches.filter_map(|policy| search::needed_by(request, policy));
    own.or_else(|| {
        searches.find_map(|search| {
            too_many_states(&search).or_else(|| too_slow(expected_time::search(&search)))
        })
    })
}

/// Why a request is past a limit, if it is.
pub fn request_refusal(request: &Request) -> Option<Problem> {
    let Request { policy, method, scenario, .. } = request;
    let cause = format!("the method `{method}` {}", excess(request)?);
    let able = |&method: &Method| {
        policy.obstacle(method, scenario).is_none()
            && excess(&Request { method, ..request.clone() }).is_none()
    };
    let others = quoted(Method::ALL.into_iter().filter(able), " or ");
    let smaller = match (&scenario.traffic, method.samples()) {
        (Some(_), _) => "fewer nodes, packets or replicates, or a shorter `ttl` or `duration`",
        (None, true) => "fewer nodes or replicates",
        (None, false) => "fewer nodes",
    };
    let needs_table =
        scenario.classes.is_some() && [Policy::OPTIMAL, Policy::BEST_TIMER].contains(policy);
    let smaller = &if needs_table {
        format!(
            "{smaller}; or the policy `timer`, which `simulate` and `fluid` take at far larger sizes"
        )
    } else {
        smaller.to_owned()
    };
    let remedy = if others.is_empty() {
        format!("use {smaller}")
    } else {
        format!("use the method {others}, or {smaller}")
    };
    Some(Problem::whole(
        format!("for {policy} with {} nodes, {cause}", grouped(scenario.network.nodes())),
        remedy,
    ))
}

/// The cause, if a job of a check or a figure is past a limit.
pub fn refusal(job: &Job) -> Option<String> {
    let (what, network, excess): (_, &Network, _) = match job {
        Job::Evaluate(_) | Job::Replicates(_) | Job::Difference { .. } => {
            return job.requests().iter().find_map(request_refusal).map(|problem| problem.cause);
        }
        Job::Classes(job) => {
            let request = match &**job {
                ClassJob::Decisions(request) => (**request).clone(),
                ClassJob::Deviations(requests) => requests[0].clone(),
                ClassJob::ScaledTimers(network, _) => {
                    Request::new(network, Policy::TIMER, Method::Exact)
                }
                ClassJob::Costates(..) | ClassJob::FluidPath(_) => return None,
            };
            return request_refusal(&request).map(|problem| problem.cause);
        }
        Job::Bellman { network, .. } => ("the Bellman equation", network, too_slow(seconds(job))?),
        Job::ScaledTimer { network, .. } => ("the exact timer", network, too_slow(seconds(job))?),
        Job::SamplePath { network, .. } => {
            ("sampling a path", network, too_large(network, MOST_CHAIN_NODES, seconds(job), 1)?)
        }
        Job::PolicyPath { request, .. } => {
            let (network, seconds) =
                (&request.scenario.network, with_search(request, seconds(job)));
            ("sampling a path", network, too_large(network, MOST_CHAIN_NODES, seconds, 1)?)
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
