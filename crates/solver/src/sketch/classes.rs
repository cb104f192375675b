//! Rough paths of a network with classes. A rule on the state sees only the totals.

use relaylab_model::Rule;
use relaylab_model::classes::{ClassNetwork, MAX_GROUPS, PerGroup};

use super::copying::Copying;
use super::counts::Counts;
use super::luck::{self, Luck};
use super::steps::{GROWTH, MOST_STEPS, SPENT, step_by_age};

/// One path, at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClassPath {
    pub(crate) holders: PerGroup<f64>,
    pub(crate) hazards: PerGroup<f64>,
    pub(crate) totals: Counts,
    /// The share of the meetings with an empty relay that copy from now on.
    pub(crate) share: f64,
    /// Whether the rule has stopped of its own accord, and not for reaching the target.
    pub(crate) is_held_back: bool,
    luck: Luck,
}

/// Some paths at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClassMoment<const PATHS: usize> {
    pub(crate) time: f64,
    /// The time until the next moment.
    pub(crate) length: f64,
    pub(crate) paths: [ClassPath; PATHS],
}

/// Yields the moments of some paths, from time 0 until no count can change any more.
pub(crate) struct ClassSketch<'a, const PATHS: usize> {
    network: &'a ClassNetwork,
    copying: Copying<'a>,
    next: Option<ClassMoment<PATHS>>,
    steps: usize,
}

impl<'a, const PATHS: usize> ClassSketch<'a, PATHS> {
    pub(crate) fn new(network: &'a ClassNetwork, rule: &'a Rule, lucks: [Luck; PATHS]) -> Self {
        let (copying, totals) =
            (Copying::new(network.totals(), rule), Counts::start(network.totals()));
        let (share, zeros) = (copying.share(totals, 0.0), [0.0; MAX_GROUPS]);
        let paths = lucks.map(|luck| ClassPath {
            holders: zeros,
            hazards: zeros,
            totals,
            share,
            is_held_back: share == 0.0,
            luck,
        });
        Self {
            network,
            copying,
            next: Some(ClassMoment { time: 0.0, length: 0.0, paths }),
            steps: 0,
        }
    }

    /// The rate at which each group's hazard rises.
    fn pressures(&self, path: &ClassPath, time: f64) -> PerGroup<f64> {
        let copying = path.share * self.copying.active_share(path.totals, time);
        let mut pressures = [0.0; MAX_GROUPS];
        for (pressure, group) in pressures.iter_mut().zip(self.network.groups()) {
            let share = match group.is_relays {
                true if self.copying.has_stopped_for(group.class, time) => 0.0,
                true => copying,
                false => 1.0,
            };
            *pressure = share * group.pressure(&path.holders);
        }
        pressures
    }

    /// The events in a unit of time.
    fn rate(&self, path: &ClassPath, time: f64) -> f64 {
        let groups = self.network.groups().iter().zip(path.holders).zip(self.pressures(path, time));
        groups.map(|((group, holders), pressure)| (group.size as f64 - holders) * pressure).sum()
    }

    /// A bound on the rate at which a path's holders multiply.
    fn growth(&self, path: &ClassPath) -> f64 {
        let groups = self.network.groups();
        let from = |giver: usize| {
            let growing = groups.iter().zip(path.hazards).filter(|(_, hazard)| *hazard < SPENT);
            let share = |is_relays| if is_relays { path.share } else { 1.0 };
            growing
                .map(|(it, _)| share(it.is_relays) * it.size as f64 * it.from_holder[giver])
                .sum()
        };
        (0..groups.len()).map(from).fold(0.0, f64::max)
    }

    /// A path after some time, in which its hazards rise at these rates.
    fn after(&self, path: &ClassPath, pressures: PerGroup<f64>, length: f64) -> ClassPath {
        let mut path = *path;
        for (at, group) in self.network.groups().iter().enumerate() {
            path.hazards[at] += pressures[at] * length;
            let holders = luck::holders(group.size as f64, path.hazards[at], path.luck);
            let gained = (holders - path.holders[at]).max(0.0);
            path.holders[at] += gained;
            *(if group.is_relays { &mut path.totals.n } else { &mut path.totals.m }) += gained;
        }
        path
    }
}

impl<const PATHS: usize> Iterator for ClassSketch<'_, PATHS> {
    type Item = ClassMoment<PATHS>;

    /// Takes one step of the midpoint method.
    fn next(&mut self) -> Option<Self::Item> {
        let now @ ClassMoment { time, paths, .. } = self.next.take()?;
        let most = |of: &dyn Fn(&ClassPath) -> f64| paths.iter().map(of).fold(0.0, f64::max);
        let rate = most(&|path| self.rate(path, time));
        if rate == 0.0 || self.steps == MOST_STEPS {
            return Some(now);
        }
        let growth = most(&|path| self.growth(path));
        let length = step_by_age(
            time,
            if growth > 0.0 { growth } else { f64::INFINITY },
            if time == 0.0 { rate } else { f64::INFINITY },
        );
        let then = self.copying.up_to_stop(time, time + length.min(GROWTH / growth));
        let (length, needed) = (then - time, self.network.totals().needed() as f64);
        let paths = paths.map(|path| {
            let middle = self.after(&path, self.pressures(&path, time), length / 2.0);
            let path = self.after(&path, self.pressures(&middle, time + length / 2.0), length);
            let share = self.copying.share(path.totals, then);
            let before_target = Counts { m: path.totals.m.min(needed - 1.0), ..path.totals };
            let is_held_back = share == 0.0 && self.copying.share(before_target, then) == 0.0;
            ClassPath { share, is_held_back, ..path }
        });
        self.next = Some(ClassMoment { time: then, length: 0.0, paths });
        self.steps += 1;
        Some(ClassMoment { length, ..now })
    }
}
