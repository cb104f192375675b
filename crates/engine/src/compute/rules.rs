//! Turns a policy into its rule, directly or by a search, as its [`Recipe`] says.

use relaylab_experiment::Request;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Policy, Rule, Scenario, Watch};
use relaylab_simulator::Kernel;
use relaylab_solver::exact;

use super::recipe::{self, Counted, Recipe};
use super::{classes, parameters, tuning};

/// The rule of a policy that needs no search.
pub(crate) fn direct(policy: &Policy, scenario: &Scenario) -> Result<Rule, Halt> {
    match (recipe::of(policy.kind()), policy.given_value()) {
        (Recipe::Timer, None)
            if let Some(classes) = &scenario.classes
                && !policy.is_tuned() =>
        {
            Ok(classes::given_timers(policy, classes))
        }
        (Recipe::Direct(rule), _) => rule(policy, scenario),
        (Recipe::Own, _) => recipe::program(policy, scenario).map(Rule::Custom),
        (Recipe::Timer, Some(time)) => Ok(Rule::Until(time)),
        (Recipe::Counted(family), Some(count)) => Ok((family.rule)(count as u64)),
        (Recipe::Prophet, Some(time_unit)) => Ok(Rule::Prophet { time_unit }),
        (Recipe::Timer | Recipe::Counted(_) | Recipe::Prophet, None)
        | (Recipe::Solved(_) | Recipe::Bound(_), _) => Err(Unsupported::Rule.into()),
    }
}

/// Searches for the rule of a policy. There is none if no value reaches the target often enough.
pub(super) fn find(search: &Request, kernel: Kernel, watch: Watch) -> Result<Option<Rule>, Halt> {
    let Request { policy, scenario, method, .. } = search;
    let rule = match recipe::of(policy.kind()) {
        Recipe::Timer if method.samples() => return tuning::best(search, None, kernel, watch),
        Recipe::Counted(family) if method.samples() => {
            return tuning::best(search, Some(&family), kernel, watch);
        }
        Recipe::Prophet => return tuning::best_time_unit(search, kernel, watch),
        Recipe::Own => return parameters::best(search, kernel, watch),
        _ if let Some(network) = scenario.class_network() => {
            classes::find(policy, &network, watch)?
        }
        Recipe::Timer => {
            exact::best_timer(&scenario.network, watch)?.map_or(Rule::ALWAYS, Rule::Until)
        }
        Recipe::Counted(Counted { rule, solve, .. }) => {
            rule(solve.ok_or(Unsupported::Rule)?(&scenario.network, watch)?)
        }
        Recipe::Solved(solve) => solve(policy, scenario, watch)?,
        Recipe::Direct(_) | Recipe::Bound(_) => direct(policy, scenario)?,
    };
    Ok(Some(rule))
}
