//! `where`: which rows a table, figure, macro or check is about.

use super::{Cell, Column, Row};

/// Numbers this close are the same to `where` and tie in a trend, so that a value may be typed
/// with ten digits, or come out of a division.
const MATCH: f64 = 1e-9;

/// Whether two numbers are the same within a relative 1e-9.
pub fn same_number(a: f64, b: f64) -> bool {
    a == b || ((a - b).abs() <= MATCH * a.abs().min(b.abs()))
}

/// What one column must hold.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// One of these values.
    OneOf(Vec<Cell>),
    /// A number between these, both included.
    Between(f64, f64),
}

impl Condition {
    /// Whether a cell meets the condition.
    pub fn admits(&self, cell: &Cell) -> bool {
        match self {
            Self::OneOf(values) => {
                values.iter().any(|value| match (value.number(), cell.number()) {
                    (Some(a), Some(b)) => same_number(a, b),
                    _ => value == cell,
                })
            }
            &Self::Between(from, to) => cell.number().is_some_and(|number| {
                (from..=to).contains(&number)
                    || same_number(number, from)
                    || same_number(number, to)
            }),
        }
    }
}

/// Conditions that must all hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filter(pub Vec<(Column, Condition)>);

impl Filter {
    /// Whether a finished row meets every condition.
    pub fn picks(&self, row: &Row) -> bool {
        self.0.iter().all(|(column, condition)| condition.admits(row.get(*column)))
    }

    /// Whether a row of the outline meets every condition that can be judged before the work.
    pub fn may_pick(&self, row: &Row) -> bool {
        self.0.iter().all(|(column, condition)| {
            let tuned = *column == Column::PolicyValue && row.request.policy.is_tuned();
            column.is_computed() || tuned || condition.admits(row.get(*column))
        })
    }
}
