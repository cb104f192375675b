//! The search that a policy needs before it can be run.
//!
//! It is a job of its own, so that every run of replicates and every method shares it.

use relaylab_experiment::Request;
use relaylab_model::policy::Needs;
use relaylab_model::{Method, Policy, Scenario};

use crate::compute::recipe::{self, Recipe};
use crate::expected_time::{self, MOST_SECONDS};

/// Tuning uses a quarter of the replicates, since the cost is flat near its least value. It uses
/// them all up to this many.
const TUNING_REPLICATES: u64 = 1000;

/// The search that a policy needs before it can answer a request, if it needs one.
pub(crate) fn needed_by(request: &Request, policy: &Policy) -> Option<Request> {
    let scenario = &request.scenario;
    let on_the_model = |policy| Request::new(*scenario.planned(), policy, Method::Exact);
    if let Recipe::Solved(_) = recipe::of(policy.kind()) {
        let mut search = on_the_model(policy.clone());
        if policy.traits().needs == Needs::Budget {
            (search.scenario.deadline, search.scenario.copy_budget) =
                (scenario.deadline, scenario.copy_budget);
        }
        return Some(search);
    } else if !policy.is_tuned() {
        return None;
    }
    let policy = if policy.is_timer() { Policy::BEST_TIMER } else { policy.clone() };
    let exact = on_the_model(policy.clone());
    let is_modelled =
        request.method != Method::Replay && policy.obstacle(Method::Exact, scenario).is_none();
    if request.method == Method::Exact
        || (is_modelled && expected_time::search(&exact) <= MOST_SECONDS)
    {
        return Some(exact);
    }
    let network =
        if request.method == Method::Replay { scenario.network } else { *scenario.planned() };
    let scenario =
        Scenario { network, assumed: None, deadline: None, copy_budget: None, ..scenario.clone() };
    let mut sampling = request.sampling;
    sampling.replicates = (sampling.replicates / 4).max(sampling.replicates.min(TUNING_REPLICATES));
    Some(Request { sampling, ..Request::new(scenario, policy, request.method) })
}
