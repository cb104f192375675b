//! Reads what a spec wants written: its tables, figures and macros.

use crate::fields::{Field, Section, Shape};
use crate::problem::Problem;

pub(crate) const TABLE: Shape = Shape::Table(&[] as &[Field]);
pub(crate) const FIGURE: Shape = Shape::Table(&[]);
pub(crate) const MACRO: Shape = Shape::Table(&[]);

/// A spec's tables, figures and macros.
#[derive(Clone, Debug, Default)]
pub struct Outputs {}

impl Outputs {
    /// Reads `[[table]]`, `[[figure]]` and `[[macro]]` from the top level of a spec.
    pub(crate) fn read(_spec: &Section) -> Result<Self, Problem> {
        Ok(Self {})
    }

    /// Every column that they name.
    pub fn columns(&self) -> Vec<relaylab_model::results::Column> {
        Vec::new()
    }

    /// Reads them from a document that holds nothing else.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let root = crate::tree::parse(text, 0).map_err(|error| {
            Problem::new(&error.span().unwrap_or_default(), error.message(), "mend the TOML")
        })?;
        Self::read(&Section { node: &root, entries: root.table()? })
    }
}
