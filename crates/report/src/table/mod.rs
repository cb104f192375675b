//! Tables: rows of the results sorted into a grid, then rounded and written in each format.

mod latex;
mod markup;
mod plain;
mod present;
mod tabular;

use std::borrow::Cow;

pub(crate) use markup::{html, markdown};
pub(crate) use plain::plain;
pub use plain::{estimate_text, text_table};
use relaylab_model::results::{Bounds, Cell, Column, Measure, REACHED, Results, Row};
use relaylab_spec::Problem;
use relaylab_spec::outputs::{Heading, Outputs, Table};
pub(crate) use tabular::{Entry, Tabular};

use crate::File;
use crate::rows::{self, Groups, Owner, Stage, columns_of, place};
use crate::sheet::{Csv, Sheet, with_errors};
use crate::snapshot::Snapshot;

/// More groups of columns than this are a mistake, and would make a sparse table's CSV quadratic.
const MOST_GROUPS: usize = 1000;

/// The rows that a table's own LaTeX and Markdown files show: ten pages.
const ROWS_IN_FILES: usize = 400;

/// A table with each row of the results in its place.
#[derive(Debug)]
pub(crate) struct Grid<'a> {
    pub(crate) spec: Cow<'a, Table>,
    row_keys: Vec<Column>,
    column_keys: Vec<Column>,
    values: Vec<Column>,
    /// A row of the results for each row of the table.
    lines: Vec<&'a Row>,
    /// One for each group of columns.
    groups: Vec<&'a Row>,
    /// The line, the group and the row of the results there, in order of the first two.
    cells: Vec<(usize, usize, &'a Row)>,
}

/// The spec's tables, or else one of the columns that vary.
pub(crate) fn grids<'a>(
    outputs: &'a Outputs,
    results: &'a Results,
    bounds: &Bounds,
    stage: Stage,
) -> Result<Vec<Grid<'a>>, Problem> {
    let mut specs: Vec<_> = outputs.tables.iter().map(Cow::Borrowed).collect();
    if specs.is_empty() {
        let heading = Heading { name: "results".to_owned(), ..Heading::default() };
        specs.push(Cow::Owned(Table { heading, ..Table::default() }));
    }
    specs.into_iter().map(|spec| Grid::new(spec, results, bounds, stage)).collect()
}

impl<'a> Grid<'a> {
    fn new(
        spec: Cow<'a, Table>,
        results: &'a Results,
        bounds: &Bounds,
        stage: Stage,
    ) -> Result<Self, Problem> {
        let owner = Owner { kind: "table", name: &spec.heading.name, span: &spec.heading.span };
        rows::check_vocabulary(&owner, &spec.vocabulary, results)?;
        let picked = rows::pick(&owner, &spec.selection, results, stage)?;
        let (mut row_keys, column_keys) = (columns_of(&spec.rows), columns_of(&spec.columns));
        let is_free = row_keys.is_empty() && column_keys.is_empty();
        if is_free {
            let varying = rows::varying(&picked.rows, results.identifying_columns());
            row_keys = results.identifying_columns();
            row_keys.retain(|column| varying.contains(column) || *column == Column::Policy);
        }
        let lines = if is_free {
            // Every row gets a line, even if two points of a sweep round to one network.
            Groups { leaders: picked.rows.clone(), of: (0..picked.rows.len()).collect() }
        } else {
            Groups::new(&picked.rows, &row_keys, &spec.vocabulary)
        };
        let groups = Groups::new(&picked.rows, &column_keys, &spec.vocabulary);
        let mut cells: Vec<_> = picked
            .rows
            .iter()
            .enumerate()
            .map(|(at, &row)| (lines.of[at], groups.of[at], row))
            .collect();
        cells.sort_by_key(|cell| (cell.0, cell.1));
        if picked.is_certain {
            if let Some(two) =
                cells.windows(2).find(|two| (two[0].0, two[0].1) == (two[1].0, two[1].1))
            {
                return Err(owner.clash(results, [two[0].2, two[1].2], "`rows` or `columns`"));
            } else if groups.leaders.len() > MOST_GROUPS {
                return Err(owner.problem(
                    format!(
                        "has {} groups of columns, past the limit of {MOST_GROUPS}",
                        groups.leaders.len()
                    ),
                    "move a key from `columns` to `rows`, or pick fewer rows with `where`",
                ));
            }
        }
        let mut values = columns_of(&spec.values);
        if values.is_empty() {
            values = default_values(results, &picked.rows);
        }
        let is_bound = |row: &&Row| {
            row.is_cut_off() && values.iter().any(|&value| bounds.of(row, value).is_some())
        };
        if !values.contains(&REACHED) && picked.rows.iter().any(is_bound) {
            values.push(REACHED);
        }
        let (lines, groups) = (lines.leaders, groups.leaders);
        Ok(Self { spec, row_keys, column_keys, values, lines, groups, cells })
    }

    pub(crate) fn name(&self) -> &str {
        &self.spec.heading.name
    }

    /// For each line in turn, the row of the results in each group.
    fn by_line(&self) -> impl Iterator<Item = Vec<Option<&'a Row>>> {
        self.cells.chunk_by(|a, b| a.0 == b.0).map(|cells| {
            let mut line = vec![None; self.groups.len()];
            cells.iter().for_each(|cell| line[cell.1] = Some(cell.2));
            line
        })
    }

    fn rows(&self) -> Vec<&'a Row> {
        self.cells.iter().map(|cell| cell.2).collect()
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let keys = [&self.row_keys[..], &self.column_keys].concat();
        Snapshot::new("table", self.name(), Sheet::of(&self.rows(), &keys, &self.values))
    }

    /// The table in its own shape, unrounded, with headers such as `cost policy=timer`.
    fn csv(&self) -> Vec<u8> {
        let values = with_errors(&self.rows(), &self.values);
        let mut headers: Vec<String> = self.row_keys.iter().map(Column::to_string).collect();
        for group in &self.groups {
            let places = self.column_keys.iter().map(|&key| (key, place(group, key)));
            let filled = places.filter(|place| place.1 != Cell::Empty);
            let group: String = filled.map(|(key, cell)| format!(" {key}={cell}")).collect();
            headers.extend(values.iter().map(|&value| match self.row_keys.contains(&value) {
                true => format!("{value}_used{group}"),
                false => format!("{value}{group}"),
            }));
        }
        let mut csv = Csv::new(headers);
        for (leader, line) in self.lines.iter().zip(self.by_line()) {
            let cells = line.iter().flat_map(|row| {
                values.iter().map(|&value| row.map_or(Cell::Empty, |row| row.get(value).clone()))
            });
            csv.row(self.row_keys.iter().map(|&key| place(leader, key)).chain(cells));
        }
        csv.finish()
    }

    /// Its LaTeX, Markdown and CSV. The first two start with `preamble`.
    pub(crate) fn files(&self, bounds: &Bounds, label: &str, preamble: &str) -> [File; 3] {
        let (tabular, caption) = (self.present(bounds, ROWS_IN_FILES), self.caption());
        let tex = format!("{preamble}{}", latex::file(&tabular, &caption, label));
        let md = format!("{}\n\n{}", caption.markdown(), markdown(&tabular));
        [("tex", tex.into_bytes()), ("md", md.into_bytes()), ("csv", self.csv())]
            .map(|(extension, bytes)| (format!("tables/{}.{extension}", self.name()), bytes))
    }
}

/// The results that some row has, less those that only a specialist asks for.
fn default_values(results: &Results, rows: &[&Row]) -> Vec<Column> {
    let is_wanted = |&column: &Column| match column {
        Column::PolicyValue => rows.iter().any(|row| place(row, column) == "best".into()),
        Column::Measure(Measure::DelaySd | Measure::LeftOut | Measure::HeavyTail) => false,
        Column::Measure(Measure::Cost) => true,
        Column::Measure(_) => rows.iter().any(|row| *row.get(column) != Cell::Empty),
        _ => false,
    };
    results.columns.iter().copied().filter(is_wanted).collect()
}
