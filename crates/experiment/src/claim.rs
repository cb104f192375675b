//! What a user claims about the results.

use relaylab_model::Policy;

use crate::column::Column;
use crate::filter::Filter;

/// A user's own claim about the results.
#[derive(Clone, Debug)]
pub enum Claim {
    /// The check tests a theorem, so the user states nothing.
    Theorem,
    /// A column lies within bounds.
    Value {
        /// The column.
        column: Column,
        /// The rows.
        filter: Filter,
        /// The bounds.
        bounds: Bounds,
        /// How far they are widened.
        tolerance: Tolerance,
    },
    /// A column moves one way along another.
    Trend {
        /// The column.
        column: Column,
        /// The rows.
        filter: Filter,
        /// The column that it moves along.
        over: Column,
        /// Which way.
        direction: Direction,
        /// Whether a level step is a failure.
        strict: bool,
        /// How large a step still counts as level.
        tolerance: Tolerance,
    },
    /// One policy's result is lower or higher than another's.
    Compare(Comparison),
}

impl Claim {
    /// The columns of its `where`, and last the column that it judges.
    pub fn columns(&self) -> Vec<Column> {
        match self {
            Self::Theorem => Vec::new(),
            Self::Value { column, filter, .. }
            | Self::Trend { column, filter, .. }
            | Self::Compare(Comparison { column, filter, .. }) => {
                filter.0.iter().map(|condition| condition.0).chain([*column]).collect()
            }
        }
    }
}

/// The claim of a `compare` check.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The result that is compared.
    pub column: Column,
    /// The rows, among those of `policies`.
    pub filter: Filter,
    /// The policies that the claim is about. A name stands for each of a policy's values.
    pub policies: Vec<Policy>,
    /// The policies that each of those is compared with.
    pub others: Vec<Policy>,
    /// Which way the result moves from the other policy to this one.
    pub direction: Direction,
    /// The least difference, as a share of the other's value.
    pub by: f64,
}

/// The bounds of a `value` check. For `equals`, both are the same number.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The least value, or −∞.
    pub at_least: f64,
    /// The greatest value, or ∞.
    pub at_most: f64,
}

/// The slack that a spec gives a claim.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// As a share of the value.
    pub relative: Option<f64>,
    /// In the value's own unit.
    pub absolute: Option<f64>,
}

impl Tolerance {
    /// Whether the spec gives either slack.
    pub fn is_given(&self) -> bool {
        self.relative.or(self.absolute).is_some()
    }

    /// The slack around a value. The array holds the defaults. The absolute one applies unless the
    /// spec gives its own, and the relative one only if the spec gives no slack at all.
    pub fn around(&self, value: f64, [relative, absolute]: [f64; 2]) -> f64 {
        let relative = self.relative.unwrap_or(if self.is_given() { 0.0 } else { relative });
        let share = if value.is_finite() { relative * value.abs() } else { 0.0 };
        share.max(self.absolute.unwrap_or(absolute))
    }
}

/// The way that a number moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Direction {
    Increasing,
    Decreasing,
}

impl Direction {
    /// The numbers that lie at least `least` from 0 in this direction.
    pub fn beyond(self, least: f64) -> [f64; 2] {
        match self {
            Self::Increasing => [least, f64::INFINITY],
            Self::Decreasing => [f64::NEG_INFINITY, -least],
        }
    }
}
