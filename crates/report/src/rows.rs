//! Picks rows of the results and sorts them into places.
//!
//! The same code runs on the outline, before the work, and on the finished results, so that a
//! fault is found as early as it can be known. Nothing here is quadratic in the rows.

use relaylab_experiment::outputs::{Named, Selection, Vocabulary};
use relaylab_experiment::results::{Stage, group_leaders, varies};
use relaylab_experiment::{Cell, Column, Filter, Problem, Results, Row, suggestion};
use relaylab_wording::quoted;

use crate::owner::Owner;

/// How many of a column's values a remedy lists.
const LISTED: usize = 12;

pub(crate) fn columns_of(named: &[Named]) -> Vec<Column> {
    named.iter().map(|named| named.column).collect()
}

/// The rows that a `where` picks.
pub(crate) struct Picked<'a> {
    pub(crate) rows: Vec<Row<'a>>,
    /// Whether the finished results will give exactly these rows. Before the work, a condition on a
    /// result rules out no row yet.
    pub(crate) is_certain: bool,
}

pub(crate) fn pick<'a>(
    owner: &Owner,
    selection: &Selection,
    results: &'a Results,
    stage: Stage,
) -> Result<Picked<'a>, Problem> {
    let rows = results.pick(&selection.filter, stage);
    if !rows.is_empty() {
        let is_certain = stage == Stage::Finished
            || selection.columns.iter().all(|named| match named.column {
                column if column.is_setting() && !column.is_computed() => {
                    rows.iter().all(|row| !row.is_tuned_in(column))
                }
                column => !column.is_computed(),
            });
        return Ok(Picked { rows, is_certain });
    }
    // Blame the condition that removes the last row, and list what it could have picked.
    let mut left: Vec<Row> = results.rows().collect();
    for (last, named) in selection.columns.iter().enumerate() {
        let fewer = results.pick(&Filter(selection.filter.0[..=last].to_vec()), stage);
        if fewer.is_empty() {
            let complaint = format!("picks no row: none is left with this `{}`", named.column);
            return Err(owner.problem_at(&named.span, complaint, choices(&left, named.column)));
        }
        left = fewer;
    }
    Err(owner.problem("has no row to show", "give [run] a policy and a method that apply"))
}

/// A remedy that lists the values which these rows have in a column.
fn choices(rows: &[Row], column: Column) -> String {
    // `where` reads a tuned policy's number, so these are values, and not the places that group rows.
    let mut values = Vec::new();
    for cell in rows.iter().map(|row| row.get(column)) {
        if cell != Cell::Empty && values.len() <= LISTED && !values.contains(&cell) {
            values.push(cell);
        }
    }

    let more = if values.len() > LISTED { ", …" } else { "" };
    match values.len() {
        0 => format!("remove it: `{column}` is empty in those rows"),
        _ => format!("those rows have {}{more}", quoted(values.iter().take(LISTED), ", ")),
    }
}

/// The columns among these in which the rows differ.
pub(crate) fn varying(rows: &[Row], mut columns: Vec<Column>) -> Vec<Column> {
    columns.retain(|&column| varies(rows, column));
    columns
}

/// Whether any row has a place in a column.
pub(crate) fn has_any(rows: &[Row], column: Column) -> bool {
    rows.first().is_some_and(|first| first.place(column) != Cell::Empty) || varies(rows, column)
}

/// The first row with each combination of places in some columns, in order.
pub(crate) fn distinct<'a>(rows: &[Row<'a>], columns: &[Column]) -> Vec<Row<'a>> {
    let columns = varying(rows, columns.to_vec());
    if columns.is_empty() {
        return rows.first().copied().into_iter().collect();
    }
    let leaders = group_leaders(rows, &columns).into_iter().enumerate();
    leaders.filter(|(at, leader)| at == leader).map(|(at, _)| rows[at]).collect()
}

/// Rows sorted into groups that agree in some columns.
pub(crate) struct Groups<'a> {
    /// The first row of each group. Groups nest as the columns do, and are in the spec's `order`,
    /// or else in that of the results.
    pub(crate) leaders: Vec<Row<'a>>,
    /// The group of each row.
    pub(crate) of: Vec<usize>,
}

impl<'a> Groups<'a> {
    pub(crate) fn new(rows: &[Row<'a>], columns: &[Column], vocabulary: &Vocabulary) -> Self {
        let mut groups =
            Self { leaders: rows.first().copied().into_iter().collect(), of: vec![0; rows.len()] };
        let columns = varying(rows, columns.to_vec());
        for (last, &column) in columns.iter().enumerate() {
            let order = vocabulary.order.iter().find(|entry| entry.0.column == column);
            let order = order.map_or(&[][..], |entry| &entry.1);
            let rank = |row: Row| order.iter().position(|value| value.matches(&row.place(column)));
            // Each group splits by this column. A part is known by where its first row stands.
            let firsts = group_leaders(rows, &columns[..=last]);
            let parts = (0..rows.len()).filter(|&at| firsts[at] == at);
            let mut parts: Vec<_> = parts
                .map(|at| (groups.of[at], rank(rows[at]).unwrap_or(order.len()), at))
                .collect();
            parts.sort_unstable();
            let mut numbers = vec![0; rows.len()];
            for (number, part) in parts.iter().enumerate() {
                numbers[part.2] = number;
            }
            groups.of = firsts.into_iter().map(|first| numbers[first]).collect();
            groups.leaders = parts.iter().map(|part| rows[part.2]).collect();
        }
        groups
    }
}

/// Refuses a label or an order for something that the results do not hold.
pub(crate) fn check_vocabulary(
    owner: &Owner,
    vocabulary: &Vocabulary,
    results: &Results,
) -> Result<(), Problem> {
    let values = |column| -> Vec<Cell> {
        let rows = distinct(&results.rows().collect::<Vec<_>>(), &[column]);
        rows.iter().map(|row| row.place(column)).filter(|cell| *cell != Cell::Empty).collect()
    };
    if !vocabulary.labels.is_empty() {
        let worded =
            results.columns.iter().filter(|&&column| column.is_text() || column.is_setting());
        let words =
            worded.flat_map(|&column| values(column)).filter(|cell| cell.number().is_none());
        let mut known: Vec<String> = words.map(|cell| cell.to_string()).collect();
        known.extend(results.columns.iter().map(Column::to_string));
        if let Some((name, span, _)) =
            vocabulary.labels.iter().find(|label| !known.contains(&label.0))
        {
            let complaint = format!("labels `{name}`, which is no column and no name in one");
            return Err(owner.problem_at(span, complaint, suggestion(name, known)));
        }
    }
    // Only the order of policies is checked. A value of any other column may be missing with good
    // reason, since `--set` can replace a sweep with one value.
    for (named, order) in vocabulary.order.iter().filter(|entry| entry.0.column == Column::Policy) {
        let known = values(named.column);
        if let Some(unknown) = order.iter().find(|cell| !known.contains(cell)) {
            let complaint = format!("orders `{unknown}`, which is no `{}` here", named.column);
            let remedy = suggestion(&unknown.to_string(), known.iter().map(Cell::to_string));
            return Err(owner.problem_at(&named.span, complaint, remedy));
        }
    }
    Ok(())
}
