//! Two-hop copying as a chain on (m, n), from which the delay and the copies of a timer follow.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use relaylab_model::harmonic::reciprocals;
use relaylab_model::{Halt, Network, Rule};

use super::grid::Grid;
use super::lanes::LANES;
use super::uniformized::Chain;
use super::window::Window;

/// A grid that copies to every relay.
pub(super) struct CopyingGrid<'a> {
    grid: Grid<'a>,
    /// The mean time so far during which the target was not reached.
    elapsed: f64,
    /// Whether its value was taken since the last step.
    was_valued: bool,
    /// For c copies, D(m, n) = (`to_target[c]` − `to_now[c + m]` + `unserved[m]`) × `per_group[c]`.
    to_target: Vec<f64>,
    to_now: Vec<f64>,
    unserved: Vec<f64>,
    per_group: Vec<f64>,
}

impl<'a> CopyingGrid<'a> {
    pub(super) fn new(network: &'a Network) -> Result<Self, Halt> {
        let grid = Grid::new(network, &Rule::ALWAYS, Window::start())?;
        let [to_target, to_now, unserved, per_group] = Default::default();
        Ok(Self { grid, elapsed: 0.0, was_valued: false, to_target, to_now, unserved, per_group })
    }

    fn extend_tables(&mut self) {
        let (network, window) = (self.grid.network, &self.grid.window);
        let (sources, needed, width) = (network.sources, network.needed(), window.width());
        for copies in self.per_group.len() as u64..width {
            self.to_target.push(reciprocals(sources..sources + copies + needed));
            self.per_group.push(1.0 / (sources + copies + network.destinations) as f64);
        }
        let (given, rows) = (
            self.to_now.len() as u64..width + window.end(),
            self.unserved.len() as u64..window.end().min(needed),
        );
        self.to_now.extend(given.map(|given| reciprocals(sources..sources + given)));
        self.unserved.extend(
            rows.map(|m| {
                reciprocals(network.destinations + 1 - needed..network.destinations + 1 - m)
            }),
        );
    }

    /// The means of D(m, n) and of the copies.
    #[inline(always)]
    fn means<S: Simd>(&self, simd: S) -> [f64; 2] {
        let window = &self.grid.window;
        let [mut delay, mut copies] = [f64x8::splat(simd, 0.0); 2];
        for (m, row) in
            (window.first as usize..).zip(&window.rows).filter(|(_, row)| !row.blocks.is_empty())
        {
            // Each row has its own sums, so that the processor can work on several rows at once.
            let [mut row_delay, mut row_copies] = [f64x8::splat(simd, 0.0); 2];
            let first = LANES * row.first;
            let mut count =
                f64x8::load_array(simd, std::array::from_fn(|lane| lane as f64)) + first as f64;
            for block in &row.blocks {
                row_copies += f64x8::load_array(simd, *block) * count;
                count += LANES as f64;
            }
            if let Some(&unserved) = self.unserved.get(m) {
                let [targets, nows, pers] =
                    [&self.to_target[first..], &self.to_now[first + m..], &self.per_group[first..]];
                let tables =
                    targets.as_chunks().0.iter().zip(nows.as_chunks().0).zip(pers.as_chunks().0);
                for (block, ((target, now), per)) in row.blocks.iter().zip(tables) {
                    let terms =
                        f64x8::load_array(simd, *target) - f64x8::load_array(simd, *now) + unserved;
                    row_delay +=
                        f64x8::load_array(simd, *block) * terms * f64x8::load_array(simd, *per);
                }
            }
            (delay, copies) = (delay + row_delay, copies + row_copies);
        }
        [delay.iter().sum(), copies.iter().sum()]
    }
}

impl Chain for CopyingGrid<'_> {
    fn rate(&self) -> f64 {
        self.grid.rate
    }

    fn step(&mut self) -> Result<usize, Halt> {
        let (window, needed) = (&self.grid.window, self.grid.network.needed());
        // The chance that the target is not yet reached. It is summed over the rows before the
        // target or found from those after it, whichever are fewer.
        let waiting = if window.end().saturating_sub(needed) < needed.saturating_sub(window.first) {
            1.0 - self.grid.left_out - window.mass(needed..window.end())
        } else {
            window.mass(window.first..needed)
        };
        self.elapsed += waiting / self.grid.rate;
        // A value goes over the same states as a step does.
        Ok(self.grid.step()? * (1 + usize::from(std::mem::take(&mut self.was_valued))))
    }

    fn value(&mut self) -> [f64; 2] {
        self.extend_tables();
        self.was_valued = true;
        let [delay, copies] = dispatch!(Level::new(), simd => self.means(simd));
        [self.elapsed + delay, copies]
    }

    fn is_settled(&self) -> bool {
        self.grid.window.is_all_at(self.grid.network.destinations, self.grid.network.empty_relays())
    }

    fn left_out(&self) -> f64 {
        self.grid.left_out
    }
}
