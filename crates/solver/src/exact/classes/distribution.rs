//! A distribution over the states that stores only where the probability is.

use std::ops::Range;

use relaylab_model::classes::{MAX_GROUPS, PerGroup};

use super::lattice::Lattice;

/// The values of one row, by place. Those before `first` are 0.
#[derive(Clone, Default)]
pub(super) struct Band<T> {
    first: usize,
    pub(super) values: Vec<T>,
}

impl<T: Copy + Default> Band<T> {
    /// The places that may hold something.
    #[inline(always)]
    pub(super) fn span(&self) -> Range<usize> {
        self.first..self.values.len()
    }

    /// Widens the band until it holds these places, and returns their values.
    #[inline(always)]
    pub(super) fn cover(&mut self, span: Range<usize>) -> &mut [T] {
        self.first = if self.values.is_empty() { span.start } else { self.first.min(span.start) };
        if self.values.len() < span.end {
            self.values.resize(span.end, T::default());
        }
        &mut self.values[span]
    }
}

impl Band<f64> {
    /// Drops the values at both ends that are smaller than `negligible`, and returns their total
    /// size.
    #[inline(always)]
    pub(super) fn trim(&mut self, negligible: f64) -> f64 {
        let mut dropped = 0.0;
        while self.values.len() > self.first
            && let Some(value) = self.values.pop_if(|value| value.abs() < negligible)
        {
            dropped += value.abs();
        }
        if self.span().is_empty() {
            *self = Self::default();
        }
        while let Some(value) = self.values.get_mut(self.first).filter(|it| it.abs() < negligible) {
            dropped += std::mem::take(value).abs();
            self.first += 1;
        }
        dropped
    }
}

/// The probability of each state, with one band for each row. It can also hold the difference of
/// two distributions, so a value may be negative.
#[derive(Clone)]
pub(super) struct Distribution(pub(super) Vec<Band<f64>>);

impl Distribution {
    pub(super) fn empty(lattice: &Lattice) -> Self {
        Self(vec![Band::default(); lattice.rows])
    }

    /// All the probability at the state of time 0.
    pub(super) fn start(lattice: &Lattice) -> Self {
        let mut start = Self::empty(lattice);
        start.0[0].cover(0..1)[0] = 1.0;
        start
    }

    /// The rows that hold something, each with its index.
    pub(super) fn bands(&self) -> impl Iterator<Item = (usize, &Band<f64>)> {
        self.0.iter().enumerate().filter(|(_, band)| !band.values.is_empty())
    }

    /// Adds `weight` times another distribution.
    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self, weight: f64) {
        for (index, band) in other.bands() {
            let own = self.0[index].cover(band.span()).iter_mut();
            own.zip(&band.values[band.span()]).for_each(|(own, more)| *own += weight * more);
        }
    }

    /// The mean holders in each group.
    pub(super) fn means(&self, lattice: &Lattice) -> PerGroup<f64> {
        let mut means = [0.0; MAX_GROUPS];
        for (index, band) in self.bands() {
            let (row, mass) = (lattice.row(index), band.values[band.span()].iter().sum::<f64>());
            means.iter_mut().zip(row.holders).for_each(|(mean, holders)| *mean += mass * holders);
            means[lattice.inner] += band.span().map(|at| at as f64 * band.values[at]).sum::<f64>();
        }
        means
    }

    /// The most holders that each group has in any stored state.
    pub(super) fn greatest(&self, lattice: &Lattice) -> PerGroup<f64> {
        self.bands().fold([0.0; MAX_GROUPS], |most, (index, band)| {
            let mut holders = lattice.row(index).holders;
            holders[lattice.inner] = (band.values.len() - 1) as f64;
            std::array::from_fn(|group| holders[group].max(most[group]))
        })
    }
}
