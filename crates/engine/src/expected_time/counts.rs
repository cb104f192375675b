//! About how long replicates take on the count chain.

use relaylab_model::classes::ClassNetwork;
use relaylab_model::{Network, Rule};
use relaylab_solver::exact::expected_work::asking;
use relaylab_solver::sketch::Journey;

/// Seconds for an event: in one lane of a vector, of a whole batch at the least, and of one
/// replicate by itself.
const LANE_EVENT: f64 = 1.1e-9;
const BATCH_EVENT: f64 = 8e-9;
pub(super) const SCALAR_EVENT: f64 = 1.2e-8;
/// Seconds for an event among classes, for each group.
const GROUP_EVENT: f64 = 4.5e-9;
/// Seconds for the start and the end of a replicate.
const REPLICATE: f64 = 4e-8;
/// The replicates of a batch, which goes on until the longest of them has ended.
const BATCH: f64 = 32.0;
/// From so many destinations before the target on, a lane may end at any event. Looking for that
/// makes an event so many times dearer.
const NEAR_TARGET: f64 = 8.0;
const WATCHED: f64 = 2.0;

/// The time up to which a replicate goes on while a destination is left.
fn followed_until(rule: &Rule, deadline: Option<f64>) -> Option<f64> {
    let may_copy_again = matches!(rule, Rule::Custom(it) if !it.sees_target() && !it.names_time());
    if may_copy_again { Some(f64::INFINITY) } else { deadline }
}

/// The events of a journey. A rule that names `t` has one for each offer.
fn events(rule: &Rule, journey: Journey) -> f64 {
    let is_timed = matches!(rule, Rule::Custom(program) if program.names_time());
    journey.served + if is_timed { journey.offers } else { journey.copies }
}

fn vector_event(replicates: f64) -> f64 {
    LANE_EVENT.max(BATCH_EVENT / replicates)
}

/// A bound on one of so many replicates of a built-in policy among equal nodes.
pub(super) fn at_most(network: &Network, replicates: f64) -> f64 {
    WATCHED * (REPLICATE + network.nodes() as f64 * vector_event(replicates))
}

/// One of so many replicates among equal nodes.
pub(super) fn replicate(
    network: &Network,
    rule: &Rule,
    deadline: Option<f64>,
    replicates: f64,
) -> f64 {
    let journey = |luck| Journey::new(network, rule, followed_until(rule, deadline), luck);
    if let Rule::Custom(program) = rule {
        let is_scalar = program.is_random() || !program.sees_target();
        let each = if is_scalar { SCALAR_EVENT } else { 4.0 * vector_event(replicates) };
        let journey = journey([0.0; 2]);
        let questions = if program.names_time() { journey.offers } else { events(rule, journey) };
        return REPLICATE + events(rule, journey) * each + questions * asking(rule);
    }
    // The longest replicate of a batch has lucky relays. If it goes on to a given time, it has lucky
    // destinations too.
    let luck = 0.5 * libm::log(replicates.min(BATCH));
    let [to_target, to_time] = [[0.0, luck], [luck; 2]].map(journey).map(|journey| {
        let far = if network.needed() as f64 > NEAR_TARGET { journey.early_copies } else { 0.0 };
        far + WATCHED * (events(rule, journey) - far + NEAR_TARGET)
    });
    REPLICATE + to_target.max(to_time) * vector_event(replicates)
}

/// One replicate among classes.
pub(super) fn among_classes(network: &ClassNetwork, rule: &Rule, deadline: Option<f64>) -> f64 {
    let journey = Journey::among_classes(network, rule, followed_until(rule, deadline));
    let questions = network.relay_groups().count() as f64 * asking(rule);
    REPLICATE
        + events(rule, journey) * (GROUP_EVENT * (network.groups().len() + 2) as f64 + questions)
}
