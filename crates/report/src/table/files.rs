//! A table's own files.

use relaylab_experiment::results::Caveats;
use relaylab_experiment::{Cell, Column};

use super::grid::Grid;
use super::latex;
use super::markup::markdown;
use crate::csv;
use crate::file::File;

/// The rows that a table's own LaTeX and Markdown files show: ten pages.
const ROWS_IN_FILES: usize = 400;

impl Grid<'_> {
    /// The table in its own shape, unrounded, with headers such as `cost policy=timer`.
    fn csv(&self) -> Vec<u8> {
        let values = &self.values_and_errors;
        let mut headers: Vec<String> = self.row_keys.iter().map(Column::to_string).collect();
        for group in &self.groups {
            let places = self.column_keys.iter().map(|&key| (key, group.place(key)));
            let filled = places.filter(|place| place.1 != Cell::Empty);
            let group: String = filled.map(|(key, cell)| format!(" {key}={cell}")).collect();
            headers.extend(values.iter().map(|&value| match self.row_keys.contains(&value) {
                true => format!("{value}_used{group}"),
                false => format!("{value}{group}"),
            }));
        }
        let cells = self.lines.iter().zip(self.by_line()).flat_map(|(leader, line)| {
            let cells = line.into_iter().flat_map(|row| {
                values.iter().map(move |&value| row.map_or(Cell::Empty, |row| row.get(value)))
            });
            self.row_keys.iter().map(|&key| leader.place(key)).chain(cells)
        });
        csv::of_cells(&headers, cells)
    }

    /// Its LaTeX, Markdown and CSV. The first two start with `preamble`.
    pub(crate) fn files(&self, caveats: &Caveats, label: &str, preamble: &str) -> [File; 3] {
        let (tabular, caption) = (self.present(caveats, ROWS_IN_FILES), self.caption());
        let tex = format!("{preamble}{}", latex::file(&tabular, &caption, label));
        let md = format!("{}\n\n{}", caption.markdown(), markdown(&tabular));
        [("tex", tex.into_bytes()), ("md", md.into_bytes()), ("csv", self.csv())]
            .map(|(extension, bytes)| (format!("tables/{}.{extension}", self.name()), bytes))
    }
}
