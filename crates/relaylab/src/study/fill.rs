//! Puts the outcomes into the rows, with what follows from several of them together.

use std::collections::BTreeMap;

use relaylab_model::results::{Cell, Column, Key, Measure, Results, Row, counterpart};
use relaylab_model::{Answer, Estimate, Method, Outcome, Policy, State};
use relaylab_spec::Experiment;

const HEAVY_TAIL: Column = Column::Measure(Measure::HeavyTail);
const HEAVY_TAIL_NOTE: &str = "the delay has a heavy tail, so the standard errors of the delay and the cost cannot be trusted, and those means may be too low; use far more replicates, or look at `quantiles` instead";

/// The finished results, from the outline and each row's outcome.
pub(super) fn results(experiment: &Experiment, outline: Results, outcomes: &[Outcome]) -> Results {
    let Results { mut columns, axes, mut rows, mut notes } = outline;
    let run = &experiment.run;
    let baseline = run.baseline.map(|index| &run.policies[index].value);
    let mut answers = outcomes.iter().map(Outcome::answer);
    // For each note, the first point that it is about and how many others.
    let mut remarks = BTreeMap::<String, (String, usize)>::new();

    for point in rows.chunk_by_mut(|a, b| a.point == b.point) {
        let answers: Vec<&Answer> = answers.by_ref().take(point.len()).collect();
        let bases: Vec<Option<usize>> =
            point.iter().map(|row| counterpart(point, row, baseline?, run.is_auto())).collect();
        let tails: Vec<Option<f64>> = (point.iter().zip(&answers))
            .map(|(row, answer)| row.request.replicates_for_tail(answer))
            .collect();
        for (at, row) in point.iter_mut().enumerate() {
            let (answer, base) = (answers[at], bases[at].map(|base| answers[base]));
            let gaps = base.and_then(|base| gaps(row, answer, base)).into_iter().flatten();
            let measures: Vec<_> =
                answer.measures.iter().copied().chain(gaps).chain(derived(row, answer)).collect();
            for (measure, Estimate { value, error }) in measures {
                let column = Column::Measure(measure);
                if columns.contains(&column) {
                    row.cells.push((
                        column,
                        if column.is_count() {
                            Cell::Count(value as u64)
                        } else {
                            Cell::Number(value)
                        },
                    ));
                    row.cells
                        .extend(error.map(|error| (Column::Error(measure), Cell::Number(error))));
                }
            }
            row.cells
                .extend(answer.tuned_value.map(|value| (Column::PolicyValue, Cell::Number(value))));
            if answer.samples.is_some() {
                row.cells.push((HEAVY_TAIL, Cell::Count(tails[at].is_some().into())));
            }
            for note in answer.note.as_deref().into_iter().chain(tails[at].map(|_| HEAVY_TAIL_NOTE))
            {
                let text = format!(
                    "For {} by the method {}, {note}",
                    row.request.policy, row.request.method
                );
                remarks
                    .entry(text)
                    .and_modify(|remark| remark.1 += 1)
                    .or_insert_with(|| (row.describe(&axes), 0));
            }
        }
    }
    notes.extend(remarks.into_iter().map(|(text, remark)| match remark {
        (first, _) if first.is_empty() => format!("{text}."),
        (first, 0) => format!("{text} (at {first})."),
        (first, others) => format!("{text} (at {first}, and at {others} more)."),
    }));
    if !columns.contains(&HEAVY_TAIL) && rows.iter().any(Row::has_heavy_tail) {
        columns.push(HEAVY_TAIL);
    }
    Results { columns, axes, rows, notes }
}

/// The gaps of a row's cost to the baseline's.
fn gaps(row: &Row, answer: &Answer, base: &Answer) -> Option<[(Measure, Estimate); 2]> {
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
    let difference = match paired {
        _ if std::ptr::eq(answer, base) => 0.0,
        Some(excess) => excess.variance() / excess.count() as f64,
        None => variance(cost) + variance(base_cost),
    };
    // The delta method for a ratio R = A/B needs Var(A − R·B), here in terms of Var(A − B).
    let ratio = cost.value / base_cost.value;
    let of_ratio =
        (1.0 - ratio) * (variance(cost) - ratio * variance(base_cost)) + ratio * difference;
    let error = |variance: f64| cost.error.or(base_cost.error).map(|_| variance.max(0.0).sqrt());
    let nodes = row.request.scenario.network.nodes() as f64;
    Some([
        (
            Measure::CostGap,
            Estimate {
                value: ratio - 1.0,
                error: error(of_ratio).map(|error| error / base_cost.value),
            },
        ),
        (
            Measure::ScaledGap,
            Estimate {
                value: nodes * (cost.value - base_cost.value),
                error: error(difference).map(|error| nodes * error),
            },
        ),
    ])
}

/// The measures that need no work of their own.
fn derived(row: &Row, answer: &Answer) -> impl Iterator<Item = (Measure, Estimate)> + use<> {
    let (request, network) = (&row.request, row.request.scenario.planned());
    let [m, n] = [Key::ProbeM, Key::ProbeN]
        .map(|key| row.get(Column::Key(key)).number().map(|count| count as u64));
    let last_copy = m.map(|m| network.stopping_relays(m)).filter(|&stop| stop > network.sources);
    let is_limit = request.method == Method::Fluid
        && matches!(request.policy, Policy::Optimal | Policy::Timer);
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
