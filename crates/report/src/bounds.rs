//! Which results are only bounds, because replicates missed the target.
//!
//! A replicate that misses counts its delay up to the horizon, which flatters a policy that gives
//! up. Such a number is never shown bare.

use std::collections::BTreeSet;

use relaylab_model::Method;
use relaylab_model::results::{Column, Measure, Results, Row};

pub(crate) const REACHED: Column = Column::Measure(Measure::Reached);

/// How a number relates to the true value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bound {
    Lower,
    Upper,
    /// A gap between two lower bounds.
    Unsigned,
}

impl Bound {
    pub(crate) fn sign(self) -> char {
        match self {
            Self::Lower => '≥',
            Self::Upper => '≤',
            Self::Unsigned => '†',
        }
    }

    pub(crate) fn latex(self) -> &'static str {
        match self {
            Self::Lower => r"\ge",
            Self::Upper => r"\le",
            Self::Unsigned => r"\dagger",
        }
    }

    /// What the sign means, for a note.
    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Lower => "marks a lower bound: not every replicate reached the target.",
            Self::Upper => "marks an upper bound: the baseline did not always reach the target.",
            Self::Unsigned => "marks a gap between two lower bounds, which may be off either way.",
        }
    }
}

/// The points and methods at which the baseline missed the target.
#[derive(Debug)]
pub(crate) struct Bounds(BTreeSet<(usize, Method)>);

impl Bounds {
    pub(crate) fn new(results: &Results) -> Self {
        let cut = results.rows.iter().filter(|row| row.is_cut_off() && is_baseline(row));
        Self(cut.map(|row| (row.point, row.request.method)).collect())
    }

    pub(crate) fn of(&self, row: &Row, column: Column) -> Option<Bound> {
        match column {
            Column::Measure(Measure::Delay | Measure::Cost) => {
                row.is_cut_off().then_some(Bound::Lower)
            }
            // The replicates that missed are the slowest, so the quantiles below them are right.
            Column::Measure(Measure::Quantile(level)) => {
                row.get(REACHED).number().filter(|&reached| reached < level).map(|_| Bound::Lower)
            }
            Column::Measure(Measure::CostGap | Measure::ScaledGap) => {
                match (row.is_cut_off(), self.0.contains(&(row.point, row.request.method))) {
                    (false, false) => None,
                    (true, false) => Some(Bound::Lower),
                    (false, true) => Some(Bound::Upper),
                    (true, true) => Some(Bound::Unsigned),
                }
            }
            _ => None,
        }
    }
}

/// A row whose gap is exactly 0 is the baseline, or did just what the baseline did.
fn is_baseline(row: &Row) -> bool {
    let gaps = [Measure::CostGap, Measure::ScaledGap];
    gaps.iter().any(|&gap| row.get(Column::Measure(gap)).number() == Some(0.0))
}
