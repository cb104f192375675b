//! The table of results: one row per point, policy and method.

mod bounds;
mod column;
mod filter;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use bounds::{Bound, Bounds, REACHED};
pub use column::{Column, Key, Measure};
pub use filter::{Condition, Filter, same_number};

use crate::decimal::shortest;
use crate::job::{Estimate, Request};
use crate::policy::{Method, Policy};
use crate::scenario::Scenario;

/// Exact and fluid results are good to this share of their size.
pub const ACCURACY: f64 = 1e-10;

/// One value of a row.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// The column does not apply.
    Empty,
    /// A whole number.
    Count(u64),
    /// A real number.
    Number(f64),
    /// A name.
    Text(Arc<str>),
}

impl Cell {
    /// The value, if it is a count or a number.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Count(count) => Some(count as f64),
            Self::Number(number) => Some(number),
            Self::Empty | Self::Text(_) => None,
        }
    }

    /// A stand-in that can be ordered and is equal for equal cells, to group rows by.
    pub fn identity(&self) -> (Option<u64>, Option<Arc<str>>) {
        match self {
            Self::Text(text) => (None, Some(text.clone())),
            _ => (self.number().map(f64::to_bits), None),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Count(count) => count.fmt(f),
            Self::Number(number) => f.write_str(&shortest(*number)),
            Self::Text(text) => f.write_str(text),
        }
    }
}

fn cell(cells: &[(Column, Cell)], column: Column) -> &Cell {
    cells.iter().find(|(known, _)| *known == column).map_or(&Cell::Empty, |(_, cell)| cell)
}

fn describe(cells: &[(Column, Cell)], columns: &[Column]) -> String {
    let filled = columns.iter().map(|&column| (column, cell(cells, column)));
    let pairs = filled
        .filter(|pair| *pair.1 != Cell::Empty)
        .map(|(column, cell)| format!("{column} = {cell}"));
    pairs.collect::<Vec<_>>().join(", ")
}

/// One point of a sweep.
#[derive(Clone, Debug)]
pub struct Point {
    /// The network and its conditions.
    pub scenario: Scenario,
    /// The network's values, and every other key that is set.
    pub cells: Vec<(Column, Cell)>,
}

impl Point {
    /// The value of a key.
    pub fn get(&self, column: Column) -> &Cell {
        cell(&self.cells, column)
    }

    /// The point's values in some columns, as `nodes = 100, relaying = two-hop`.
    pub fn describe(&self, columns: &[Column]) -> String {
        describe(&self.cells, columns)
    }
}

/// The answer for one point, policy and method.
#[derive(Clone, Debug)]
pub struct Row {
    /// The index of the point in its sweep.
    pub point: usize,
    /// What was asked.
    pub request: Request,
    /// The cells that are not empty.
    pub cells: Vec<(Column, Cell)>,
}

impl Row {
    /// The cell in a column.
    pub fn get(&self, column: Column) -> &Cell {
        cell(&self.cells, column)
    }

    /// The number in a column, with the standard error that stands beside it.
    pub fn estimate(&self, column: Column) -> Option<Estimate> {
        let error = match column {
            Column::Measure(measure) => self.get(Column::Error(measure)).number(),
            _ => None,
        };
        Some(Estimate { value: self.get(column).number()?, error })
    }

    /// Whether some replicates missed the target, so that the delay and the cost are lower bounds.
    pub fn is_cut_off(&self) -> bool {
        self.get(Column::Measure(Measure::Reached)).number().is_some_and(|reached| reached < 1.0)
    }

    /// Whether the standard errors of the delay and of what follows from it cannot be trusted.
    pub fn has_heavy_tail(&self) -> bool {
        self.get(Column::Measure(Measure::HeavyTail)).number() == Some(1.0)
    }

    /// The size below which a number in a column is only rounding. It is 0 but for a gap, which is
    /// the difference of two costs.
    pub fn rounding(&self, column: Column) -> f64 {
        let (Column::Measure(measure) | Column::Error(measure)) = column else { return 0.0 };
        let cost = self.get(Column::Measure(Measure::Cost)).number().unwrap_or(0.0);
        match measure {
            Measure::CostGap => ACCURACY,
            Measure::ScaledGap => ACCURACY * cost * self.request.scenario.network.nodes() as f64,
            _ => 0.0,
        }
    }

    /// The row's values in some columns, as `nodes = 100, policy = timer`.
    pub fn describe(&self, columns: &[Column]) -> String {
        describe(&self.cells, columns)
    }
}

/// Every row of an experiment.
///
/// Before the work starts there is an outline: the same columns and rows, without the cells that
/// [`Column::is_computed`] names and without the value of a policy that is `"best"`.
#[derive(Clone, Debug, Default)]
pub struct Results {
    /// The columns, in the order of `results.csv`.
    pub columns: Vec<Column>,
    /// The keys that the sweep varies, slowest first.
    pub axes: Vec<Column>,
    /// The rows.
    pub rows: Vec<Row>,
    /// What the reader must know, such as why a policy and a method gave no row.
    pub notes: Vec<String>,
}

/// Among the rows of one point, the index of the one that gives a policy by the same method as
/// `row`. If the methods are chosen by `auto`, a solved row and a simulated one answer for the same
/// model, and so may stand for each other.
pub fn counterpart(point: &[Row], row: &Row, policy: &Policy, is_auto: bool) -> Option<usize> {
    let method = row.request.method;
    let find = |fits: &dyn Fn(Method) -> bool| {
        point.iter().position(|other| other.request.policy == *policy && fits(other.request.method))
    };
    find(&|other| other == method).or_else(|| {
        find(&|other| is_auto && other.answers_for_model() && method.answers_for_model())
    })
}

impl Results {
    /// The indices of the rows of a point.
    pub fn rows_at(&self, point: usize) -> Range<usize> {
        self.rows.partition_point(|row| row.point < point)
            ..self.rows.partition_point(|row| row.point <= point)
    }

    /// The columns that together tell every row from every other.
    pub fn identifying_columns(&self) -> Vec<Column> {
        [&self.axes[..], &[Column::Policy, Column::PolicyValue, Column::Method]].concat()
    }
}
