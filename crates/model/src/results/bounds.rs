//! Which results are only bounds, because the horizon cut replicates short.
//!
//! A replicate that misses counts its delay up to the horizon, which flatters a policy that gives
//! up. Such a number is never shown bare.

use std::collections::BTreeSet;

use super::{Column, Measure, Results, Row};
use crate::policy::Method;
use crate::scenario::Contacts;

/// The share of the replicates that reached the target.
pub const REACHED: Column = Column::Measure(Measure::Reached);

/// How a number relates to the true value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// The true value is at least this.
    Lower,
    /// It is at most this.
    Upper,
    /// A gap between two lower bounds.
    Unsigned,
}

impl Bound {
    /// What stands before the number.
    pub fn sign(self) -> char {
        match self {
            Self::Lower => '≥',
            Self::Upper => '≤',
            Self::Unsigned => '†',
        }
    }

    /// What the sign means, for a note.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Lower => "marks a lower bound: the horizon cut some replicates short.",
            Self::Upper => "marks an upper bound: the baseline did not always reach the target.",
            Self::Unsigned => "marks a gap between two lower bounds, which may be off either way.",
        }
    }
}

/// Which numbers are less than they seem.
#[derive(Debug)]
pub struct Bounds {
    /// The points and methods at which the baseline missed the target.
    cut_off: BTreeSet<(usize, Method)>,
    /// Those at which its delay has a heavy tail.
    heavy: BTreeSet<(usize, Method)>,
}

impl Bounds {
    /// Finds them in finished results.
    pub fn new(results: &Results) -> Self {
        let baselines = |has: fn(&Row) -> bool| {
            let rows = results.rows.iter().filter(|row| has(row) && is_baseline(row));
            rows.map(|row| (row.point, row.request.method)).collect()
        };
        Self { cut_off: baselines(Row::is_cut_off), heavy: baselines(Row::has_heavy_tail) }
    }

    /// Whether a cell is an estimate whose standard error cannot be trusted.
    pub fn is_rough(&self, row: &Row, column: Column) -> bool {
        match column {
            Column::Measure(Measure::Delay | Measure::DelaySd | Measure::Cost) => {
                row.has_heavy_tail()
            }
            Column::Measure(Measure::CostGap | Measure::ScaledGap) => {
                !is_baseline(row)
                    && (row.has_heavy_tail()
                        || self.heavy.contains(&(row.point, row.request.method)))
            }
            _ => false,
        }
    }

    /// How a cell relates to the true value, if it is not that value itself.
    pub fn of(&self, row: &Row, column: Column) -> Option<Bound> {
        match column {
            Column::Measure(Measure::Delay | Measure::Cost) => {
                row.is_cut_off().then_some(Bound::Lower)
            }
            // The replicates that missed are the slowest, so the quantiles below them are right.
            Column::Measure(Measure::Quantile(level)) => {
                row.get(REACHED).number().filter(|&reached| reached < level).map(|_| Bound::Lower)
            }
            Column::Measure(Measure::CostGap | Measure::ScaledGap) => {
                match (row.is_cut_off(), self.cut_off.contains(&(row.point, row.request.method))) {
                    (false, false) => None,
                    (true, false) => Some(Bound::Lower),
                    (false, true) => Some(Bound::Upper),
                    (true, true) => Some(Bound::Unsigned),
                }
            }
            Column::Measure(Measure::OnTime) if row.is_cut_off() => {
                ends_early(row).then_some(Bound::Lower)
            }
            Column::Measure(Measure::Delivered) => ends_early(row).then_some(Bound::Lower),
            _ => None,
        }
    }
}

/// Whether a row replays a trace whose horizon comes before the deadline.
fn ends_early(row: &Row) -> bool {
    let scenario = &row.request.scenario;
    let is_short = matches!((&scenario.contacts, scenario.deadline), (Some(Contacts::Trace(replay)), Some(deadline)) if replay.horizon < deadline);
    is_short && row.request.method == Method::Replay
}

/// A row whose gap is exactly 0 is the baseline, or did just what the baseline did.
fn is_baseline(row: &Row) -> bool {
    let gaps = [Measure::CostGap, Measure::ScaledGap];
    gaps.iter().any(|&gap| row.get(Column::Measure(gap)).number() == Some(0.0))
}
