//! The co-states of the fluid control problem with classes, along the path of some timers.
//!
//! With x the holders in each group, the Hamiltonian is H = 1 + Σ p·x′. The co-states follow
//! p′ = −∂H/∂x backwards from the target. There each group of relays has p = γ, the groups of
//! destinations share one p, and H = 0. Copying to a class pays where its p is negative.

use relaylab_model::Halt;
use relaylab_model::classes::{ClassNetwork, MAX_GROUPS, PerClass, PerGroup};
use relaylab_model::path::Costate;

use super::flow::{Course, Flow};
use crate::fluid::leg::{Leg, Start};

/// The steps in which each leg is sampled.
const STEPS: usize = 100;

/// The co-states along each leg of a course, from the last leg back. Within a leg, time runs
/// backwards from its end.
pub(super) struct Backwards(Vec<Leg<MAX_GROUPS>>);

impl Backwards {
    /// The co-states at the time `back` before the target is reached.
    pub(super) fn before_target(&self, mut back: f64) -> PerGroup<f64> {
        let mut legs = &self.0[..];
        while legs.len() > 1 && back > legs[0].duration {
            (back, legs) = (back - legs[0].duration, &legs[1..]);
        }
        legs[0].after(back)
    }
}

impl Course {
    /// The legs from the last back. A leg so short that only rounding made it is skipped, since it
    /// would hide that a timer copies right up to the target.
    fn back(&self) -> impl Iterator<Item = &(Leg<MAX_GROUPS>, PerGroup<bool>)> {
        self.legs.iter().rev().filter(|(leg, _)| leg.duration > 1e-12 * self.end.time)
    }
}

impl Flow<'_> {
    /// γ in scaled time.
    pub(super) fn price(&self) -> f64 {
        self.network.totals().copy_cost * self.time_scale
    }

    /// Σ p·x′.
    fn flux(
        &self,
        hazards: &PerGroup<f64>,
        open: &PerGroup<bool>,
        costates: &PerGroup<f64>,
    ) -> f64 {
        let [takers, drift] = self.motion(hazards, open);
        (0..self.groups.len()).map(|at| costates[at] * takers[at] * drift[at]).sum()
    }

    /// ∂H/∂x.
    fn gradient(
        &self,
        hazards: &PerGroup<f64>,
        open: &PerGroup<bool>,
        p: &PerGroup<f64>,
    ) -> PerGroup<f64> {
        let [takers, mut gradient] = self.motion(hazards, open);
        gradient.iter_mut().zip(p).for_each(|(pressure, p)| *pressure *= -p);
        for (at, group) in self.groups.iter().enumerate() {
            let worth = p[at] * takers[at] / self.greatest_pressure;
            gradient
                .iter_mut()
                .zip(&group.from_holder)
                .for_each(|(sum, weight)| *sum += worth * weight);
        }
        gradient
    }

    /// Integrates the co-states from the target back to time 0.
    pub(super) fn backwards(&self, course: &Course) -> Result<Backwards, Halt> {
        let by_role = |destinations: f64, relays: f64| -> PerGroup<f64> {
            let of = |at: usize| {
                self.groups.get(at).map(|it| if it.is_relays { relays } else { destinations })
            };
            std::array::from_fn(|at| of(at).unwrap_or(0.0))
        };
        let (mut legs, mut ends) = (Vec::new(), None);
        for (leg, open) in course.back() {
            let state = *ends.get_or_insert_with(|| {
                let flux = |costates| self.flux(&leg.end().state, open, &costates);
                let copying = flux(by_role(0.0, self.price()));
                by_role(-(1.0 + copying) / flux(by_role(1.0, 0.0)), self.price())
            });
            let smallest = 1e-3 * state.iter().fold(0.0, |most: f64, p| most.max(p.abs()));
            let start =
                Start { time: 0.0, state, first_step: 1e-3 * leg.duration.min(1.0), smallest };
            let drift = |back, p| self.gradient(&leg.after(leg.duration - back), open, &p);
            let backwards = Leg::integrate(start, drift, |back, _| leg.duration - back)?;
            ends = Some(backwards.end().state);
            legs.push(backwards);
        }
        Ok(Backwards(legs))
    }
}

/// For each class with a relay to copy to: its index, and its co-state and the Hamiltonian from
/// time 0 to the target, if copying stops at these times.
pub fn costates(
    network: &ClassNetwork,
    stop_times: &PerClass<f64>,
) -> Result<Vec<(usize, Vec<Costate>)>, Halt> {
    let flow = Flow::new(network)?;
    let course = flow.course(&flow.timers(stop_times))?;
    let backwards = flow.backwards(&course)?;
    let of_group = |at: usize| {
        let mut samples = Vec::new();
        for ((leg, open), costates) in course.back().zip(&backwards.0) {
            samples.extend(costates.samples(STEPS).map(|(back, p)| Costate {
                t: (leg.end().time - back).max(0.0) / flow.time_scale,
                copying: open[at],
                p2: p[at] * network.totals().nodes() as f64 / flow.time_scale,
                hamiltonian: 1.0 + flow.flux(&leg.after(leg.duration - back), open, &p),
            }));
        }
        samples.reverse();
        samples
    };
    let mut found: Vec<_> =
        network.relay_groups().map(|(at, it)| (it.class, of_group(at))).collect();
    found.sort_by_key(|(class, _)| *class);
    Ok(found)
}
