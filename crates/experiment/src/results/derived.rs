//! The measures that follow from the answers of a point, and need no job of their own.

use relaylab_model::{Estimate, Method, Policy, State};

use super::table::Row;
use crate::column::{Key, Measure};
use crate::job::{Answer, Sway};

/// One way to measure how far a cost lies from the baseline's.
pub(super) struct Gap {
    pub(super) measure: Measure,
    pub(super) estimate: Estimate,
    pub(super) sway: Sway,
}

/// The gaps of a row's cost to the baseline's.
pub(super) fn gaps(row: Row, answer: &Answer, base: &Answer) -> Option<[Gap; 2]> {
    let (cost, base_cost) = (answer.get(Measure::Cost)?, base.get(Measure::Cost)?);
    if base_cost.value == 0.0 {
        return None;
    }
    let variance = |estimate: Estimate| estimate.error.map_or(0.0, |error| error * error);
    let paired = answer
        .samples
        .as_ref()
        .map(|samples| samples.contrast)
        .filter(|excess| excess.count() > 0 && base.samples.is_some());
    // The variance of the difference of the two means. It is small when they share their draws.
    let is_baseline = std::ptr::eq(answer, base);
    let [own, others] =
        [answer, base].map(|it| if is_baseline { Sway::default() } else { it.sway(Measure::Cost) });
    let difference = match paired {
        _ if is_baseline => 0.0,
        Some(excess) => {
            excess.variance() / excess.count() as f64 + own.error.powi(2) + others.error.powi(2)
        }
        None => variance(cost) + variance(base_cost),
    };
    // The delta method for a ratio R = A/B needs Var(A − R·B), here in terms of Var(A − B).
    let ratio = cost.value / base_cost.value;
    let of_ratio =
        (1.0 - ratio) * (variance(cost) - ratio * variance(base_cost)) + ratio * difference;
    let error = |variance: f64| cost.error.or(base_cost.error).map(|_| variance.max(0.0).sqrt());
    let nodes = row.scenario().network.nodes() as f64;
    // The sway of `scale` × (the cost − `weight` × the baseline's).
    let sway = |scale: f64, weight: f64| Sway {
        below: scale * (own.below + weight * others.above),
        above: scale * (own.above + weight * others.below),
        error: scale * libm::hypot(own.error, weight * others.error),
    };
    Some([
        Gap {
            measure: Measure::CostGap,
            estimate: Estimate {
                value: ratio - 1.0,
                error: error(of_ratio).map(|error| error / base_cost.value),
            },
            sway: sway(1.0 / base_cost.value, ratio),
        },
        Gap {
            measure: Measure::ScaledGap,
            estimate: Estimate {
                value: nodes * (cost.value - base_cost.value),
                error: error(difference).map(|error| nodes * error),
            },
            sway: sway(nodes, 1.0),
        },
    ])
}

/// The measures that are formulas: `phi`, `last_copy_at` and `printed_limit`.
pub(super) fn closed_forms(
    row: Row,
    answer: &Answer,
) -> impl Iterator<Item = (Measure, Estimate)> + use<> {
    let network = row.scenario().planned();
    let [m, n] = [Key::ProbeM, Key::ProbeN]
        .map(|key| row.point().get(key).number().map(|count| count as u64));
    let last_copy = m.map(|m| network.stopping_relays(m)).filter(|&stop| stop > network.sources);
    let is_limit =
        row.method() == Method::Fluid && [Policy::OPTIMAL, Policy::TIMER].contains(row.policy());
    let holders = network.sources as f64 + answer.value(Measure::RelayCopies);
    [
        (Measure::Phi, m.zip(n).map(|(m, n)| network.phi(State { m, n }))),
        (Measure::LastCopyAt, last_copy.map(|stop| (stop - 1) as f64)),
        (
            Measure::PrintedLimit,
            is_limit.then(|| answer.value(Measure::Delay) + network.copy_cost * holders),
        ),
    ]
    .into_iter()
    .filter_map(|(measure, value)| Some((measure, value?.into())))
}
