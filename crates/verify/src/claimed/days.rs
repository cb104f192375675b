//! What a verdict does not cover: other days of a trace, and values that a search did not try.

use relaylab_experiment::{Results, Row};
use relaylab_model::Method;
use relaylab_model::statistics::Interval;
use relaylab_wording::brief;

/// Words for a span of a trace's time, such as "from 0 to 3.25 days".
pub(crate) fn starts(results: &Results, Interval { low, high }: Interval) -> String {
    let units = [(86_400.0, " days"), (3600.0, " hours"), (0.0, " s")];
    let unit = units.into_iter().find(|unit| high >= 2.0 * unit.0).filter(|_| results.in_seconds());
    let (size, unit) = unit.unwrap_or((1.0, ""));
    let [low, high] = [low, high].map(|end| brief(end / size.max(1.0), 4));
    if low == high { format!("at {low}{unit}") } else { format!("from {low} to {high}{unit}") }
}

/// What the reader of a verdict on these rows must know.
pub(crate) fn caveats<'a>(
    results: &Results,
    rows: impl Iterator<Item = Row<'a>> + Clone,
) -> Vec<String> {
    let replayed = rows.clone().filter(|row| row.method() == Method::Replay);
    let windows = replayed.filter_map(|row| row.trace_label().zip(row.scenario().births()));
    let mut traces: Vec<(&str, Interval)> = Vec::new();
    for (trace, window) in windows {
        match traces.iter_mut().find(|known| known.0 == trace) {
            Some((_, all)) => {
                *all = Interval { low: all.low.min(window.low), high: all.high.max(window.high) }
            }
            None => traces.push((trace, window)),
        }
    }
    let days =
        traces.iter().map(|&(trace, window)| format!("{} into {trace}", starts(results, window)));
    let days = (!traces.is_empty()).then(|| {
        format!("this covers only packets that are born {}", Vec::from_iter(days).join(" and "))
    });
    let unproven = rows.clone().find(|row| row.is_unproven()).map(|row| {
        format!("{} stands here for the best of the values that were tried", row.policy())
    });
    days.into_iter().chain(unproven).collect()
}
