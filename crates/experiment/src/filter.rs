//! `where`: which rows a table, figure, macro or check is about.

use crate::cell::Cell;
use crate::column::Column;

/// What one column must hold.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// One of these values.
    OneOf(Vec<Cell>),
    /// A number between these, both included.
    Between(f64, f64),
}

/// Conditions that must all hold. [`Results::pick`](crate::Results::pick) applies them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filter(pub Vec<(Column, Condition)>);
