//! Picks rows of the results and sorts them into places.
//!
//! The same code runs on the outline, before the work, and on the finished results, so that a
//! fault is found as early as it can be known. Nothing here is quadratic in the rows.

use std::collections::{BTreeMap, BTreeSet};

use relaylab_model::Setting;
use relaylab_model::results::{Cell, Column, Condition, Filter, Results, Row};
use relaylab_spec::outputs::{Named, Selection, Vocabulary};
use relaylab_spec::{Problem, Span, suggestion};

/// How many of a column's values a remedy lists.
const LISTED: usize = 12;

/// Whether the work is done.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Outline,
    Finished,
}

/// The table, figure or macro that a problem is about.
pub(crate) struct Owner<'a> {
    pub(crate) kind: &'static str,
    pub(crate) name: &'a str,
    pub(crate) span: &'a Span,
}

impl Owner<'_> {
    pub(crate) fn problem(&self, complaint: impl AsRef<str>, remedy: impl Into<String>) -> Problem {
        self.problem_at(self.span, complaint, remedy)
    }

    pub(crate) fn problem_at(
        &self,
        span: &Span,
        complaint: impl AsRef<str>,
        remedy: impl Into<String>,
    ) -> Problem {
        Problem::new(span, format!("{} `{}` {}", self.kind, self.name, complaint.as_ref()), remedy)
    }

    /// Blames two rows that land in one place. `keys` says where a column would part them.
    pub(crate) fn clash(&self, results: &Results, [a, b]: [&Row; 2], keys: &str) -> Problem {
        let columns = results.identifying_columns().into_iter().chain(results.columns.clone());
        let Some(column) = columns.into_iter().find(|&column| place(a, column) != place(b, column))
        else {
            return self.problem("has one row twice", "remove the repeat from the sweep or [run]");
        };
        let [first, second] = [a, b].map(|row| match place(row, column) {
            Cell::Empty => "none".to_owned(),
            cell => cell.to_string(),
        });
        let pick = format!("pick one `{column}` with `where`");
        self.problem(
            format!(
                "has two rows in one place, which `{column}` tells apart ({first} and {second})"
            ),
            if keys.is_empty() { pick } else { format!("add `{column}` to {keys}, or {pick}") },
        )
    }
}

pub(crate) fn columns_of(named: &[Named]) -> Vec<Column> {
    named.iter().map(|named| named.column).collect()
}

/// The value by which a row is placed. A tuned policy's number is a result, and may differ from
/// point to point, so all such rows share the place `best`.
pub(crate) fn place(row: &Row, column: Column) -> Cell {
    match (column, row.request.policy.setting()) {
        (Column::PolicyValue, Some(Setting::Best)) => "best".into(),
        (Column::PolicyValue, None) => Cell::Empty,
        _ => row.get(column).clone(),
    }
}

/// Whether tuning found nothing for a finished row, so that it holds no result at all.
pub(crate) fn is_void(row: &Row) -> bool {
    row.cells.iter().all(|(column, cell)| !column.is_computed() || *cell == Cell::Empty)
}

/// The rows that a `where` picks.
pub(crate) struct Picked<'a> {
    pub(crate) rows: Vec<&'a Row>,
    /// Whether the finished results will give just these, and not fewer.
    pub(crate) is_certain: bool,
}

pub(crate) fn pick<'a>(
    owner: &Owner,
    selection: &Selection,
    results: &'a Results,
    stage: Stage,
) -> Result<Picked<'a>, Problem> {
    let admits = |filter: &Filter, row: &Row| match stage {
        Stage::Outline => filter.may_pick(row),
        Stage::Finished => filter.picks(row),
    };
    let rows: Vec<&Row> =
        results.rows.iter().filter(|row| admits(&selection.filter, row)).collect();
    if !rows.is_empty() {
        let is_certain = stage == Stage::Finished
            || selection.columns.iter().all(|named| match named.column {
                Column::PolicyValue => rows.iter().all(|row| !row.request.policy.is_tuned()),
                column => !column.is_computed(),
            });
        return Ok(Picked { rows, is_certain });
    }
    // Blame the condition that removes the last row, and list what it could have picked.
    let mut left: Vec<&Row> = results.rows.iter().collect();
    for (condition, named) in selection.filter.0.iter().zip(&selection.columns) {
        let alone = Filter(vec![condition.clone()]);
        if !left.iter().any(|row| admits(&alone, row)) {
            let complaint = format!("picks no row: none is left with this `{}`", named.column);
            return Err(owner.problem_at(&named.span, complaint, choices(&left, named.column)));
        }
        left.retain(|row| admits(&alone, row));
    }
    Err(owner.problem("has no row to show", "give [run] a policy and a method that apply"))
}

fn choices(rows: &[&Row], column: Column) -> String {
    let values = distinct(rows.iter().map(|row| row.get(column).clone()));
    let listed: Vec<String> = values.iter().take(LISTED).map(|cell| format!("`{cell}`")).collect();
    let more = if values.len() > LISTED { ", …" } else { "" };
    match listed.len() {
        0 => format!("remove it: `{column}` is empty in those rows"),
        _ => format!("those rows have {}{more}", listed.join(", ")),
    }
}

/// The cells that are not empty, each once, in order of appearance.
pub(crate) fn distinct(cells: impl Iterator<Item = Cell>) -> Vec<Cell> {
    let mut seen = BTreeSet::new();
    cells.filter(|cell| *cell != Cell::Empty && seen.insert(cell.identity())).collect()
}

/// The columns among these in which the rows differ.
pub(crate) fn varying(rows: &[&Row], mut columns: Vec<Column>) -> Vec<Column> {
    columns.retain(|&column| {
        rows.windows(2).any(|two| place(two[0], column) != place(two[1], column))
    });
    columns
}

/// Rows sorted into groups that agree in some columns.
pub(crate) struct Groups<'a> {
    /// The first row of each group. Groups nest as the columns do, and are in the spec's `order`,
    /// or else in that of the results.
    pub(crate) leaders: Vec<&'a Row>,
    /// The group of each row.
    pub(crate) of: Vec<usize>,
}

impl<'a> Groups<'a> {
    pub(crate) fn new(rows: &[&'a Row], columns: &[Column], vocabulary: &Vocabulary) -> Self {
        let mut groups =
            Self { leaders: rows.first().copied().into_iter().collect(), of: vec![0; rows.len()] };
        for &column in columns {
            let order = vocabulary.order.iter().find(|entry| entry.0.column == column);
            let order = order.map_or(&[][..], |entry| &entry.1);
            let order: Vec<_> =
                order.iter().map(|cell| Condition::OneOf(vec![cell.clone()])).collect();
            // Each group splits by this column. A part is known by where its first row stands.
            let (mut firsts, mut parts) = (BTreeMap::new(), Vec::new());
            for (at, (row, group)) in rows.iter().zip(&mut groups.of).enumerate() {
                let cell = place(row, column);
                *group = *firsts.entry((*group, cell.identity())).or_insert_with(|| {
                    let rank = order.iter().position(|value| value.admits(&cell));
                    parts.push((*group, rank.unwrap_or(order.len()), at));
                    at
                });
            }
            parts.sort_unstable();
            let mut numbers = vec![0; rows.len()];
            for (number, part) in parts.iter().enumerate() {
                numbers[part.2] = number;
            }
            groups.of.iter_mut().for_each(|group| *group = numbers[*group]);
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
    let values = |column| distinct(results.rows.iter().map(|row| place(row, column)));
    if !vocabulary.labels.is_empty() {
        let worded = results
            .columns
            .iter()
            .filter(|&&column| column.is_text() || column == Column::PolicyValue);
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
    // A number may be missing with good reason, when `--set` pins its key.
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
