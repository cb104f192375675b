//! The states of a network with classes, in rows along which only the last group's count varies.

use relaylab_model::Halt;
use relaylab_model::classes::{ClassNetwork, Group, MAX_GROUPS, PerGroup};
use relaylab_model::network::State;
use relaylab_model::watch::Unsupported;

use super::limits::most_states;

/// The layout of the states. A state is the count of holders in each group.
pub(super) struct Lattice<'a> {
    pub(super) network: &'a ClassNetwork,
    pub(super) groups: &'a [Group],
    /// The index of the last group.
    pub(super) inner: usize,
    /// The number of states in a row.
    pub(super) width: usize,
    pub(super) rows: usize,
    /// How far one more holder in each other group moves the index of the row.
    pub(super) strides: PerGroup<usize>,
}

/// One row. A state in it is named by its place, which is the last group's count.
pub(super) struct Row<'a> {
    lattice: &'a Lattice<'a>,
    pub(super) index: usize,
    /// The holders in each group, at place 0.
    pub(super) holders: PerGroup<f64>,
    /// m and n at place 0.
    first: State,
}

/// The rate at which a group gains a holder, as a function of the place in a row.
#[derive(Clone, Copy, Default)]
pub(super) struct Rate {
    /// The group's empty nodes at place 0, and how many fewer there are with each further place.
    pub(super) takers: [f64; 2],
    /// The rate at which one empty node of the group meets a holder that may copy to it, at place
    /// 0, and how much that grows with each further place.
    pub(super) pressure: [f64; 2],
}

impl Rate {
    #[inline(always)]
    pub(super) fn at(&self, place: f64) -> f64 {
        (self.takers[0] - self.takers[1] * place) * (self.pressure[0] + self.pressure[1] * place)
    }
}

impl<'a> Lattice<'a> {
    pub(super) fn new(network: &'a ClassNetwork) -> Result<Self, Halt> {
        if network.states() > most_states(network, false) {
            return Err(Unsupported::TooManyStates.into());
        }
        let groups = network.groups();
        let inner = groups.len() - 1;
        let width = groups[inner].size as usize + 1;
        let strides = network.strides().map(|stride| stride / width);
        Ok(Self { network, groups, inner, width, rows: network.states() as usize / width, strides })
    }

    pub(super) fn row(&self, index: usize) -> Row<'_> {
        let (mut holders, mut first) = ([0.0; MAX_GROUPS], self.network.totals().start());
        let mut rest = index as u32;
        for (at, group) in self.groups[..self.inner].iter().enumerate() {
            let count = rest / self.strides[at] as u32;
            rest -= count * self.strides[at] as u32;
            holders[at] = f64::from(count);
            *(if group.is_relays { &mut first.n } else { &mut first.m }) += u64::from(count);
        }
        Row { lattice: self, index, holders, first }
    }
}

impl Row<'_> {
    /// The index of the state at `place` among all states of the lattice.
    #[inline(always)]
    pub(super) fn state_index(&self, place: usize) -> usize {
        self.index * self.lattice.width + place
    }

    /// Whether the last group, whose holders the place counts, is one of destinations.
    #[inline(always)]
    pub(super) fn counts_destinations(&self) -> bool {
        !self.lattice.groups[self.lattice.inner].is_relays
    }

    /// m and n at a place.
    #[inline(always)]
    pub(super) fn totals(&self, place: usize) -> State {
        let (State { m, n }, place) = (self.first, place as u64);
        if self.counts_destinations() {
            State { m: m + place, n }
        } else {
            State { m, n: n + place }
        }
    }

    /// The number of places at which the target is not yet reached. They come first in the row.
    #[inline(always)]
    pub(super) fn places_before_target(&self) -> usize {
        match self.lattice.network.totals().needed().saturating_sub(self.first.m) as usize {
            to_go if to_go == 0 || self.counts_destinations() => to_go.min(self.lattice.width),
            _ => self.lattice.width,
        }
    }

    /// The rate at which the group with the index `at` gains a holder.
    #[inline(always)]
    pub(super) fn rate(&self, at: usize) -> Rate {
        let (inner, group) = (self.lattice.inner, &self.lattice.groups[at]);
        Rate {
            takers: [group.size as f64 - self.holders[at], f64::from(u8::from(at == inner))],
            pressure: [group.pressure(&self.holders[..inner]), group.from_holder[inner]],
        }
    }
}
