//! Which values a quantity can take in one replicate.

use relaylab_experiment::column::measure::Values;
use relaylab_experiment::{Measure, Row};
use relaylab_model::Method;
use relaylab_model::policy::Stops;

/// The least and the greatest value that one replicate can have, for a measure that has such limits.
pub(super) fn limits(row: Row, measure: Measure) -> Option<[f64; 2]> {
    if measure == Measure::RelayCopies {
        return Some(copies(row));
    } else if measure == Measure::Reached && !has_horizon(row) {
        return Some([1.0; 2]);
    }
    (measure.mean().is_some() && measure.traits().values == Values::Share).then_some([0.0, 1.0])
}

/// Without a horizon every pair meets in the end.
fn has_horizon(row: Row) -> bool {
    row.method() == Method::Replay && row.scenario().replay().is_some()
}

fn copies(row: Row) -> [f64; 2] {
    let scenario = row.scenario();
    let empty = scenario.network.empty_relays() as f64;
    let spends =
        |most: f64| [if has_horizon(row) { 0.0 } else { most.min(empty) }, most.min(empty)];
    let known = match row.policy().traits().stops {
        Stops::AtOnce => Some([0.0; 2]),
        Stops::Never => Some(spends(empty)),
        Stops::AtCount => row.policy().given_value().map(spends),
        // Φ falls in both counts, so a rule that does not copy at the start never does.
        Stops::AtThreshold => {
            (!scenario.planned().worth_copying(scenario.network.start())).then_some([0.0; 2])
        }
        Stops::AtTime | Stops::ByState | Stops::ByHolder => None,
    };
    let stops_at_once =
        row.value(Measure::StopTime) == Some(0.0) && row.method() == Method::Simulate;
    known.unwrap_or([0.0, if stops_at_once { 0.0 } else { empty }])
}
