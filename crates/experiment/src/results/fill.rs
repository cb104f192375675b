//! Puts the answers into the rows, with what follows from several of them together.

use std::collections::BTreeMap;
use std::sync::Arc;

use relaylab_wording::brief;

use super::derived::{closed_forms, gaps};
use super::stored::Builder;
use super::table::{Results, Row, SampledRow, tuned_index};
use crate::cell::Cell;
use crate::column::{Column, Measure};
use crate::job::{Answer, Note, Sway};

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
        let (mut results, mut row_notes) = (self.clone(), RowNotes::default());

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
                let mut sways = answer.sways.clone();
                for gap in base.and_then(|base| gaps(row, answer, base)).into_iter().flatten() {
                    found.push(gap.measure, gap.estimate);
                    sways.extend((gap.sway != Sway::default()).then_some((gap.measure, gap.sway)));
                }
                found.measures.extend(closed_forms(row, answer));
                if let Some(samples) = &answer.samples {
                    found.push(Measure::HeavyTail, f64::from(u8::from(tail.is_some())));
                    let sampled = SampledRow {
                        samples: samples.clone(),
                        replicates_for_tail: tail,
                        ranges: answer.ranges.clone(),
                        sways,
                        is_unproven: answer.notes.contains(&Note::Unproven),
                    };
                    Arc::make_mut(&mut results.sampled).insert(row.index(), sampled);
                }
                for (column, builder) in columns.iter().zip(&mut builders) {
                    let number = match *column {
                        _ if let Some(end) =
                            self.range_ends.iter().find(|it| it.column == *column) =>
                        {
                            let range =
                                tuned_index(row, end.value).and_then(|at| answer.ranges.get(at));
                            range.map(|&range| end.within(range))
                        }
                        Column::Measure(measure) => found.get(measure).map(|found| found.value),
                        Column::Error(measure) => found.get(measure).and_then(|found| found.error),
                        Column::Parameter(_) => parameter(row, *column, answer),
                        _ => row.policy().given_value().or(answer.tuned_value),
                    };
                    builder.push(&number.map_or(Cell::Empty, Cell::Number));
                }
                answer.notes.iter().for_each(|&note| row_notes.add(row, &sentence(row, note)));
                tail.iter().for_each(|_| row_notes.add(row, HEAVY_TAIL_NOTE));
            }
        }

        columns
            .into_iter()
            .zip(builders)
            .for_each(|(column, builder)| results.store(column, builder.finish()));
        results.notes.extend(row_notes.notes());
        if !self.columns.contains(&HEAVY_TAIL)
            && results.sampled.values().any(|row| row.replicates_for_tail.is_some())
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
        Note::Unproven => {
            "there are too many values to try them all, so this is the best of those that were tried"
                .to_owned()
        }
        Note::AtEndOfSpan(index) => match row.policy().parameters().get(index) {
            Some(parameter) => format!(
                "the best `{}` is at an end of its span, so a better one may lie beyond it",
                parameter.name
            ),
            None => "the best value is at an end of those that are tried, so a better one may lie \
                     beyond it"
                .to_owned(),
        },
        Note::RoughQuantile(measure) => format!(
            "`{measure}` is rough and has no standard error, since fewer than ten replicates lie beyond it"
        ),
    }
}

/// Gathers the notes on rows, so that each is said once. For each sentence it keeps the first point
/// that it is about, and a count of the others.
#[derive(Default)]
struct RowNotes(BTreeMap<String, (String, usize)>);

impl RowNotes {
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
