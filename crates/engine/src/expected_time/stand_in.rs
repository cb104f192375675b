//! A rule that takes about as much work as a policy's own, which may not be known before a search.

use relaylab_model::classes::ClassNetwork;
use relaylab_model::{Network, Policy, PolicyKind, Rule, Scenario};
use relaylab_solver::exact::expected_work;
use relaylab_solver::sketch::Journey;

use crate::compute::recipe::{self, Recipe};
use crate::compute::rules;

/// The meetings in a unit of time at λ = 1: of all pairs, and of those of two relays.
pub(super) fn meetings(network: &ClassNetwork) -> [f64; 2] {
    let classes = network.classes();
    [1, 0].map(|destinations| {
        let size =
            |at: usize| (destinations * classes[at].destinations + classes[at].relays) as f64;
        let with_all = |one| {
            (0..classes.len())
                .map(move |other| size(one) * size(other) * classes.affinity(one, other))
        };
        (0..classes.len()).flat_map(with_all).sum::<f64>() / 2.0
    })
}

/// The network that a policy is worked out for. With classes, it has equal nodes that meet as often
/// on average.
fn planned(scenario: &Scenario) -> Network {
    let network = *scenario.planned();
    let Some(classes) = scenario.class_network() else { return network };
    let activity = 2.0 * meetings(&classes)[0] / (network.nodes() as f64).powi(2);
    network.with(|it| it.meeting_rate *= activity).unwrap_or(network)
}

/// About when the best timer stops. It is when the optimal policy does, on a path that is a little late.
fn stop_time(scenario: &Scenario) -> f64 {
    let network = planned(scenario);
    Journey::new(&network, &Rule::Threshold(network), None, [-0.5; 2]).last_copy
        / network.meeting_rate
}

/// About the best limit on the copies.
fn copy_limit(scenario: &Scenario) -> u64 {
    expected_work::copies_of_optimum(&planned(scenario))
}

pub(super) fn rule(policy: &Policy, scenario: &Scenario) -> Rule {
    let has_classes = scenario.classes.is_some();
    if let Some(own) = policy.own_rule()
        && let Ok(Rule::Custom(program)) = rules::direct(policy, scenario)
    {
        let spans = own.parameters.iter().map(|parameter| parameter.setting.span());
        let middles: Vec<f64> = spans.map(|[least, most]| least.midpoint(most)).collect();
        return Rule::Custom(program.with_parameters(&middles));
    }
    match (policy.kind(), scenario.copy_budget.zip(scenario.deadline)) {
        (PolicyKind::BudgetTimer, Some((budget, deadline))) => {
            Rule::Until(expected_work::budget_time(scenario.planned(), budget, deadline))
        }
        (PolicyKind::Optimal, _) => Rule::Threshold(planned(scenario)),
        (PolicyKind::Timer, _) if has_classes => Rule::Until(stop_time(scenario)),
        _ if let Ok(rule) = rules::direct(policy, scenario) => rule,
        _ if let Recipe::Counted(family) = recipe::of(policy.kind()) => {
            (family.rule)(copy_limit(scenario))
        }
        _ if scenario.network.copy_cost == 0.0 => Rule::ALWAYS,
        _ => Rule::Until(stop_time(scenario)),
    }
}

/// Rules that stand for the candidates of a search by sampling, which range from few copies to many.
pub(super) fn candidates(policy: &Policy, scenario: &Scenario) -> Vec<Rule> {
    let near = rule(policy, scenario);
    match recipe::of(policy.kind()) {
        Recipe::Counted(family) => {
            vec![(family.rule)(3), near, (family.rule)(scenario.network.empty_relays())]
        }
        Recipe::Timer => vec![Rule::NEVER, Rule::NEVER, near, Rule::ALWAYS],
        _ => vec![near],
    }
}
