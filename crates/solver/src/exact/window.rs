//! A distribution over the states (m, n) that stores only where the probability is.

use std::collections::VecDeque;
use std::ops::Range;

use super::lanes::{self, LANES};

/// A block at the window's edge is dropped if each of its states is below this probability.
const NEGLIGIBLE: f64 = 1e-18;

/// The probabilities of neighbouring counts of relay copies. Rows hold whole blocks, so that vector
/// code needs no loop for a remainder.
pub(super) type Block = [f64; LANES];

/// The probabilities at one m.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// The index of the first block.
    pub(super) first: usize,
    pub(super) blocks: Vec<Block>,
}

impl Row {
    /// The indices of its blocks.
    #[inline(always)]
    pub(super) fn span(&self) -> Range<usize> {
        self.first..self.first + self.blocks.len()
    }

    fn mass(&self) -> f64 {
        lanes::sum([self.blocks.as_flattened()], |[chance]| chance)
    }

    /// Widens the row until it holds these blocks.
    #[inline(always)]
    pub(super) fn cover(&mut self, span: &Range<usize>) {
        if !span.is_empty() && (span.start < self.first || span.end > self.span().end) {
            self.widen(span);
        }
    }

    #[cold]
    fn widen(&mut self, span: &Range<usize>) {
        if self.blocks.is_empty() {
            self.first = span.start;
        }
        let below = self.first.saturating_sub(span.start);
        self.blocks.splice(..0, std::iter::repeat_n([0.0; LANES], below));
        self.first -= below;
        self.blocks.resize(self.blocks.len().max(span.end - self.first), [0.0; LANES]);
    }

    /// Drops the negligible ends, and returns what they held.
    fn trim(&mut self) -> f64 {
        let matters = |block: &Block| block.iter().any(|&chance| chance >= NEGLIGIBLE);
        let end = self.blocks.iter().rposition(matters).map_or(0, |last| last + 1);
        let start = self.blocks[..end].iter().position(matters).unwrap_or(0);
        let above: f64 = self.blocks.drain(end..).flatten().sum();
        self.first += start;
        above + self.blocks.drain(..start).flatten().sum::<f64>()
    }
}

/// The rows that hold probability.
#[derive(Clone, Default)]
pub(super) struct Window {
    /// The m of the first row.
    pub(super) first: u64,
    pub(super) rows: VecDeque<Row>,
}

impl Window {
    /// All the probability at the state of time 0.
    pub(super) fn start() -> Self {
        let block = std::array::from_fn(|copies| f64::from(u8::from(copies == 0)));
        Self { first: 0, rows: [Row { first: 0, blocks: vec![block] }].into() }
    }

    /// One more than the greatest m.
    pub(super) fn end(&self) -> u64 {
        self.first + self.rows.len() as u64
    }

    /// One more than the greatest count of relay copies.
    pub(super) fn width(&self) -> u64 {
        (LANES * self.rows.iter().map(|row| row.span().end).max().unwrap_or(0)) as u64
    }

    /// The probability that m lies in a range.
    pub(super) fn mass(&self, served: Range<u64>) -> f64 {
        let rows = (self.first..).zip(&self.rows).filter(|(m, _)| served.contains(m));
        rows.map(|(_, row)| row.mass()).sum()
    }

    /// Each m with its probability.
    pub(super) fn destinations(&self) -> impl Iterator<Item = (u64, f64)> {
        (self.first..).zip(self.rows.iter().map(Row::mass))
    }

    /// Whether every state but the one with this m and these relay copies has negligible
    /// probability.
    pub(super) fn is_all_at(&self, m: u64, copies: u64) -> bool {
        let others = |row: &Row| {
            (LANES * row.first..copies as usize)
                .zip(row.blocks.as_flattened())
                .all(|(_, &chance)| chance < NEGLIGIBLE)
        };
        self.first == m && self.rows.iter().all(others)
    }

    /// Adds a multiple of a window that starts at no smaller m.
    pub(super) fn add(&mut self, other: &Self, weight: f64) {
        if self.rows.is_empty() {
            self.first = other.first;
        }
        let skipped = (other.first - self.first) as usize;
        self.rows.resize(self.rows.len().max(skipped + other.rows.len()), Row::default());
        for (row, more) in self
            .rows
            .iter_mut()
            .skip(skipped)
            .zip(&other.rows)
            .filter(|(_, more)| !more.blocks.is_empty())
        {
            row.cover(&more.span());
            let chances = row.blocks[more.first - row.first..].as_flattened_mut();
            chances
                .iter_mut()
                .zip(more.blocks.as_flattened())
                .for_each(|(chance, more)| *chance += weight * more);
        }
    }

    /// Drops the negligible edges, and returns what they held.
    pub(super) fn trim(&mut self) -> f64 {
        let dropped = self.rows.iter_mut().map(Row::trim).sum();
        while self.rows.pop_back_if(|row| row.blocks.is_empty()).is_some() {}
        while self.rows.pop_front_if(|row| row.blocks.is_empty()).is_some() {
            self.first += 1;
        }
        dropped
    }
}
