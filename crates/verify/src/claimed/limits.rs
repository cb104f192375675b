//! Which values a quantity can take in one replicate.

use relaylab_experiment::column::measure::Values;
use relaylab_experiment::{Measure, Row};
use relaylab_model::Method;
use relaylab_model::policy::Stops;
use relaylab_model::quantities::Mean;
use relaylab_model::traffic::Traffic;

/// The least and the greatest value that one replicate can have, for a measure that has such limits.
pub(super) fn limits(row: Row, measure: Measure) -> Option<[f64; 2]> {
    if let Some(traffic) = row.scenario().traffic.as_deref() {
        return under_load(row, traffic, measure);
    } else if measure == Measure::RelayCopies {
        return Some(copies(row));
    } else if let Some(class) = class_index(row, measure) {
        return class_copies(row, class);
    } else if measure == Measure::Reached && !has_horizon(row) {
        return Some([1.0; 2]);
    }
    (measure.mean().is_some() && measure.traits().values == Values::Share).then_some([0.0, 1.0])
}

/// The limits under traffic. A relay that drops a packet may be given it again, so counts have no
/// upper limit.
fn under_load(row: Row, traffic: &Traffic, measure: Measure) -> Option<[f64; 2]> {
    let count = |is_possible: bool| Some([0.0, if is_possible { f64::INFINITY } else { 0.0 }]);
    match measure.mean()? {
        Mean::RelayCopies => count(row.policy().traits().stops != Stops::AtOnce),
        Mean::Transfers => count(true),
        Mean::Aborted => count(traffic.transfer_time > 0.0),
        Mean::Dropped => count(traffic.capacity.is_some()),
        Mean::OnTime | Mean::Delivered | Mean::Reached => Some([0.0, 1.0]),
        Mean::Delay | Mean::Cost | Mean::BufferUse => None,
    }
}

/// By how much one event moves a replicate's value. Under traffic most are means over the packets.
pub(crate) fn event_size(row: Row, measure: Measure) -> f64 {
    let is_total = matches!(measure.mean(), Some(Mean::Transfers | Mean::Aborted | Mean::Dropped));
    let traffic = row.scenario().traffic.as_deref().filter(|_| !is_total);
    traffic.map_or(1.0, |traffic| 1.0 / traffic.packets.count() as f64)
}

/// Whether a replicate can end before the target is reached. Without a horizon, every pair meets in
/// the end.
fn has_horizon(row: Row) -> bool {
    row.method() == Method::Replay && row.scenario().replay().is_some()
}

/// The fewest and the most relay copies that one replicate of a single packet can make.
fn copies(row: Row) -> [f64; 2] {
    let scenario = row.scenario();
    let empty = scenario
        .class_network()
        .map_or(scenario.network.empty_relays(), |it| it.most_copies()) as f64;
    let spends =
        |most: f64| [if has_horizon(row) { 0.0 } else { most.min(empty) }, most.min(empty)];
    let known = match row.policy().traits().stops {
        Stops::AtOnce => Some([0.0; 2]),
        Stops::Never => Some(spends(empty)),
        Stops::AtCount => row.policy().given_value().map(spends),
        Stops::AtThreshold if scenario.classes.is_some() => None,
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

/// The index of the class whose copies a measure counts, if it counts those of one.
pub(super) fn class_index(row: Row, measure: Measure) -> Option<usize> {
    let mut measures = Measure::by_class(Measure::ClassCopies, row.scenario().classes.as_ref()?);
    measures.find(|it| it.1 == measure).map(|it| it.0)
}

/// The fewest and the most copies that the relays of one class can get.
fn class_copies(row: Row, class: usize) -> Option<[f64; 2]> {
    let (network, [least, most]) = (row.scenario().class_network()?, copies(row));
    let own =
        network.relay_groups().find(|it| it.1.class == class).map_or(0.0, |it| it.1.size as f64);
    let mut stop_times = Measure::by_class(Measure::ClassStopTime, network.classes());
    let stops_at_once =
        stop_times.any(|(at, measure)| at == class && row.value(measure) == Some(0.0));
    let others = network.most_copies() as f64 - own;
    Some([(least - others).max(0.0), if stops_at_once { 0.0 } else { most.min(own) }])
}
