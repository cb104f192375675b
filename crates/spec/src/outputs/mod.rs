//! Reads what a spec wants written: its tables, figures and macros.
//!
//! Only what can be judged from the text is refused here. What depends on the rows, such as a
//! `where` that picks nothing, is left to the report, so names and columns keep their places.

mod axis;
mod common;
mod figure;
mod macros;
mod table;
mod wording;

use std::collections::BTreeSet;

pub use axis::AxisOptions;
pub use common::{Heading, Named, Notation, Precision, Selection, Vocabulary};
pub use figure::{Figure, FigureKind, Lines, Population};
pub use macros::Macro;
use relaylab_model::results::Column;
pub use table::{Best, Table};
pub use wording::{Piece, Wording};

use crate::fields::{Section, Shape};
use crate::problem::{Problem, Span};
use crate::tree::Node;

pub(crate) const TABLE: Shape = Shape::Table(table::FIELDS);
pub(crate) const FIGURE: Shape = Shape::Table(figure::FIELDS);
pub(crate) const MACRO: Shape = Shape::Table(macros::FIELDS);

/// A spec's tables, figures and macros.
#[derive(Clone, Debug, Default)]
pub struct Outputs {
    /// The tables. If there is none, the report makes one.
    pub tables: Vec<Table>,
    /// The figures.
    pub figures: Vec<Figure>,
    /// The macros.
    pub macros: Vec<Macro>,
}

impl Outputs {
    /// Reads `[[table]]`, `[[figure]]` and `[[macro]]` from the top level of a spec.
    pub(crate) fn read(spec: &Section) -> Result<Self, Problem> {
        let items = |key| spec.get(key).map_or(&[][..], Node::items).iter();
        let outputs = Self {
            tables: items("table").map(Table::read).collect::<Result<_, _>>()?,
            figures: items("figure").map(Figure::read).collect::<Result<_, _>>()?,
            macros: items("macro").map(Macro::read).collect::<Result<_, _>>()?,
        };
        let tables = || outputs.tables.iter().map(|table| &table.heading);
        let figures = || outputs.figures.iter().map(|figure| &figure.heading);
        refuse_repeats("tables", tables().map(|heading| (&*heading.name, &heading.span)))?;
        refuse_repeats("figures", figures().map(|heading| (&*heading.name, &heading.span)))?;
        refuse_repeats("macros", outputs.macros.iter().map(|item| (&*item.name, &item.span)))?;
        let mut labels = BTreeSet::new();
        for heading in tables().chain(figures()) {
            if let Some(label) = heading.label.as_ref().filter(|&label| !labels.insert(label)) {
                let message = format!("the label `{label}` is used twice");
                return Err(Problem::new(&heading.span, message, "give this one another `label`"));
            }
        }
        Ok(outputs)
    }

    /// Every column that they name, each with its place.
    pub fn named_columns(&self) -> Vec<&Named> {
        let tables = self.tables.iter().flat_map(Table::named_columns);
        let figures = self.figures.iter().flat_map(Figure::named_columns);
        tables.chain(figures).chain(self.macros.iter().flat_map(Macro::named_columns)).collect()
    }

    /// Every column that they name, once.
    pub fn columns(&self) -> Vec<Column> {
        let mut columns = Vec::new();
        for named in self.named_columns() {
            if !columns.contains(&named.column) {
                columns.push(named.column);
            }
        }
        columns
    }

    /// Reads them from a document, and ignores its other keys.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let root = crate::tree::parse(text, 0).map_err(|error| {
            Problem::new(&error.span().unwrap_or_default(), error.message(), "mend the TOML")
        })?;
        Self::read(&Section { node: &root, entries: root.table()? })
    }
}

/// Each name becomes a file's, and some file systems ignore letter case.
fn refuse_repeats<'a>(
    things: &str,
    names: impl Iterator<Item = (&'a str, &'a Span)>,
) -> Result<(), Problem> {
    let mut seen = BTreeSet::new();
    for (name, span) in names {
        if !seen.insert(name.to_lowercase()) {
            return Err(Problem::new(
                span,
                format!("two {things} are named `{name}`"),
                "rename one; the names must differ in more than letter case",
            ));
        }
    }
    Ok(())
}
