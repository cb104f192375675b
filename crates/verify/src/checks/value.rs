//! A user's claim that a column lies within bounds.

use relaylab_model::Method;
use relaylab_model::decimal::{brief, counted, shortest};
use relaylab_model::results::{Cell, Column, Filter, Measure, Row};

use super::{require_columns, sampled_rows};
use crate::judgement::{Judgement, above};
use crate::statistics::critical;
use crate::{Bounds, Check, Claim, Data, Kind, Plan, Refusal, Subject};

pub(super) const KIND: Kind = Kind { name: "value", perturbable: &[], plan };

/// The relative slack of `equals`, unless the spec gives one.
const EQUALS: f64 = 1e-6;
/// The relative slack of a bound, and the absolute slack of a gap, which is often 0 up to rounding.
pub(super) const ROUNDING: f64 = 1e-9;

fn plan(check: &Check, subject: &Subject) -> Result<Plan, Refusal> {
    let Claim::Value { column, filter, bounds } = check.claim.clone() else {
        return Err(Refusal::new(
            "has no claim",
            "give it `column` and `equals`, `at_most` or `at_least`",
        ));
    };
    require_columns(subject.outline, column, &filter)?;
    let tests = sampled_rows(subject.outline, &filter);
    Ok(Plan {
        jobs: Vec::new(),
        tests,
        judge: Box::new(move |data| judge(column, &filter, &bounds, data)),
    })
}

/// A row's number, and how far from it the truth may lie.
pub(super) struct Reading<'a> {
    pub(super) row: &'a Row,
    pub(super) value: f64,
    pub(super) error: f64,
}

impl<'a> Reading<'a> {
    /// The picked rows that have a number in the column. Doubt is cast if they cannot be trusted.
    pub(super) fn all(
        column: Column,
        filter: &Filter,
        data: &Data<'a>,
        judgement: &mut Judgement,
    ) -> Vec<Self> {
        let read = |row: &'a Row| {
            let estimate = row.estimate(column)?;
            // The spread has no standard error of its own. This is one for an exponential delay,
            // the most variable that a sum of waits can be.
            let replicates = row
                .get(Column::Replicates)
                .number()
                .filter(|_| column == Column::Measure(Measure::DelaySd));
            let error =
                estimate.error.or(replicates.map(|count| estimate.value * (2.0 / count).sqrt()));
            Some(Self { row, value: estimate.value, error: error.unwrap_or(0.0) })
        };
        let readings: Vec<Self> =
            data.results.rows.iter().filter(|row| filter.picks(row)).filter_map(read).collect();
        if readings.is_empty() {
            judgement.doubt(|| format!("no row that `where` picks has a `{column}`; widen `where`, or run a method that gives it"));
        }
        if column.is_computed() && readings.iter().any(|reading| reading.is_lone_draw()) {
            judgement
                .doubt(|| "one replicate has no standard error; raise `replicates`".to_owned());
        }
        let is_bound = matches!(
            column,
            Column::Measure(Measure::Delay | Measure::Cost | Measure::CostGap | Measure::ScaledGap)
        );
        if is_bound && readings.iter().any(|reading| reading.row.is_cut_off()) {
            judgement.doubt(|| format!("some replicates missed the target, so `{column}` is only a bound; lengthen the horizon, or add `reached = 1` to `where`"));
        }
        readings
            .into_iter()
            .filter(|reading| !(column.is_computed() && reading.is_lone_draw()))
            .collect()
    }

    fn is_lone_draw(&self) -> bool {
        self.row.request.method == Method::Simulate && self.row.request.sampling.replicates == 1
    }

    /// The standard errors that a test allows.
    pub(super) fn critical(&self, level: f64) -> f64 {
        if self.error > 0.0 { critical(level, self.row.request.sampling.replicates) } else { 0.0 }
    }

    pub(super) fn text(&self) -> String {
        if self.error > 0.0 {
            format!("{} ± {}", brief(self.value, 5), brief(self.error, 2))
        } else {
            brief(self.value, 8)
        }
    }

    pub(super) fn cell(&self, column: Column) -> Cell {
        above(ROUNDING * column.comparison_offset(), self.value)
    }
}

fn judge(column: Column, filter: &Filter, bounds: &Bounds, data: &Data) -> Judgement {
    let mut judgement = Judgement::default();
    let &Bounds { at_least, at_most, tolerance, absolute_tolerance } = bounds;
    let unstated = match absolute_tolerance {
        Some(_) => 0.0,
        None if at_least == at_most => EQUALS,
        None => ROUNDING,
    };
    let floor = absolute_tolerance.unwrap_or(ROUNDING * column.comparison_offset());
    let slack = |bound: f64| (tolerance.unwrap_or(unstated) * bound.abs()).max(floor);
    let claim = match (shortest(at_least), shortest(at_most)) {
        (value, _) if at_least == at_most => format!("{value} within {}", brief(slack(at_most), 2)),
        (_, most) if at_least.is_infinite() => format!("at most {most}"),
        (least, _) if at_most.is_infinite() => format!("at least {least}"),
        (least, most) => format!("between {least} and {most}"),
    };

    let (readings, keys) =
        (Reading::all(column, filter, data, &mut judgement), data.results.identifying_columns());
    for reading in &readings {
        let noise = reading.critical(data.level) * reading.error;
        let holds = reading.value + noise + slack(at_least) >= at_least
            && reading.value - noise - slack(at_most) <= at_most;
        let place = reading.row.describe(&keys);
        if !holds {
            judgement
                .reject(|| format!("`{column}` is {}, not {claim}, at {place}", reading.text()));
        }
        let error = if reading.error > 0.0 { Cell::Number(reading.error) } else { Cell::Empty };
        let cells = [
            ("Value", reading.cell(column)),
            ("Standard error", error),
            ("Holds", if holds { "yes" } else { "no" }.into()),
        ];
        judgement.record("The rows that were picked", &place, cells);
    }
    let noise = if readings.iter().any(|reading| reading.error > 0.0) {
        ", as far as their standard errors can tell"
    } else {
        ""
    };
    judgement.holds = format!("`{column}` is {claim} in {}{noise}", counted(readings.len(), "row"));
    judgement
}
