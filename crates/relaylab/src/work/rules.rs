//! From a policy to the rule that the solver and the simulator run.

use relaylab_model::{Halt, Method, Policy, Request, Rule, Scenario, Setting, Watch};
use relaylab_simulator::Kernel;
use relaylab_solver::{exact, fluid};

use super::{effort, tuning};

/// Tuning uses a quarter of the replicates, since the cost is flat near its least value. It uses
/// them all up to this many.
const TUNING_REPLICATES: u64 = 1000;

/// The search that a policy needs before it can answer a request, if it needs one. It is a job of
/// its own, so that every run of replicates and every method shares it.
pub(super) fn search(request: &Request, policy: &Policy) -> Option<Request> {
    let scenario = &request.scenario;
    let on_the_model = |policy| Request::new(*scenario.planned(), policy, Method::Exact);
    match policy {
        Policy::BudgetTimer => {
            let mut search = on_the_model(Policy::BudgetTimer);
            (search.scenario.deadline, search.scenario.copy_budget) =
                (scenario.deadline, scenario.copy_budget);
            Some(search)
        }
        Policy::Adaptive(_) => Some(on_the_model(policy.clone())),
        _ if policy.is_tuned() => {
            let policy = if policy.is_timer() { Policy::BestTimer } else { policy.clone() };
            let exact = on_the_model(policy.clone());
            let is_modelled = request.method != Method::Replay
                && policy.obstacle(Method::Exact, scenario).is_none();
            if request.method == Method::Exact
                || (is_modelled && effort::search(&exact) <= effort::MOST_SECONDS)
            {
                return Some(exact);
            }
            let network = if request.method == Method::Replay {
                scenario.network
            } else {
                *scenario.planned()
            };
            let scenario = Scenario {
                network,
                assumed: None,
                deadline: None,
                copy_budget: None,
                ..scenario.clone()
            };
            let mut sampling = request.sampling;
            sampling.replicates =
                (sampling.replicates / 4).max(sampling.replicates.min(TUNING_REPLICATES));
            Some(Request { sampling, ..Request::new(scenario, policy, request.method) })
        }
        _ => None,
    }
}

/// Does a [`search`]. It finds nothing if no value reaches the target often enough.
pub(super) fn find(search: &Request, kernel: Kernel, watch: Watch) -> Result<Option<Rule>, Halt> {
    let Scenario { network, deadline, copy_budget, .. } = &search.scenario;
    let rule = match search.policy {
        _ if search.method.samples() => return tuning::best(search, kernel, watch),
        Policy::BestTimer => exact::best_timer(network, watch)?.map_or(Rule::ALWAYS, Rule::Until),
        Policy::CopyLimit(_) => Rule::Limit(exact::best_copy_limit(network, watch)?),
        Policy::Adaptive(history) => {
            Rule::Adaptive { history, timers: fluid::timer_curve(network)? }
        }
        Policy::BudgetTimer => {
            let (budget, deadline) = copy_budget.zip(*deadline).ok_or(NO_BUDGET)?;
            Rule::Until(exact::budget_timer(network, budget, deadline, watch)?)
        }
        _ => return direct(&search.policy, &search.scenario).map(Some),
    };
    Ok(Some(rule))
}

pub(super) const NO_BUDGET: Halt =
    Halt::Unsupported("a budget policy needs `deadline` and `copy_budget`");

/// The rule of a policy that needs no search.
pub(super) fn direct(policy: &Policy, scenario: &Scenario) -> Result<Rule, Halt> {
    Ok(match policy {
        Policy::Optimal => Rule::Threshold(*scenario.planned()),
        Policy::Timer => Rule::Until(fluid::stop_time(scenario.planned())?),
        Policy::FixedTimer(Setting::Given(time)) => Rule::Until(*time),
        Policy::Never => Rule::NEVER,
        Policy::Always => Rule::ALWAYS,
        Policy::CopyLimit(Setting::Given(most)) => Rule::Limit(*most),
        Policy::Spray(Setting::Given(tokens)) => Rule::Spray(*tokens),
        Policy::Custom { copy_if, .. } => Rule::Custom(copy_if.bind(scenario)),
        Policy::BestTimer
        | Policy::FixedTimer(Setting::Best)
        | Policy::CopyLimit(Setting::Best)
        | Policy::Spray(Setting::Best)
        | Policy::BudgetTimer
        | Policy::BudgetOptimal
        | Policy::Adaptive(_) => {
            return Err(Halt::Unsupported("this policy has no rule without a search"));
        }
    })
}
