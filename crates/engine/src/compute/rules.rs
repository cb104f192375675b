//! Turns a policy into its rule, directly or by a search, as its [`Recipe`] says.

use relaylab_experiment::Request;
use relaylab_experiment::job::Resolved;
use relaylab_model::traffic::Traffic;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Policy, Rule, Scenario, Watch};
use relaylab_simulator::Vectors;
use relaylab_solver::exact;

use super::recipe::{self, Counted, Recipe};
use super::tuning::Family;
use super::{classes, families, tuning};

/// The rule of a policy that needs no search.
pub(crate) fn direct(policy: &Policy, scenario: &Scenario) -> Result<Rule, Halt> {
    match (recipe::of(policy.kind()), policy.given_value()) {
        (Recipe::Timer, None)
            if let Some(classes) = scenario.classes()
                && !policy.is_tuned() =>
        {
            Ok(classes::given_timers(policy, classes))
        }
        (Recipe::Direct(rule), _) => rule(policy, scenario),
        (Recipe::Own, _) => recipe::program(policy, scenario).map(Rule::Custom),
        (Recipe::Timer, Some(time)) => Ok(Rule::Until(time)),
        (Recipe::Counted(family), Some(count)) => Ok((family.rule)(count as u64)),
        (Recipe::TimeUnit, Some(time_unit)) => Ok(Rule::Protocol(policy.kind(), time_unit)),
        (Recipe::Timer | Recipe::Counted(_) | Recipe::TimeUnit, None)
        | (Recipe::Solved(_) | Recipe::Bound(_), _) => Err(Unsupported::Rule.into()),
    }
}

/// The rules among which a search tunes, unless it has a solver of its own.
pub(super) fn family(
    search: &Request,
    vectors: Vectors,
    watch: Watch,
) -> Result<Option<Family>, Halt> {
    let Request { policy, scenario, method, sampling, .. } = search;
    let are_copies_free = scenario.network.copy_cost == 0.0
        && sampling.min_on_time.is_none()
        && !scenario.traffic.as_deref().is_some_and(Traffic::is_scarce);
    Ok(Some(match recipe::of(policy.kind()) {
        Recipe::Timer if method.samples() && are_copies_free => families::flooding(),
        Recipe::Timer if method.samples() => families::timers(search, vectors, watch)?,
        Recipe::Counted(family) if method.samples() => families::counts(search, &family),
        Recipe::TimeUnit => families::time_units(search, vectors, watch)?,
        Recipe::Own => families::parameters(search)?,
        Recipe::Timer
        | Recipe::Counted(_)
        | Recipe::Direct(_)
        | Recipe::Solved(_)
        | Recipe::Bound(_) => {
            return Ok(None);
        }
    }))
}

/// Searches for the rule of a policy. There is none if no value reaches the target often enough.
pub(super) fn find(
    search: &Request,
    vectors: Vectors,
    watch: Watch,
) -> Result<Option<Resolved>, Halt> {
    if let Some(family) = family(search, vectors, watch)? {
        return tuning::best(search, &family, vectors, watch);
    }
    let Request { policy, scenario, .. } = search;
    let rule = match recipe::of(policy.kind()) {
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
        Recipe::Direct(_) | Recipe::TimeUnit | Recipe::Own | Recipe::Bound(_) => {
            direct(policy, scenario)?
        }
    };
    Ok(Some(rule.into()))
}
