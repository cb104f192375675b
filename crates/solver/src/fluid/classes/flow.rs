//! The ODE of a network with classes, and the paths that it takes.
//!
//! The variable of a group is its hazard h = −ln(the share of its nodes that are empty). While the
//! group may be given the packet, h′ is its pressure: the rate at which one of its empty nodes
//! meets a holder that may copy to it. Time is scaled so that no pressure exceeds 1.

use relaylab_model::Halt;
use relaylab_model::classes::{ClassNetwork, Group, MAX_GROUPS, PerClass, PerGroup};
use relaylab_model::watch::Unsupported;

use crate::fluid::leg::{Leg, Start};

pub(super) struct Flow<'a> {
    pub(super) network: &'a ClassNetwork,
    pub(super) groups: &'a [Group],
    /// The greatest pressure that there can be.
    pub(super) greatest_pressure: f64,
    /// The scaled time that passes in one unit of the network's time.
    pub(super) time_scale: f64,
}

/// When copying to relays stops.
pub(super) enum Stop {
    /// At a scaled time for each class.
    AtTimes(PerClass<f64>),
    AtCopies(f64),
    Never,
}

/// A path in legs, each with the groups that may be given the packet along it.
pub(super) struct Course {
    pub(super) legs: Vec<(Leg<MAX_GROUPS>, PerGroup<bool>)>,
    pub(super) end: Start<MAX_GROUPS>,
}

/// A function of the time and the hazards that is positive until something happens.
type Event<'a> = &'a dyn Fn(f64, &PerGroup<f64>) -> f64;

impl<'a> Flow<'a> {
    pub(super) fn new(network: &'a ClassNetwork) -> Result<Self, Halt> {
        if network.totals().target == 1.0 {
            return Err(Unsupported::TargetOfOne.into());
        }
        let groups = network.groups();
        let everyone: Vec<f64> = groups.iter().map(|group| group.size as f64).collect();
        let greatest = groups.iter().map(|group| group.pressure(&everyone)).fold(0.0, f64::max);
        Ok(Self {
            network,
            groups,
            greatest_pressure: greatest,
            time_scale: greatest * network.totals().meeting_rate,
        })
    }

    pub(super) fn timers(&self, times: &PerClass<f64>) -> Stop {
        Stop::AtTimes(times.map(|time| time * self.time_scale))
    }

    fn each(&self, value: impl Fn(usize, &Group) -> f64) -> PerGroup<f64> {
        let mut values = [0.0; MAX_GROUPS];
        self.groups.iter().enumerate().for_each(|(at, group)| values[at] = value(at, group));
        values
    }

    pub(super) fn holders(&self, hazards: &PerGroup<f64>) -> PerGroup<f64> {
        self.each(|at, group| -(group.size as f64) * libm::expm1(-hazards[at]))
    }

    /// The empty nodes that may be given the packet, and the rate of change of each hazard.
    pub(super) fn motion(
        &self,
        hazards: &PerGroup<f64>,
        open: &PerGroup<bool>,
    ) -> [PerGroup<f64>; 2] {
        let [mut holders, mut takers] = [[0.0; MAX_GROUPS]; 2];
        for (at, group) in self.groups.iter().enumerate() {
            // The smaller share is computed directly and the other from it, so that neither loses
            // digits.
            let (held, empty) = if hazards[at] < 1.0 {
                let held = -libm::expm1(-hazards[at]);
                (held, 1.0 - held)
            } else {
                let empty = libm::exp(-hazards[at]);
                (1.0 - empty, empty)
            };
            holders[at] = group.size as f64 * held;
            takers[at] = if open[at] { group.size as f64 * empty } else { 0.0 };
        }
        let holders = &holders[..self.groups.len()];
        [
            takers,
            self.each(
                |at, it| if open[at] { it.pressure(holders) / self.greatest_pressure } else { 0.0 },
            ),
        ]
    }

    pub(super) fn copies(&self, hazards: &PerGroup<f64>) -> f64 {
        let holders = self.holders(hazards);
        self.network.relay_groups().map(|(at, _)| holders[at]).sum()
    }

    /// How many more destinations the target needs. A small target is compared with those served,
    /// and a large one with those not served, so that the subtraction loses no digits.
    fn to_go(&self, hazards: &PerGroup<f64>) -> f64 {
        let totals = self.network.totals();
        let (target, all) = (totals.target, totals.destinations as f64);
        let groups = self.groups.iter().zip(hazards).filter(|(group, _)| !group.is_relays);
        let sum = |of: fn(f64) -> f64| groups.map(|(it, h)| it.size as f64 * of(-h)).sum::<f64>();
        if target < 0.5 {
            target * all + sum(libm::expm1)
        } else {
            sum(libm::exp) - (1.0 - target) * all
        }
    }

    /// The path from time 0 to the target.
    pub(super) fn course(&self, stop: &Stop) -> Result<Course, Halt> {
        let weakest = self.groups.iter().map(|group| group.from_sources).fold(f64::MAX, f64::min);
        let smallest = 1e-3 * weakest / self.greatest_pressure;
        let start = Start { time: 0.0, state: [0.0; MAX_GROUPS], first_step: 1e-3, smallest };
        self.follow(start, stop, Some(&|_, hazards| self.to_go(hazards)))
    }

    /// The path from a start until an event, or with no event until copying has stopped.
    pub(super) fn follow(
        &self,
        start: Start<MAX_GROUPS>,
        stop: &Stop,
        until: Option<Event>,
    ) -> Result<Course, Halt> {
        let mut course = Course { legs: Vec::new(), end: start };
        let mut open = [true; MAX_GROUPS];
        // `left` is the time or the copies that a group has left. A leg ends when that is 0 for any
        // group.
        let left = |group: &Group, time: f64, hazards: &PerGroup<f64>| match stop {
            Stop::AtTimes(times) => times[group.class] - time,
            Stop::AtCopies(most) => most - self.copies(hazards),
            Stop::Never => f64::MAX,
        };
        loop {
            let copied: Vec<_> = self.network.relay_groups().filter(|it| open[it.0]).collect();
            if copied.is_empty() && until.is_none() {
                return Ok(course);
            }
            let own = |time, hazards: &_| until.map_or(f64::MAX, |until| until(time, hazards));
            let least = |time, hazards: &_| {
                copied.iter().map(|it| left(it.1, time, hazards)).fold(f64::MAX, f64::min)
            };
            let event = |time, hazards| own(time, &hazards).min(least(time, &hazards));
            let leg =
                Leg::integrate(course.end, |_, hazards| self.motion(&hazards, &open)[1], event)?;
            let Start { time, state, .. } = leg.end();
            course.end = leg.end();
            if leg.duration > 0.0 {
                course.legs.push((leg, open));
            }
            let least = least(time, &state);
            if copied.is_empty() || own(time, &state) < least {
                return Ok(course);
            }
            copied.iter().for_each(|&(at, group)| open[at] = left(group, time, &state) > least);
        }
    }
}
