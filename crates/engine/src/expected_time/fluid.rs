//! About how long the fluid method takes.

use relaylab_model::{Policy, Scenario};

/// For integrating the fluid equations under a policy. Each e-fold growth of the holders takes some
/// more steps.
pub(super) fn answer(scenario: &Scenario, policy: &Policy) -> f64 {
    const E_FOLD: f64 = 2.5e-5;
    let network = &scenario.network;
    let is_priced = [Policy::OPTIMAL, Policy::TIMER].contains(policy);
    let copies = *policy != Policy::NEVER && (!is_priced || network.worth_copying(network.start()));
    let growing = match copies && network.relaying.relays_forward() {
        true => network.nodes(),
        false => network.destinations + network.sources,
    };
    let e_folds = 1.0 + libm::log(growing as f64 / network.sources as f64);
    E_FOLD * e_folds * classes(scenario)
}

/// For the search of the stop times in a network with classes.
pub(super) fn stop_times(scenario: &Scenario) -> f64 {
    /// It takes as long as so many answers. With destinations in several classes it has more starts,
    /// and some of them lie far from any minimum.
    const ANSWERS: [f64; 2] = [40.0, 140.0];
    let classes = scenario.classes.iter().flat_map(|classes| classes.iter());
    let is_choice = classes.filter(|class| class.destinations > 0).count() > 1;
    ANSWERS[usize::from(is_choice)] * answer(scenario, &Policy::TIMER)
}

fn classes(scenario: &Scenario) -> f64 {
    scenario.classes.as_ref().map_or(1.0, |classes| classes.len() as f64)
}
