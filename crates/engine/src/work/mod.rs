//! How much work a job is.
//!
//! The kernels count their own steps, and a [`pilot`] runs a bounded number of them. No clock takes
//! part, so `auto`, the limits and the shards decide alike on every machine.

mod amount;
mod ladder;
mod pilot;
mod stand_in;

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use relaylab_experiment::job::{ClassJob, Draws};
use relaylab_experiment::{Job, Request};
use relaylab_model::policy::Follows;
use relaylab_model::scenario::Nodes;
use relaylab_model::{Method, Network, Policy, PolicyKind};

pub(crate) use self::amount::MOST_SECONDS;
use self::amount::Work;
use self::ladder::states;
use self::pilot::Part;
use crate::compute::{edges, hash, search};
use crate::state_limit::too_many_states;

/// A job that is plainly small gets no pilot, since a sweep may hold a million of them. An exact
/// job is small if it has at most this many states.
const FEW_STATES: f64 = 5000.0;
/// A simulation is small if its nodes times its replicates are at most this many.
const FEW_NODES: f64 = 1e6;
/// The steps for a job's bookkeeping, and for integrating the fluid equations of one class.
const BOOKKEEPING: f64 = 5e3;
const FLUID: f64 = 1.8e5;

/// The search that a policy needs before it can answer a request, if it needs one. It is exact if
/// the model allows and the limits do.
pub(crate) fn search_for(request: &Request, policy: &Policy) -> Option<Request> {
    let is_feasible = |exact: &Request| {
        too_many_states(exact).is_none() && of_search(exact).seconds() <= MOST_SECONDS
    };
    search::needed_by(request, policy, is_feasible)
}

/// The work of one part of a request, as a pilot finds it. Requests of the same
/// [kind](stand_in::kind) share one pilot in a process.
fn piloted(request: &Request, part: Part) -> Work {
    /// A pilot never runs a user's code. Spray stands in for it, and the code is taken to be this
    /// many times as slow.
    const CODE: f64 = 10.0;
    if request.policy.code().is_some() {
        let policy = if request.policy.is_tuned() {
            Policy::best(PolicyKind::Spray)
        } else {
            Policy::given(PolicyKind::Spray, request.scenario.network.relays as f64)
        };
        let work = piloted(&Request { policy, paired_with: None, ..request.clone() }, part);
        return Work { steps: CODE * work.steps, ..work };
    }
    static KNOWN: Mutex<BTreeMap<u128, Work>> = Mutex::new(BTreeMap::new());
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let kind = stand_in::kind(request);
    let key = hash(&(&kind, part));
    let found = known().get(&key).copied();
    let work = found.unwrap_or_else(|| {
        let search = match part {
            Part::Search => Some(kind.clone()),
            Part::Answer => search_for(&kind, &kind.policy),
        };
        let work = pilot::run(&kind, search.as_ref(), part);
        *known().entry(key).or_insert(work)
    });
    let more = request.sampling.replicates as f64 / kind.sampling.replicates as f64;
    Work { steps: work.steps * if request.method.samples() { more } else { 1.0 }, ..work }
}

pub(crate) fn of_search(search: &Request) -> Work {
    /// About how many timers the search for the best ones solves, for each class.
    const TIMERS_PER_CLASS: f64 = 18.0;
    // In a miniature each class has only a node or two, and the search for the best timers behaves
    // erratically there. So its work is predicted from that of solving one timer.
    let timer = Request { policy: Policy::TIMER, ..search.clone() };
    if let Some(classes) = search.scenario.classes()
        && search.method == Method::Exact
        && search.policy.is_timer()
        && search.policy.is_tuned()
        && timer.policy.obstacle(timer.method, &timer.scenario).is_none()
    {
        let steps = TIMERS_PER_CLASS * classes.len() as f64 * of_policy(&timer).steps;
        return Work { steps, kept: 0.0 };
    }
    piloted(search, Part::Search)
}

/// The work of a request's own policy, without the search that this may need.
fn of_policy(request: &Request) -> Work {
    let Request { scenario, policy, method, sampling, quantiles, .. } = request;
    let is_plain = scenario.nodes == Nodes::Alike
        && scenario.traffic.is_none()
        && policy.traits().follows <= Follows::Counts
        && policy.own_rule().is_none()
        && !(scenario.plays_every_transfer && method.samples());
    let is_timeless = scenario.deadline.is_none() && quantiles.is_empty();
    let (states, nodes) =
        (states(&scenario.network), scenario.network.nodes() as f64 * sampling.replicates as f64);
    let fluid = FLUID * scenario.classes().map_or(1.0, |classes| classes.len() as f64);
    let steps = match method {
        Method::Fluid => fluid,
        Method::Exact if is_plain && is_timeless && states <= FEW_STATES => {
            5.0 * states + if policy.is_timer() { fluid } else { 0.0 }
        }
        // Its search solves it many times over, so once more adds next to nothing.
        Method::Exact
            if is_timeless
                && policy.is_tuned()
                && search_for(request, policy).is_some_and(|search| !search.method.samples()) =>
        {
            0.0
        }
        Method::Simulate if is_plain && nodes <= FEW_NODES => 2.0 * nodes,
        Method::Exact | Method::Simulate | Method::Replay => return piloted(request, Part::Answer),
    };
    Work { steps, kept: 0.0 }
}

/// The work of a request with the policy that is paired with its own, but without their searches.
pub(crate) fn of_request(request: &Request) -> Work {
    let mut work = of_policy(request);
    if request.draws == Draws::WithEdges {
        let knobs = request.policy.own_rule().map_or(1, |rule| rule.tuned());
        work.steps *= 1.0 + edges::share_of_replicates(request.sampling.replicates, knobs);
    }
    if let Some(policy) = request.paired_with.clone().filter(|_| request.method.samples()) {
        work.steps += of_policy(&Request { policy, ..request.clone() }).steps;
    }
    work
}

/// The seconds of a job's own work, without the search that its policy may need.
pub(crate) fn seconds(job: &Job) -> f64 {
    /// The steps for each node of a path that is followed, and for a state of the Bellman equation.
    const ON_PATH: f64 = 20.0;
    const IN_BELLMAN: f64 = 40.0;
    let path = |network: &Network| ON_PATH * network.nodes() as f64;
    let of_timer =
        |scenario| of_policy(&Request::new(scenario, Policy::TIMER, Method::Exact)).steps;
    let steps = match job {
        Job::Sights(request, _) => {
            2.0 * of_request(request).steps / request.sampling.replicates as f64
        }
        Job::Evaluate(_)
        | Job::Replicates(_)
        | Job::Logbooks(..)
        | Job::Timeline(..)
        | Job::Difference { .. } => {
            job.requests().iter().map(|request| of_request(request).steps).sum()
        }
        Job::Resolve(search) => of_search(search).steps,
        Job::Classes(job) => match &**job {
            ClassJob::Decisions(_) => 0.0,
            ClassJob::Costates(network, _) | ClassJob::FluidPath(network) => {
                of_search(&Request::new(network, Policy::TIMER, Method::Fluid)).steps
            }
            ClassJob::ScaledTimers(network, _) => of_timer(relaylab_model::Scenario::from(network)),
            ClassJob::Deviations(requests) => 2.0 * of_request(&requests[0]).steps,
        },
        Job::PolicyPath { request, .. } => path(&request.scenario.network),
        Job::Bellman { network, .. } => IN_BELLMAN * network.target * states(network),
        Job::Costates { .. } | Job::FluidPath(_) => FLUID,
        Job::ScaledTimer { network, .. } => of_timer((**network).into()),
        Job::SamplePath { network, .. } => FLUID + path(network),
        Job::Deviations { measured, sampling, .. } => sampling.replicates as f64 * path(measured),
    };
    Work { steps: BOOKKEEPING + steps, kept: 0.0 }.seconds()
}
