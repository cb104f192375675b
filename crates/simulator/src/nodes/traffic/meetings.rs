//! Every contact of every node, from which a user's rule gets its counts for any packet.
//!
//! Keeping separate counts for each packet would be simpler, but would cost one step for each live
//! packet at each contact.

use std::collections::BTreeMap;

use relaylab_model::contacts::Contact;
use relaylab_model::expression::{Local, Program};

use crate::nodes::knowledge::Seen;

/// One contact, as one of its nodes remembers it.
#[derive(Clone, Copy, Debug)]
struct Entry {
    start: f64,
    end: f64,
    /// The latest end of this contact and of the node's earlier ones.
    latest_end: f64,
}

#[derive(Clone, Debug)]
pub(super) struct MeetingLog {
    /// For how long before a packet's birth its counts begin.
    history: f64,
    counts_destinations: bool,
    /// For each node, in order of start.
    entries: Vec<Vec<Entry>>,
    /// For each node and peer, the places of their contacts among the node's entries.
    places: Vec<BTreeMap<u32, Vec<usize>>>,
}

impl MeetingLog {
    /// An empty log, or `None` if the rule names no count of contacts.
    pub(super) fn for_rule(program: &Program, nodes: usize, history: f64) -> Option<Self> {
        let of_destinations =
            |local| matches!(local, Local::HolderDestinations | Local::RelayDestinations);
        program.locals().any(Local::counts_contacts).then(|| Self {
            history,
            counts_destinations: program.locals().any(of_destinations),
            entries: vec![Vec::new(); nodes],
            places: vec![BTreeMap::new(); nodes],
        })
    }

    pub(super) fn clear(&mut self) {
        self.entries.iter_mut().for_each(Vec::clear);
        self.places.iter_mut().for_each(BTreeMap::clear);
    }

    /// Notes a contact, or that the pair's last one goes on.
    pub(super) fn add(&mut self, Contact { start, end, a, b }: Contact) {
        for (node, peer) in [(a, b), (b, a)] {
            let entries = &mut self.entries[node as usize];
            let places = self.places[node as usize].entry(peer).or_default();
            let place = places.last().copied().filter(|&last| entries[last].end >= start);
            let place = place.unwrap_or_else(|| {
                let latest_end = entries.last().map_or(end, |last| last.latest_end);
                places.push(entries.len());
                entries.push(Entry { start, end, latest_end });
                entries.len() - 1
            });
            entries[place].end = entries[place].end.max(end);
            entries[place..].iter_mut().for_each(|it| it.latest_end = it.latest_end.max(end));
        }
    }

    /// What a node had counted for a packet when a contact began. It counts the contacts that were
    /// up at any time from the start of the packet's history on.
    pub(super) fn seen(&self, node: u32, before: f64, birth: f64, destinations: &[u32]) -> Seen {
        let (entries, since) = (&self.entries[node as usize], birth - self.history);
        if before < since {
            return Seen::default();
        }
        let [older, earlier] =
            [since, before].map(|time| entries.partition_point(|entry| entry.start < time));
        let outlasting = entries[..older].iter().rev().take_while(|it| it.latest_end >= since);
        let meetings = earlier - older + outlasting.filter(|entry| entry.end >= since).count();
        let has_met = |destination: &&u32| {
            let places = self.places[node as usize].get(destination).map_or(&[][..], Vec::as_slice);
            let last = places.iter().rfind(|&&place| place < earlier);
            last.is_some_and(|&place| entries[place].end >= since)
        };
        let destinations = if self.counts_destinations { destinations } else { &[] };
        Seen {
            meetings: meetings as u64,
            destinations: destinations.iter().filter(has_met).count() as u32,
        }
    }
}
