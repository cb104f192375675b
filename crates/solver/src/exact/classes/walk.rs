//! A distribution followed through time, by uniformization.
//!
//! The chain is made to take steps at a constant rate, some of them idle. The distribution at a
//! time is then a Poisson mixture of those after each step.

use relaylab_model::classes::PerGroup;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Pace};

use super::distribution::Distribution;
use super::gate::Gate;
use super::lattice::{Lattice, Row};
use crate::exact::lanes::{self, with_widest_vectors};
use crate::exact::poisson;
use crate::exact::rates::MOST_STEPS;

/// What is recorded of the distribution before each step.
#[derive(Clone, Copy, Default)]
pub(super) struct StepTotals {
    /// The chance that the target is not yet reached, and the chance that it is.
    pub(super) waiting: f64,
    pub(super) reached: f64,
    /// The mean of m.
    pub(super) served: f64,
    /// Whether any probability moves.
    pub(super) moves: bool,
}

/// Moves distributions through time, and adds up the probability that it drops on the way.
pub(super) struct Walk<'a> {
    pub(super) lattice: &'a Lattice<'a>,
    pub(super) pace: Pace<'a>,
    /// A state at the end of a row is dropped below this probability.
    pub(super) negligible: f64,
    pub(super) left_out: f64,
}

impl Walk<'_> {
    /// An upper bound on the total rate of jumps out of any state that can be reached from `from`.
    /// The uniformized chain takes its steps at this rate.
    pub(super) fn greatest_rate(&self, from: &Distribution, gate: &Gate) -> f64 {
        let (lattice, mut most) = (self.lattice, from.greatest(self.lattice));
        let open: Vec<usize> = self.open_groups(gate).collect();
        open.iter().for_each(|&at| most[at] = lattice.groups[at].size as f64);
        let can_follow = |row: &Row| row.holders.iter().zip(&most).all(|(own, most)| own <= most);
        let peak = |row: Row| {
            let total = |place| open.iter().map(|&at| row.rate(at).at(place)).sum::<f64>();
            // Along a row the total is a parabola, which three of its values give.
            let (last, [low, middle, high]) = (
                most[lattice.inner],
                [0.0, 0.5, 1.0].map(|part| total(part * most[lattice.inner])),
            );
            let bend = 2.0 * middle - low - high;
            let top = if bend > 0.0 { 0.5 + (high - low) / (4.0 * bend) } else { 0.0 };
            total(top.clamp(0.0, 1.0) * last).max(high)
        };
        let rows = (0..lattice.rows).map(|index| lattice.row(index));
        rows.filter(can_follow).map(peak).fold(0.0, f64::max)
    }

    fn open_groups(&self, gate: &Gate) -> impl Iterator<Item = usize> {
        let groups = self.lattice.groups.iter().enumerate();
        groups.filter(|(_, it)| !it.is_relays || gate.may_copy(it.class)).map(|(at, _)| at)
    }

    /// Takes the step with this number, of a chain that takes `rate` steps in a unit of time.
    pub(super) fn step(
        &mut self,
        now: &mut Distribution,
        gate: &mut Gate,
        (number, rate): (usize, f64),
        done: f64,
    ) -> Result<StepTotals, Halt> {
        if number == MOST_STEPS {
            return Err(Unsupported::TooManySteps.into());
        }
        self.pace.keep();
        let open: Vec<usize> = self.open_groups(gate).collect();
        with_widest_vectors(
            #[inline(always)]
            || self.spread(now, gate, &open, 1.0 / rate, done),
        )
    }

    /// Moves probability into the `open` groups, at their rates times `length`.
    #[inline(always)]
    pub(super) fn spread(
        &mut self,
        now: &mut Distribution,
        gate: &mut Gate,
        open: &[usize],
        length: f64,
        done: f64,
    ) -> Result<StepTotals, Halt> {
        let (lattice, mut recorded) = (self.lattice, StepTotals::default());
        let places: Vec<f64> = (0..lattice.width as u32).map(f64::from).collect();
        let [mut before, mut moved] = [(); 2].map(|()| vec![0.0; lattice.width]);
        // The steps of work for one group in eight states.
        let per_eight = 9 + 4 * gate.steps();
        // Probability only moves to later rows. Doing those first keeps it from moving twice in one
        // step.
        for index in (0..lattice.rows).rev() {
            let (rows, later) = now.0.split_at_mut(index + 1);
            let band = &mut rows[index];
            if band.values.is_empty() {
                continue;
            }
            self.left_out += band.trim(self.negligible);
            let span = band.span();
            if span.is_empty() {
                continue;
            }
            let (row, places) = (lattice.row(index), &places[span.clone()]);
            let (before, moved) = (&mut before[..span.len()], &mut moved[..span.len()]);
            before.copy_from_slice(&band.values[span.clone()]);
            recorded.add(&row, span.start, before, places);
            for &at in open {
                let (group, rate) = (&lattice.groups[at], row.rate(at));
                if rate.takers[0] <= rate.takers[1] * places[0] {
                    continue;
                }
                for ((moved, before), &place) in moved.iter_mut().zip(&*before).zip(places) {
                    *moved = before * (rate.at(place) * length);
                }
                if group.is_relays && !matches!(gate, Gate::Open(_)) {
                    for (place, moved) in span.clone().zip(&mut *moved).filter(|it| *it.1 != 0.0) {
                        *moved *= gate.chance(&row, place, group.class)?;
                    }
                    if moved.iter().all(|&moved| moved == 0.0) {
                        continue;
                    }
                }
                recorded.moves = true;
                let own = band.values[span.clone()].iter_mut();
                own.zip(&*moved).for_each(|(own, moved)| *own -= moved);
                let next = match at == lattice.inner {
                    true => band.cover(span.start + 1..lattice.width.min(span.end + 1)),
                    false => later[lattice.strides[at] - 1].cover(span.clone()),
                };
                next.iter_mut().zip(&*moved).for_each(|(next, moved)| *next += moved);
            }
            self.pace.advance((36 + per_eight * span.len() / 8) * open.len(), done)?;
        }
        self.pace.advance(500 + 2 * lattice.rows + lattice.width, done)?;
        Ok(recorded)
    }

    /// Moves a distribution on by `duration`. It returns the rate of the steps, and the totals
    /// before each step. If the distribution stops changing, the last totals stand for all later
    /// steps.
    pub(super) fn advance(
        &mut self,
        now: &mut Distribution,
        gate: &mut Gate,
        duration: f64,
    ) -> Result<(f64, Vec<StepTotals>), Halt> {
        let rate = self.greatest_rate(now, gate);
        let steps = rate * duration;
        let (first, last) = (poisson::first(steps), poisson::last(steps));
        let (mut mixture, mut history) = (Distribution::empty(self.lattice), Vec::new());
        let (mut weights, mut unused) = (None, 1.0);
        for number in 0..=last {
            if let Some(at) = number.checked_sub(first) {
                let weight = weights.get_or_insert_with(|| poisson::weights(steps))[at];
                with_widest_vectors(
                    #[inline(always)]
                    || mixture.add(now, weight),
                );
                unused -= weight;
            }
            let recorded = self.step(now, gate, (number, rate), number as f64 / last as f64)?;
            history.push(recorded);
            if !recorded.moves {
                mixture.add(now, f64::max(unused, 0.0));
                break;
            }
        }
        *now = mixture;
        self.left_out += poisson::LEFT_OUT;
        Ok((rate, history))
    }
}

impl StepTotals {
    /// Adds the probabilities of a row's places from `first` on.
    #[inline(always)]
    fn add(&mut self, row: &Row, first: usize, chances: &[f64], places: &[f64]) {
        let parts =
            chances.split_at(row.places_before_target().saturating_sub(first).min(chances.len()));
        let (waiting, reached) = (lanes::sum([parts.0], |[p]| p), lanes::sum([parts.1], |[p]| p));
        self.waiting += waiting;
        self.reached += reached;
        self.served += (waiting + reached) * row.totals(0).m as f64;
        if row.counts_destinations() {
            self.served += lanes::sum([chances, places], |[chance, place]| chance * place);
        }
    }
}

/// The mean time before the target within a stretch of time, from what [`Walk::advance`] returned.
pub(super) fn time_waiting((rate, history): &(f64, Vec<StepTotals>), duration: f64) -> f64 {
    let (steps, mut sum) = (rate * duration, 0.0);
    let sure = poisson::first(steps).min(history.len());
    if sure < history.len() {
        // The chain gets past a step before the stretch ends if the Poisson count of steps exceeds
        // that step's number.
        let mut above = 0.0;
        for (at, weight) in poisson::weights(steps).into_iter().enumerate().rev() {
            sum += history.get(sure + at).map_or(0.0, |recorded| above * recorded.waiting);
            above += weight;
        }
    }
    history[..sure].iter().fold(sum, |sum, recorded| sum + recorded.waiting) / rate
}

/// The sum of the values of the groups of relays.
pub(super) fn over_relays(lattice: &Lattice, values: &PerGroup<f64>) -> f64 {
    lattice.network.relay_groups().map(|(at, _)| values[at]).sum()
}
