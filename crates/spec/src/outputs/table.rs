//! Reads `[[table]]`.

use super::common::{
    CAPTION, COLUMNS, DECIMALS, DIGITS, Heading, LABEL, LABELS, MATH, NAME, Named, Notation, ORDER,
    PERCENT, Selection, Vocabulary,
};
use crate::fields::{Field, Shape};
use crate::filter::WHERE;
use crate::problem::Problem;
use crate::tree::Node;

pub(super) const FIELDS: &[Field] = &[
    NAME,
    CAPTION,
    LABEL,
    Field("rows", COLUMNS, "The columns of the results whose values make the table's rows."),
    Field("columns", COLUMNS, "Those whose values make its columns."),
    Field("values", COLUMNS, "What the cells show. By default: delay, copies and cost."),
    WHERE,
    Field(
        "bold",
        Shape::AnyOf(&[Shape::Flag, Shape::Word(&["min", "max"])]),
        "Sets the best entry of each row in bold.",
    ),
    DIGITS,
    DECIMALS,
    PERCENT,
    LABELS,
    ORDER,
    MATH,
];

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
    pub(super) fn read(node: &Node) -> Result<Self, Problem> {
        let section = node.section(FIELDS)?;
        let heading = Heading::read(&section)?;
        let rows = Named::read_places(&section, "rows")?;
        let columns = Named::read_places(&section, "columns")?;
        let values = section.read("values", |node| node.each(Named::read))?.unwrap_or_default();
        let places: Vec<&Named> = rows.iter().chain(&columns).collect();
        Named::refuse_repeats(places.iter().copied())?;
        Named::refuse_repeats(values.iter())?;
        let bold = section.read("bold", |node| {
            let best = match node.flag() {
                Ok(flag) => flag.then_some(Best::Natural),
                Err(_) => Some(node.word(&[("min", Best::Least), ("max", Best::Greatest)])?),
            };
            if best.is_some() && columns.is_empty() {
                return Err(node.problem(
                    "compares the entries of a row, but the table has no `columns`",
                    "add what to compare, as in `columns = [\"policy\"]`",
                ));
            }
            Ok(best)
        })?;
        Ok(Self {
            heading,
            selection: Selection::read(&section)?,
            bold: bold.flatten(),
            notation: Notation::read(&section, &values)?,
            vocabulary: Vocabulary::read(&section, &places)?,
            rows,
            columns,
            values,
        })
    }

    pub(super) fn named_columns(&self) -> impl Iterator<Item = &Named> {
        [&self.rows, &self.columns, &self.values, &self.selection.columns].into_iter().flatten()
    }
}
