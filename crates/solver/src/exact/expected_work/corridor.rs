//! The states that hold probability at one time or another, under a rule on the state.
//!
//! They lie between two paths: one whose relays are early and whose destinations are late, and one
//! the other way round.

use relaylab_model::{Network, Rule};

use crate::sketch::luck::EDGE;
use crate::sketch::{Luck, Sketch};

/// The luck of the two paths. Each has it twice over, so each count gets less than at an edge.
pub(super) const SIDES: [[Luck; 2]; 2] = [[-0.6 * EDGE, 0.6 * EDGE], [0.6 * EDGE, -0.6 * EDGE]];

/// A point of a path, with the area below the path up to there: the sum of n over the rows.
#[derive(Clone, Copy, Default)]
struct Point {
    m: f64,
    n: f64,
    area: f64,
}

/// A path as n against m. Its last point closes the row m = M.
struct Side(Vec<Point>);

impl Side {
    fn push(&mut self, m: f64, n: f64) {
        let last = self.0.last().copied().unwrap_or_default();
        self.0.push(Point { m, n, area: last.area + (m - last.m) * n.midpoint(last.n) });
    }

    /// The point at which it gets to a row.
    fn at(&self, m: f64) -> Point {
        let next = self.0.partition_point(|point| point.m < m).min(self.0.len() - 1);
        let (from, to) = (self.0[next.saturating_sub(1)], self.0[next]);
        if to.m == from.m {
            return to;
        }
        let n = from.n + (to.n - from.n) * (m - from.m) / (to.m - from.m);
        Point { m, n, area: from.area + (m - from.m) * n.midpoint(from.n) }
    }
}

pub(super) struct Corridor {
    /// The side with the most relays, and that with the fewest.
    sides: [Side; 2],
    sources: f64,
}

impl Corridor {
    pub(super) fn new(network: &Network, rule: &Rule) -> Self {
        let mut sides = [Side(Vec::new()), Side(Vec::new())];
        for moment in Sketch::new(network, rule, SIDES) {
            for (side, path) in sides.iter_mut().zip(moment.paths) {
                side.push(path.counts.m, path.counts.n);
            }
        }
        // In the last row, the lower side stays where it came in.
        let (last_row, beyond) = (network.destinations as f64, network.destinations as f64 + 1.0);
        let ends = [sides[0].at(beyond).n, sides[1].at(last_row).n];
        for (side, n) in sides.iter_mut().zip(ends) {
            side.push(last_row, n);
            side.push(beyond, n);
        }
        Self { sides, sources: network.sources as f64 }
    }

    /// The states whose m is at least `from` and below `to`.
    pub(super) fn states(&self, from: f64, to: f64) -> f64 {
        let [upper, lower] =
            self.sides.each_ref().map(|side| side.at(to).area - side.at(from).area);
        (upper - lower).abs() + (to - from)
    }

    /// The anti-diagonals that have a state in the first so many rows.
    pub(super) fn diagonals(&self, rows: f64) -> f64 {
        rows + self.sides[0].at(rows).n - self.sources
    }
}
