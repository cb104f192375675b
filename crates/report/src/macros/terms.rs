//! The rows that a macro reads.

use std::collections::BTreeMap;

use relaylab_experiment::outputs::{Macro, Operand};
use relaylab_experiment::results::Stage;
use relaylab_experiment::{Cell, Column, Problem, Results, Row};

use crate::owner::Owner;
use crate::result;
use crate::rows;
use crate::units::require_seconds;

/// Within so many standard errors of 0, an estimate may be 0, and a ratio to it means nothing.
const NEAR_ZERO: f64 = 2.0;

/// One number of a macro: (`row` − `minus`) / `divisor`, where the last two are optional.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term<'a> {
    pub(super) row: Row<'a>,
    pub(super) minus: Option<Row<'a>>,
    pub(super) divisor: Option<Row<'a>>,
}

impl<'a> Term<'a> {
    pub(super) fn rows(self) -> impl Iterator<Item = Row<'a>> + Clone {
        [Some(self.row), self.minus, self.divisor].into_iter().flatten()
    }
}

fn owner(spec: &Macro) -> Owner<'_> {
    Owner { kind: "macro", name: &spec.name, span: &spec.span }
}

/// Refuses a macro that the outline shows to be impossible.
pub(crate) fn preflight(spec: &Macro, outline: &Results) -> Result<(), Problem> {
    require_seconds(spec.notation.time_unit.as_ref(), outline)?;
    terms(spec, outline, Stage::Outline).map(drop)
}

/// One term for each row picked. There are none if the outline cannot tell which rows those are.
pub(super) fn terms<'a>(
    spec: &Macro,
    results: &'a Results,
    stage: Stage,
) -> Result<Vec<Term<'a>>, Problem> {
    let (owner, column) = (owner(spec), spec.value.column);
    let picked = rows::pick(&owner, &spec.selection, results, stage)?;
    let mut is_certain = picked.is_certain;
    for operand in spec.minus.iter().chain(&spec.divided_by) {
        is_certain &= rows::pick(&owner, &operand.value, results, stage)?.is_certain;
    }
    let rows = picked.rows;
    if let ([first, second, ..], None, true) = (&rows[..], spec.aggregate, picked.is_certain) {
        let mut problem = owner.clash(results, [*first, *second], "");
        problem.remedy += ", or set `aggregate`";
        return Err(problem);
    } else if !is_certain {
        return Ok(Vec::new());
    }
    let minus = partners(spec, ("minus", &spec.minus), &rows, results, stage)?;
    let divisors = partners(spec, ("divided_by", &spec.divided_by), &rows, results, stage)?;
    let term = |(at, &row): (usize, &Row<'a>)| Term {
        row,
        minus: minus.get(at).copied(),
        divisor: divisors.get(at).copied(),
    };
    let terms: Vec<Term> = rows.iter().enumerate().map(term).collect();
    if let Some(operand) = &spec.divided_by
        && let Some((row, value)) =
            divisors.iter().find_map(|&row| Some((row, near_zero(row, column)?)))
    {
        let place = row.describe(&results.identifying_columns());
        return Err(owner.problem_at(
            &operand.span,
            format!("is a ratio to zero: `{column}` {value} at {place}"),
            "divide by another row, or take a difference with `minus`",
        ));
    }
    if stage == Stage::Finished { with_values(spec, results, terms) } else { Ok(terms) }
}

/// Words for a divisor that is 0, or may be.
fn near_zero(row: Row, column: Column) -> Option<&'static str> {
    let value = result::known_value(row, column)?.abs();
    let error = row.estimate(column).and_then(|estimate| estimate.error).unwrap_or(0.0);
    let doubt = (value <= NEAR_ZERO * error).then_some("is within two standard errors of 0");
    if value <= row.rounding(column) { Some("is 0") } else { doubt }
}

/// An aggregate leaves out the rows in which the quantity does not exist, such as the stop time of a
/// policy that is no timer. Any other empty cell is refused, unless tuning found nothing for its row.
fn with_values<'a>(
    spec: &Macro,
    results: &Results,
    mut terms: Vec<Term<'a>>,
) -> Result<Vec<Term<'a>>, Problem> {
    let column = spec.value.column;
    let is_empty = |row: &Row| row.get(column) == Cell::Empty && !row.is_void();
    let applies = |term: &Term| !is_empty(&term.row) || term.row.exists(column);
    if terms.iter().any(applies) {
        terms.retain(applies);
    }
    let Some(row) = terms.iter().flat_map(|term| term.rows()).find(is_empty) else {
        return Ok(terms);
    };
    let place = row.describe(&results.identifying_columns());
    Err(owner(spec).problem_at(
        &spec.value.span,
        format!("has no value: `{column}` is empty at {place}"),
        "pick a row that has one with `where`",
    ))
}

/// For each row, its partner among those that `minus` or `divided_by` picks. If that picks several
/// rows, the partner is the one that agrees with the row in every column in which they differ.
fn partners<'a>(
    spec: &Macro,
    (key, operand): (&str, &Operand),
    rows: &[Row<'a>],
    results: &'a Results,
    stage: Stage,
) -> Result<Vec<Row<'a>>, Problem> {
    let (owner, Some(operand)) = (owner(spec), operand) else { return Ok(Vec::new()) };
    let candidates = rows::pick(&owner, &operand.value, results, stage)?.rows;
    let columns = rows::varying(&candidates, results.identifying_columns());
    let place = |row: Row| Vec::from_iter(columns.iter().map(|&it| row.place(it).identity()));
    let by_place: BTreeMap<_, _> = candidates.iter().map(|&row| (place(row), row)).collect();
    let partner = |&row: &Row<'a>| {
        // One row set against itself is a slip, unless the spec picks just that row.
        let is_meant = |other: &Row| *other != row || columns.is_empty() || rows.len() > 1;
        by_place.get(&place(row)).copied().filter(is_meant).ok_or_else(|| {
            let place = row.describe(&results.identifying_columns());
            let columns = relaylab_wording::quoted(&columns, " and ");
            owner.problem_at(
                &operand.span,
                format!("finds no one row in `{key}` to set against {place}"),
                format!("pick among the values of {columns} in `{key}`"),
            )
        })
    };
    rows.iter().map(partner).collect()
}
