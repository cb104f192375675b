//! What nodes know about themselves, and how a user's rule decides a meeting by it.
//!
//! Nothing here belongs to one protocol. A protocol keeps a [`Custody`] with each copy of a packet,
//! and for each packet a [`ContactCounts`], which it shows the contacts from the packet's birth on.

use std::collections::BTreeSet;

use relaylab_model::expression::{Local, Locals, Program};
use relaylab_model::{Halt, State};

/// What a holder knows of its own copy.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Custody {
    /// The number of transfers that brought the copy here. A source has 0.
    pub(super) hops: u32,
    /// The copies that the holder has made to relays.
    pub(super) copies: u32,
}

impl Custody {
    /// Notes a transfer, and returns what its receiver knows.
    pub(super) fn hand_over(&mut self, to_relay: bool) -> Self {
        self.copies += u32::from(to_relay);
        Self { hops: self.hops + 1, copies: 0 }
    }
}

/// What a node has counted of its contacts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Seen {
    pub(super) meetings: u64,
    /// The number of distinct destinations that it has met.
    pub(super) destinations: u32,
}

/// Every node's counts, for one packet.
#[derive(Clone, Debug)]
pub(super) struct ContactCounts {
    seen: Vec<Seen>,
    /// The packet's destinations, in order of id. It is empty if the rule does not count them.
    destinations: Vec<u32>,
    counts_destinations: bool,
    /// Each node with each destination that it has met.
    met: BTreeSet<[u32; 2]>,
}

impl ContactCounts {
    /// The counts for this number of nodes. There are none if the rule names no count of contacts.
    pub(super) fn for_rule(program: &Program, nodes: usize) -> Option<Self> {
        let of_destinations =
            |local| matches!(local, Local::HolderDestinations | Local::RelayDestinations);
        program.locals().any(Local::counts_contacts).then(|| Self {
            seen: vec![Seen::default(); nodes],
            destinations: Vec::new(),
            counts_destinations: program.locals().any(of_destinations),
            met: BTreeSet::new(),
        })
    }

    /// Sets all counts to 0, for a packet with these destinations.
    pub(super) fn reset(&mut self, destinations: &[u32]) {
        self.seen.fill(Seen::default());
        self.met.clear();
        if self.counts_destinations {
            destinations.clone_into(&mut self.destinations);
            self.destinations.sort_unstable();
        }
    }

    /// Counts a contact at both its nodes.
    pub(super) fn count(&mut self, [a, b]: [u32; 2]) {
        for [node, peer] in [[a, b], [b, a]] {
            let is_new =
                self.destinations.binary_search(&peer).is_ok() && self.met.insert([node, peer]);
            let seen = &mut self.seen[node as usize];
            seen.meetings += 1;
            seen.destinations += u32::from(is_new);
        }
    }

    /// A node's counts so far.
    pub(super) fn of(&self, node: u32) -> Seen {
        self.seen[node as usize]
    }
}

/// A holder's meeting with an empty relay, as a rule sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meeting {
    pub(super) custody: Custody,
    /// What the holder and the relay had counted when the contact began.
    pub(super) holder: Seen,
    pub(super) relay: Seen,
    /// The contact's draw from [`Coins`](crate::stream::Coins). Without a `probability`, 0 will do.
    pub(super) coin: f64,
}

impl Meeting {
    pub(super) fn locals(&self) -> Locals {
        Local::ALL.map(|local| match local {
            Local::Hops => self.custody.hops.into(),
            Local::HolderCopies => self.custody.copies.into(),
            Local::HolderMeetings => self.holder.meetings as f64,
            Local::RelayMeetings => self.relay.meetings as f64,
            Local::HolderDestinations => self.holder.destinations.into(),
            Local::RelayDestinations => self.relay.destinations.into(),
        })
    }

    /// Whether the holder copies, given the packet's counts and its age.
    pub(super) fn copies(&self, program: &Program, state: State, age: f64) -> Result<bool, Halt> {
        Ok(self.coin < program.chance_knowing(state, age, &self.locals())?)
    }
}
