//! Unrounded data behind a table, a figure or a macro.

use std::sync::Arc;

use relaylab_experiment::results::ACCURACY;
use relaylab_experiment::{Cell, Column, Measure, Results, Row};

use crate::csv;
use crate::rows::has_any;

/// Rows of cells: first those that say where a row belongs, then its values.
#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    pub(crate) keys: Vec<String>,
    pub(crate) values: Vec<String>,
    cells: Arc<Cells>,
    /// The change in any of its own values that is only rounding.
    own_rounding: f64,
}

#[derive(Debug)]
enum Cells {
    /// The cells that a figure or a macro worked out, row after row.
    Own(Vec<Cell>),
    /// Some rows and columns of the results, which are read only when they are asked for.
    InResults { results: Results, rows: Vec<usize>, columns: Vec<Column> },
}

impl Sheet {
    /// A sheet of these cells, row after row.
    pub(crate) fn new<K: Into<String>, const N: usize>(
        keys: impl IntoIterator<Item = K>,
        values: [&str; N],
        cells: impl IntoIterator<Item = Cell>,
    ) -> Self {
        Self {
            keys: keys.into_iter().map(Into::into).collect(),
            values: values.map(str::to_owned).into(),
            cells: Cells::Own(cells.into_iter().collect()).into(),
            own_rounding: 0.0,
        }
    }

    /// This sheet, with values that may change by so much through rounding alone.
    pub(crate) fn with_rounding(self, own_rounding: f64) -> Self {
        Self { own_rounding, ..self }
    }

    /// Some columns of some rows of the results.
    pub(crate) fn of(results: &Results, rows: &[Row], keys: &[Column], values: &[Column]) -> Self {
        // A setting can be both a key, which holds `best`, and a value, which holds the number that
        // tuning chose. The value's name then ends in `_used`.
        let name =
            |value: &Column| format!("{value}{}", if keys.contains(value) { "_used" } else { "" });
        let (rows, columns) =
            (rows.iter().map(|row| row.index()).collect(), [keys, values].concat());
        Self {
            keys: keys.iter().map(Column::to_string).collect(),
            values: values.iter().map(name).collect(),
            cells: Cells::InResults { results: results.clone(), rows, columns }.into(),
            own_rounding: 0.0,
        }
    }

    pub(crate) fn width(&self) -> usize {
        self.keys.len() + self.values.len()
    }

    pub(crate) fn height(&self) -> usize {
        match &*self.cells {
            Cells::Own(cells) => cells.len() / self.width(),
            Cells::InResults { rows, .. } => rows.len(),
        }
    }

    /// The cells of the row with this index.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = Cell> {
        (0..self.width()).map(move |at| match &*self.cells {
            Cells::Own(cells) => cells[row * self.width() + at].clone(),
            Cells::InResults { results, rows, columns } => {
                let (row, column) = (results.row(rows[row]), columns[at]);
                if at < self.keys.len() { row.place(column) } else { row.get(column) }
            }
        })
    }

    /// How much the value with this index may change in this row through rounding alone.
    pub(crate) fn rounding(&self, row: usize, value: usize) -> f64 {
        let Cells::InResults { results, rows, columns } = &*self.cells else {
            return self.own_rounding;
        };
        match columns[self.keys.len() + value] {
            // It bounds the solver's error, and itself varies at that scale.
            Column::Measure(Measure::LeftOut) => ACCURACY,
            column => results.row(rows[row]).rounding(column),
        }
    }

    pub(crate) fn csv(&self) -> Vec<u8> {
        let headers = [&self.keys[..], &self.values].concat();
        csv::of_cells(&headers, (0..self.height()).flat_map(|row| self.row(row)))
    }
}

/// These columns, each followed by its standard error if some row has one.
pub(crate) fn with_errors(rows: &[Row], columns: &[Column]) -> Vec<Column> {
    let error = |column| match column {
        Column::Measure(measure) => Some(Column::Error(measure))
            .filter(|error| !columns.contains(error) && has_any(rows, *error)),
        _ => None,
    };
    let ends = |column: Column| {
        let all = rows.first().map_or(&[][..], |row| row.results().range_ends());
        let own =
            all.iter().filter(move |end| end.value == column && !columns.contains(&end.column));
        own.map(|end| end.column)
            .filter(move |_| rows.iter().any(|row| row.range(column).is_some()))
    };
    columns
        .iter()
        .flat_map(|&column| [column].into_iter().chain(error(column)).chain(ends(column)))
        .collect()
}
