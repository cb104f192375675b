//! A network with classes, in the form in which it is solved and simulated.

use serde::Serialize;

use super::declared::{Classes, MAX_CLASSES};
use crate::network::{Network, NetworkError, Parameters};

/// Each class has a group of destinations and one of relays.
pub const MAX_GROUPS: usize = 2 * MAX_CLASSES;

/// One value for each of [`ClassNetwork::groups`].
pub type PerGroup<T> = [T; MAX_GROUPS];

/// The destinations of one class, or its relays that start without the packet.
///
/// A group's pressure is the rate at which one of its empty nodes meets a holder that may give it
/// the packet, divided by λ. It is linear in the counts of the holders.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Group {
    /// The index of its class.
    pub class: usize,
    /// Whether its nodes are relays.
    pub is_relays: bool,
    /// How many nodes it has.
    pub size: u64,
    /// The pressure at time 0.
    pub from_sources: f64,
    /// What one holder of each group adds to the pressure.
    pub from_holder: PerGroup<f64>,
}

impl Group {
    /// The pressure, given how many nodes of each group hold the packet.
    #[inline]
    pub fn pressure(&self, holders: &[f64]) -> f64 {
        let terms = self.from_holder.iter().zip(holders);
        terms.fold(self.from_sources, |sum, (weight, holders)| sum + weight * holders)
    }
}

/// A network with classes. Its state is how many nodes of each group hold the packet.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ClassNetwork {
    totals: Network,
    classes: Classes,
    groups: Vec<Group>,
}

impl ClassNetwork {
    /// The network of these classes, whose counts add up to those of `totals`.
    pub fn new(totals: &Network, classes: &Classes) -> Self {
        let mut groups = Vec::new();
        for (class, nodes) in classes.iter().enumerate().filter(|it| classes.is_in_reach(it.0)) {
            let sources = classes.iter().map(|from| from.sources as f64).enumerate();
            let from_sources = sources.map(|(from, count)| count * classes.affinity(from, class));
            let (from_sources, from_holder) = (from_sources.sum(), [0.0; MAX_GROUPS]);
            let sizes = [(false, nodes.destinations), (true, nodes.relays - nodes.sources)];
            for (is_relays, size) in sizes.into_iter().filter(|group| group.1 > 0) {
                groups.push(Group { class, is_relays, size, from_sources, from_holder });
            }
        }
        groups.sort_by_key(|group| std::cmp::Reverse(group.size));
        groups.rotate_left(1);
        let givers: Vec<_> = groups.iter().map(|group| (group.class, group.is_relays)).collect();
        for group in &mut groups {
            for (weight, &(class, is_relay)) in group.from_holder.iter_mut().zip(&givers) {
                if !(is_relay && group.is_relays) || totals.relaying.relays_forward() {
                    *weight = classes.affinity(class, group.class);
                }
            }
        }
        Self { totals: *totals, classes: classes.clone(), groups }
    }

    /// This network with another target, rate or cost.
    pub fn with(&self, change: impl FnOnce(&mut Parameters)) -> Result<Self, NetworkError> {
        Ok(Self::new(&self.totals.with(change)?, &self.classes))
    }

    /// This network with a target half a destination short of its own. The fluid limit reaches that
    /// even where the target is 1.
    pub fn within_fluid_reach(&self) -> Self {
        let target = (self.totals.needed() as f64 - 0.5) / self.totals.destinations as f64;
        self.with(|network| network.target = target).unwrap_or_else(|_| self.clone())
    }

    /// Whether another network has the same classes, in shares that differ by rounding at most.
    pub fn has_shares_of(&self, other: &Self) -> bool {
        let nodes = [self, other].map(|network| network.totals.nodes() as f64);
        let is_near = |a: u64, b: u64| {
            (a as f64 / nodes[0] - b as f64 / nodes[1]).abs() < 1.0 / nodes[0] + 1.0 / nodes[1]
                && (nodes[0] != nodes[1] || a == b)
        };
        self.classes.mixing() == other.classes.mixing()
            && self.classes.iter().zip(other.classes.iter()).all(|(a, b)| {
                a.activity == b.activity
                    && is_near(a.destinations, b.destinations)
                    && is_near(a.relays, b.relays)
                    && is_near(a.sources, b.sources)
            })
    }

    /// The counts of all the classes together, with the values that they share.
    pub fn totals(&self) -> &Network {
        &self.totals
    }

    /// The classes.
    pub fn classes(&self) -> &Classes {
        &self.classes
    }

    /// The groups that the packet can reach. Their order suits the exact solvers: the largest is
    /// last, which makes their inner loops long, and the next largest is first, which keeps the
    /// slices of states in memory small.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The groups of relays, each with its index.
    pub fn relay_groups(&self) -> impl Iterator<Item = (usize, &Group)> + Clone {
        self.groups.iter().enumerate().filter(|(_, group)| group.is_relays)
    }

    /// The most copies to relays that can be made.
    pub fn most_copies(&self) -> u64 {
        self.relay_groups().map(|(_, group)| group.size).sum()
    }

    /// How many states there are. It is a float, since it may be astronomical.
    pub fn states(&self) -> f64 {
        self.groups.iter().map(|group| group.size as f64 + 1.0).product()
    }

    /// How far one more holder in each group moves a state's index. The last group's count varies
    /// fastest. It is for networks whose states can be numbered.
    pub fn strides(&self) -> PerGroup<usize> {
        let (mut strides, mut stride) = ([0; MAX_GROUPS], 1usize);
        for (at, group) in self.groups.iter().enumerate().rev() {
            (strides[at], stride) = (stride, stride.saturating_mul(group.size as usize + 1));
        }
        strides
    }
}
