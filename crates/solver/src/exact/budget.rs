//! The most that any policy can deliver by a deadline, within a budget of mean copies.
//!
//! At a price θ per copy, the best value of (share delivered − θ × copies) solves backward
//! equations over time and state. The constrained problem is a linear programme, so by duality its
//! optimum is the least of that value plus θ × budget.

use relaylab_model::{Halt, Network, Pace, Watch};

use super::rates;
use crate::brent;

/// About how many prices the search for the best one tries.
const USUAL_PRICES: f64 = 25.0;
const STEPS_PER_STATE: usize = 8;

/// The backward equations at one price. States are laid out by m, then by relay copies.
struct Equations<'a> {
    network: &'a Network,
    width: usize,
    price: f64,
}

impl Equations<'_> {
    /// V′ = a·(V(m+1, n) − V) + b·max(0, V(m, n+1) − V − θ), as a function of the time left. Here a
    /// and b are the rates of meeting a destination and an empty relay. The row m = M never
    /// changes.
    fn drift(&self, values: &[f64], drift: &mut [f64]) {
        let rows = values.chunks_exact(self.width);
        for (m, (drift, (row, next))) in
            drift.chunks_exact_mut(self.width).zip(rows.clone().zip(rows.skip(1))).enumerate()
        {
            let (m, sources) = (m as f64, self.network.sources as f64);
            for (copies, (drift, (here, served))) in
                (0u32..).zip(drift.iter_mut().zip(row.iter().zip(next)))
            {
                *drift = self.network.destination_pairs(m, sources + f64::from(copies))
                    * (served - here);
            }
            for (copies, (drift, (here, copied))) in
                (0u32..).zip(drift.iter_mut().zip(row.iter().zip(&row[1..])))
            {
                *drift += self.network.relay_pairs(m, sources + f64::from(copies))
                    * (copied - here - self.price).max(0.0);
            }
        }
    }
}

/// The greatest mean share of the destinations that can be served by `deadline`, with at most
/// `budget` relay copies on average. It is good to about 1e-7.
pub fn most_delivered(
    network: &Network,
    budget: f64,
    deadline: f64,
    watch: Watch,
) -> Result<f64, Halt> {
    let width = network.empty_relays() as usize + 1;
    let shares = (0..=network.destinations).map(|m| m as f64 / network.destinations as f64);
    let at_deadline: Vec<f64> =
        shares.flat_map(|share| std::iter::repeat_n(share, width)).collect();
    let (steps, time) = rates::budget_steps(network, deadline);
    let step = time / steps;

    let (mut pace, mut done) = (Pace::new(watch), 0.0);
    let mut bound = |price: f64| {
        let equations = Equations { network, width, price };
        let mut values = at_deadline.clone();
        let (mut trial, mut total, mut drift) =
            (values.clone(), values.clone(), vec![0.0; values.len()]);
        for _ in 0..steps as u64 {
            // The classical Runge–Kutta step: each stage's weight, and how far the next one looks.
            for (weight, ahead) in
                [(1.0 / 6.0, 0.5), (1.0 / 3.0, 0.5), (1.0 / 3.0, 1.0), (1.0 / 6.0, 0.0)]
            {
                equations.drift(&trial, &mut drift);
                for ((trial, total), (value, drift)) in
                    trial.iter_mut().zip(&mut total).zip(values.iter().zip(&drift))
                {
                    *total += weight * step * drift;
                    *trial = value + ahead * step * drift;
                }
            }
            values.copy_from_slice(&total);
            trial.copy_from_slice(&total);
            done += 1.0 / (steps * USUAL_PRICES);
            pace.advance(40 + STEPS_PER_STATE * values.len(), done)?;
        }
        Ok::<_, Halt>(values[0] + price * budget)
    };

    // The best price is at most 1, since no copy can raise the share delivered by more than that.
    // Nor can price × budget exceed the gap between copying freely and not copying at all.
    let (free, dear) = (bound(0.0)?, bound(1.0)?);
    let highest = ((free - (dear - budget)) / budget).min(1.0);
    if budget == 0.0 || highest <= 0.0 || budget >= network.empty_relays() as f64 {
        return Ok(free.min(dear));
    }
    // The bound's slope is at most N − N0 in size, so this places its least value within 1e-8.
    let (_, least) = brent::minimum(bound, [0.0, highest], 1e-8 / width as f64)?;
    Ok(least.min(free))
}
