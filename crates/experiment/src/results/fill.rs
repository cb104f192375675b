//! Puts the answers into the rows, with what follows from several of them together.

use std::collections::BTreeMap;
use std::sync::Arc;

use relaylab_model::{Estimate, Method, Policy, State};
use relaylab_wording::brief;

use super::stored::Builder;
use super::table::{Results, Row};
use crate::cell::Cell;
use crate::column::{Column, Key, Measure};
use crate::job::{Answer, Note};

const HEAVY_TAIL: Column = Column::Measure(Measure::HeavyTail);
const HEAVY_TAIL_NOTE: &str = "the delay has a heavy tail, so the standard errors of the delay and the cost cannot be trusted, and those means may be too low; use far more replicates, or look at `quantiles` instead";

impl Results {
    /// The finished results, from this outline and the answer for each row. Only the answers of one
    /// point are held at a time.
    pub fn filled<E>(&self, mut answer: impl FnMut(Row) -> Result<Answer, E>) -> Result<Self, E> {
        let mut columns = self.columns.clone();
        columns.retain(|&column| {
            (column.is_computed() || matches!(column, Column::Parameter(_))) && column != HEAVY_TAIL
        });
        columns.extend([Column::PolicyValue, HEAVY_TAIL]);
        let mut builders: Vec<Builder> =
            columns.iter().map(|&column| Builder::new(column, self.rows().len())).collect();
        let (mut results, mut remarks) = (self.clone(), Remarks::default());

        for point in 0..self.layout.points.len() {
            let rows: Vec<Row> = self.rows_at(point).collect();
            let answers: Vec<Answer> =
                rows.iter().map(|&row| answer(row)).collect::<Result<_, _>>()?;
            let mut bases = BTreeMap::new();
            for (&row, answer) in rows.iter().zip(&answers) {
                let base =
                    bases.entry(row.method()).or_insert_with(|| row.counterpart(self.baseline()?));
                let base = base.map(|base| &answers[base.index() - rows[0].index()]);
                let tail =
                    answer.samples.as_ref().and_then(|_| row.request().replicates_for_tail(answer));

                let mut found = Answer { measures: answer.measures.clone(), ..Answer::default() };
                found
                    .measures
                    .extend(base.and_then(|base| gaps(row, answer, base)).into_iter().flatten());
                found.measures.extend(derived(row, answer));
                if let Some(samples) = &answer.samples {
                    found.push(Measure::HeavyTail, f64::from(u8::from(tail.is_some())));
                    Arc::make_mut(&mut results.sampled)
                        .insert(row.index(), (samples.clone(), tail));
                }
                for (column, builder) in columns.iter().zip(&mut builders) {
                    let number = match *column {
                        Column::Measure(measure) => found.get(measure).map(|found| found.value),
                        Column::Error(measure) => found.get(measure).and_then(|found| found.error),
                        Column::Parameter(_) => parameter(row, *column, answer),
                        _ => row.policy().given_value().or(answer.tuned_value),
                    };
                    builder.push(&number.map_or(Cell::Empty, Cell::Number));
                }
                answer.note.iter().for_each(|&note| remarks.add(row, &sentence(row, note)));
                tail.iter().for_each(|_| remarks.add(row, HEAVY_TAIL_NOTE));
            }
        }

        columns
            .into_iter()
            .zip(builders)
            .for_each(|(column, builder)| results.store(column, builder.finish()));
        results.notes.extend(remarks.notes());
        if !self.columns.contains(&HEAVY_TAIL)
            && results.sampled.values().any(|(_, tail)| tail.is_some())
        {
            results.columns.push(HEAVY_TAIL);
        }
        Ok(results)
    }
}

/// The value that a row's rule ran with, or was to run with.
fn parameter(row: Row, column: Column, answer: &Answer) -> Option<f64> {
    let index = Column::parameters_of(row.policy()).position(|own| own == column)?;
    answer.parameters.get(index).copied().or_else(|| row.get(column).number())
}

fn sentence(row: Row, note: Note) -> String {
    match note {
        Note::NoValueReaches => format!(
            "no value reaches the target in {}% of the replicates, so it has no result; lengthen the \
             horizon, or lower the target or `min_reached`",
            brief(100.0 * row.setup().sampling.min_reached, 3)
        ),
        Note::TunedOnReported => {
            "it was tuned on the one replicate that is reported, so it may do worse on another"
                .to_owned()
        }
        Note::RoughQuantile(measure) => format!(
            "`{measure}` is rough and has no standard error, since fewer than ten replicates lie beyond it"
        ),
    }
}

/// For each note, the first point that it is about and how many others.
#[derive(Default)]
struct Remarks(BTreeMap<String, (String, usize)>);

impl Remarks {
    fn add(&mut self, row: Row, note: &str) {
        let text = format!("For {} by the method {}, {note}", row.policy(), row.method());
        let remark = self.0.entry(text).and_modify(|(_, others)| *others += 1);
        remark.or_insert_with(|| (row.describe(row.results.axes()), 0));
    }

    fn notes(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|(text, remark)| match remark {
            (first, _) if first.is_empty() => format!("{text}."),
            (first, 0) => format!("{text} (at {first})."),
            (first, others) => format!("{text} (at {first}, and at {others} more)."),
        })
    }
}

/// The gaps of a row's cost to the baseline's.
fn gaps(row: Row, answer: &Answer, base: &Answer) -> Option<[(Measure, Estimate); 2]> {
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
    let nodes = row.scenario().network.nodes() as f64;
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

/// The measures that need no job of their own.
fn derived(row: Row, answer: &Answer) -> impl Iterator<Item = (Measure, Estimate)> + use<> {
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
