//! Whether a quantity exists in a row, and which values it can take there.

use relaylab_model::results::{Cell, Column, Measure, Row};
use relaylab_model::scenario::Contacts;
use relaylab_model::{Method, Policy, Setting};

/// Whether the quantity of an empty cell exists, and merely was not found.
pub(super) fn exists(row: &Row, column: Column) -> bool {
    let (request, scenario) = (&row.request, &row.request.scenario);
    // Tuning found no value, so the row holds no result at all.
    let is_void =
        request.policy.is_tuned() && *row.get(Column::Measure(Measure::Cost)) == Cell::Empty;
    // The fluid limit and a single replay have one delay, not a law of them.
    let is_random = request.method == Method::Exact || request.draws();
    let measure = match column {
        Column::Measure(measure) => measure,
        Column::Error(measure) => return request.draws() && exists(row, Column::Measure(measure)),
        Column::PolicyValue => return is_void && request.policy.setting().is_some(),
        Column::Key(_) | Column::Policy | Column::Method | Column::Replicates => return false,
    };
    match measure {
        Measure::Delay | Measure::RelayCopies | Measure::Cost => true,
        Measure::CostGap | Measure::ScaledGap => true,
        Measure::DelaySd => is_random,
        Measure::Quantile(_) => request.method != Method::Fluid,
        Measure::OnTime => request.method != Method::Fluid && scenario.deadline.is_some(),
        Measure::Delivered => scenario.deadline.is_some(),
        Measure::Reached => request.method == Method::Replay,
        Measure::StopTime => is_void && request.policy.is_timer(),
        Measure::Phi
        | Measure::LastCopyAt
        | Measure::PrintedLimit
        | Measure::LeftOut
        | Measure::HeavyTail => false,
    }
}

/// The least and the greatest value that one replicate can have, for a measure that has such limits.
pub(super) fn limits(row: &Row, measure: Measure) -> Option<[f64; 2]> {
    let (scenario, policy) = (&row.request.scenario, &row.request.policy);
    // Without a horizon every pair meets in the end.
    let has_horizon = row.request.method == Method::Replay
        && matches!(scenario.contacts, Some(Contacts::Trace(_)));
    let copies = || {
        let empty = scenario.network.empty_relays() as f64;
        let spends = |most: f64| [if has_horizon { 0.0 } else { most.min(empty) }, most.min(empty)];
        let stops_at_once = row.get(Column::Measure(Measure::StopTime)).number() == Some(0.0);
        match policy {
            Policy::Never => [0.0; 2],
            Policy::Always => spends(empty),
            Policy::CopyLimit(Setting::Given(most)) | Policy::Spray(Setting::Given(most)) => {
                spends(*most as f64)
            }
            // Φ falls in both counts, so a rule that does not copy at the start never does.
            Policy::Optimal if !scenario.planned().worth_copying(scenario.network.start()) => {
                [0.0; 2]
            }
            _ if stops_at_once && row.request.method == Method::Simulate => [0.0; 2],
            _ => [0.0, empty],
        }
    };
    match measure {
        Measure::RelayCopies => Some(copies()),
        Measure::Reached if !has_horizon => Some([1.0; 2]),
        Measure::OnTime | Measure::Delivered | Measure::Reached => Some([0.0, 1.0]),
        _ => None,
    }
}
