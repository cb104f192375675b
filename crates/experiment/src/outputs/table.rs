//! What a spec says of a table, and of a macro, which is a table of one number.

use super::shared::{Heading, Named, Notation, Selection, Vocabulary};
use crate::problem::Span;

/// Which entry of a row is set in bold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Best {
    /// The greatest of a share that was served, and the least of anything else.
    Natural,
    /// The least.
    Least,
    /// The greatest.
    Greatest,
}

/// A table of results.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Its name, caption and label.
    pub heading: Heading,
    /// What tells its rows apart. With neither this nor `columns`, it is whatever varies.
    pub rows: Vec<Named>,
    /// What tells its groups of columns apart.
    pub columns: Vec<Named>,
    /// What each group shows. If it is empty, the report chooses.
    pub values: Vec<Named>,
    /// The results to show.
    pub selection: Selection,
    /// Which entry of a row is bold.
    pub bold: Option<Best>,
    /// How numbers are written.
    pub notation: Notation,
    /// The spec's labels and order.
    pub vocabulary: Vocabulary,
}

impl Table {
    pub(super) fn named_columns(&self) -> impl Iterator<Item = &Named> {
        [&self.rows, &self.columns, &self.values, &self.selection.columns].into_iter().flatten()
    }
}

/// One number for a paper's running text.
#[derive(Clone, Debug)]
pub struct Macro {
    /// The command, without its backslash.
    pub name: String,
    /// The name's place.
    pub span: Span,
    /// What it prints.
    pub value: Named,
    /// The row that it comes from.
    pub selection: Selection,
    /// How it is written.
    pub notation: Notation,
    /// Whether an estimate shows its standard error.
    pub shows_error: bool,
}

impl Macro {
    pub(super) fn named_columns(&self) -> impl Iterator<Item = &Named> {
        self.selection.columns.iter().chain([&self.value])
    }
}
