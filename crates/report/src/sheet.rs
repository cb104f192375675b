//! Unrounded data behind a table, a figure or a macro, and the CSV that holds it.

use std::collections::BTreeMap;
use std::fmt::Write;

use relaylab_model::results::{ACCURACY, Cell, Column, Measure, Row};

use crate::rows::place;

/// Rows of cells: first those that say where a row belongs, then its values.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sheet {
    pub(crate) keys: Vec<String>,
    pub(crate) values: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
    /// By the index of a row and of a value: the change in it that is only rounding, if any is.
    pub(crate) rounding: BTreeMap<(usize, usize), f64>,
}

impl Sheet {
    /// A sheet with no rows yet.
    pub(crate) fn named<K: Into<String>, const N: usize>(
        keys: impl IntoIterator<Item = K>,
        values: [&str; N],
    ) -> Self {
        let values = values.map(str::to_owned).into();
        Self { keys: keys.into_iter().map(Into::into).collect(), values, ..Self::default() }
    }

    /// Some columns of some rows of the results.
    pub(crate) fn of(rows: &[&Row], keys: &[Column], values: &[Column]) -> Self {
        let values = with_errors(rows, values);
        let cells = |row: &&Row| {
            let keys = keys.iter().map(|&key| place(row, key));
            keys.chain(values.iter().map(|&value| row.get(value).clone())).collect()
        };
        // A tuned policy's place is `best`, and its number is a value.
        let name =
            |value: &Column| format!("{value}{}", if keys.contains(value) { "_used" } else { "" });
        let rounding = rows.iter().enumerate().flat_map(|(r, row)| {
            values.iter().enumerate().map(move |(v, &value)| match value {
                // It bounds the solver's error, and itself varies at that scale.
                Column::Measure(Measure::LeftOut) => ((r, v), ACCURACY),
                _ => ((r, v), row.rounding(value)),
            })
        });
        Self {
            keys: keys.iter().map(Column::to_string).collect(),
            values: values.iter().map(name).collect(),
            rounding: rounding.filter(|entry| entry.1 > 0.0).collect(),
            rows: rows.iter().map(cells).collect(),
        }
    }

    pub(crate) fn csv(&self) -> Vec<u8> {
        let mut csv = Csv::new(self.keys.iter().chain(&self.values));
        self.rows.iter().for_each(|row| csv.row(row));
        csv.finish()
    }
}

/// These columns, each followed by its standard error if some row has one.
pub(crate) fn with_errors(rows: &[&Row], columns: &[Column]) -> Vec<Column> {
    let error = |column| match column {
        Column::Measure(measure) => Some(Column::Error(measure)).filter(|error| {
            !columns.contains(error) && rows.iter().any(|row| *row.get(*error) != Cell::Empty)
        }),
        _ => None,
    };
    columns.iter().flat_map(|&column| [Some(column), error(column)]).flatten().collect()
}

/// A CSV file as it is written.
pub(crate) struct Csv(String);

impl Csv {
    pub(crate) fn new<S: AsRef<str>>(headers: impl IntoIterator<Item = S>) -> Self {
        let mut csv = Self(String::new());
        csv.row(headers.into_iter().map(|header| Cell::from(header.as_ref())));
        csv
    }

    pub(crate) fn row<C: std::borrow::Borrow<Cell>>(&mut self, cells: impl IntoIterator<Item = C>) {
        for (at, cell) in cells.into_iter().enumerate() {
            if at > 0 {
                self.0.push(',');
            }
            // Writing to a string cannot fail.
            let _ = match cell.borrow() {
                Cell::Empty => Ok(()),
                Cell::Count(count) => write!(self.0, "{count}"),
                // This form keeps the `.0`, so a reader that guesses types from the first rows
                // does not take a column of reals for integers.
                Cell::Number(number) => write!(self.0, "{number:?}"),
                Cell::Text(text) => self.text(text),
            };
        }
        self.0.push('\n');
    }

    fn text(&mut self, text: &str) -> std::fmt::Result {
        let guard = guard(text);
        if text.contains([',', '"', '\n', '\r']) || text.contains(OTHER_SEPARATORS) {
            write!(self.0, "\"{guard}{}\"", text.replace('"', "\"\""))
        } else {
            write!(self.0, "{guard}{text}")
        }
    }

    pub(crate) fn finish(self) -> Vec<u8> {
        self.0.into_bytes()
    }
}

/// A spreadsheet may split cells at these too, unless the cell is quoted.
pub(crate) const OTHER_SEPARATORS: [char; 2] = [';', '\t'];

/// What must precede a text so that no spreadsheet runs it as a formula.
pub(crate) fn guard(text: &str) -> &'static str {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_guarded_against_spreadsheets_and_numbers_are_not() {
        let mut csv = Csv::new(["a", "@b", "c", "d", "e"]);
        csv.row([
            "=1+1".into(),
            "-x, \"y\"".into(),
            Cell::Number(-2.0),
            Cell::Empty,
            Cell::Count(3),
        ]);
        assert_eq!(csv.0, "a,'@b,c,d,e\n'=1+1,\"'-x, \"\"y\"\"\",-2.0,,3\n");
    }
}
