//! A user's claim that a column lies within bounds.

use relaylab_model::decimal::{brief, counted, shortest};
use relaylab_model::results::{Cell, Column, Filter};

use super::reading::{ROUNDING, Reading};
use super::{require_columns, sampled_rows};
use crate::judgement::Judgement;
use crate::{Bounds, Check, Claim, Data, Kind, Plan, Refusal, Subject};

pub(super) const KIND: Kind = Kind { name: "value", perturbable: &[], plan };

/// The relative slack of `equals`, unless the spec gives one.
const EQUALS: f64 = 1e-6;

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
        (value, _) if at_least == at_most && slack(at_most) == 0.0 => value,
        (value, _) if at_least == at_most => format!("{value} within {}", brief(slack(at_most), 2)),
        (_, most) if at_least.is_infinite() => format!("at most {most}"),
        (least, _) if at_most.is_infinite() => format!("at least {least}"),
        (least, most) => format!("between {least} and {most}"),
    };

    let (readings, keys) =
        (Reading::all(column, filter, data, &mut judgement), data.results.identifying_columns());
    for reading in &readings {
        let noise = reading.noise;
        let holds = reading.value + noise + slack(at_least) >= at_least
            && reading.value - noise - slack(at_most) <= at_most;
        let place = reading.row.describe(&keys);
        if !holds {
            judgement
                .reject(|| format!("`{column}` is {}, not {claim}, at {place}", reading.text()));
        }
        let error = reading.error.map_or(Cell::Empty, Cell::Number);
        let cells = [
            ("Value", reading.cell(column)),
            ("Standard error", error),
            ("Holds", if holds { "yes" } else { "no" }.into()),
        ];
        judgement.record("The rows that were picked", &place, cells);
    }
    let noise = if readings.iter().any(|reading| reading.noise > 0.0) {
        ", as far as their standard errors can tell"
    } else {
        ""
    };
    judgement.holds = format!("`{column}` is {claim} in {}{noise}", counted(readings.len(), "row"));
    judgement
}
