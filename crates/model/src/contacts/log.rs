//! Every contact of every node, from which a user's rule gets its counts for any packet.
//!
//! Keeping separate counts for each packet would be simpler, but would cost one step for each live
//! packet at each contact, and each replicate on a trace would have to play its history again.

use std::collections::BTreeMap;

use super::contact::Contact;

/// One contact, as one of its nodes remembers it.
#[derive(Clone, Copy, Debug)]
struct Entry {
    start: f64,
    end: f64,
    /// The latest end of this contact and of the node's earlier ones.
    latest_end: f64,
}

/// The contacts of one node.
#[derive(Clone, Debug, Default)]
pub struct NodeLog {
    /// In order of start.
    entries: Vec<Entry>,
    /// For each peer, the places of their contacts among the entries.
    places: BTreeMap<u32, Vec<usize>>,
}

/// The contacts of each node.
#[derive(Clone, Debug)]
pub struct ContactLog(Vec<NodeLog>);

impl ContactLog {
    /// An empty log for so many nodes.
    pub fn new(nodes: usize) -> Self {
        Self(vec![NodeLog::default(); nodes])
    }

    /// Notes a contact, or that the pair's last one goes on. Contacts must come in order of start.
    pub fn add(&mut self, Contact { start, end, a, b }: Contact) {
        for (node, peer) in [(a, b), (b, a)] {
            let NodeLog { entries, places } = &mut self.0[node as usize];
            let places = places.entry(peer).or_default();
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

    /// The contacts of one node.
    #[inline]
    pub fn of(&self, node: u32) -> &NodeLog {
        &self.0[node as usize]
    }
}

impl NodeLog {
    /// How many of its contacts began before a time. It is quick if that is close to `guess`.
    #[inline]
    pub fn begun_before(&self, time: f64, guess: usize) -> usize {
        /// How far from the guess it looks before it searches all.
        const NEAR: usize = 8;
        let (entries, mut count) = (&self.entries, guess.min(self.entries.len()));
        for _ in 0..NEAR {
            if entries.get(count).is_some_and(|next| next.start < time) {
                count += 1;
            } else if count > 0 && entries[count - 1].start >= time {
                count -= 1;
            } else {
                return count;
            }
        }
        entries.partition_point(|entry| entry.start < time)
    }

    /// How many of its contacts ended before a time.
    pub fn ended_before(&self, time: f64) -> usize {
        let begun = &self.entries[..self.begun_before(time, 0)];
        let outlasting = begun.iter().rev().take_while(|entry| entry.latest_end >= time);
        begun.len() - outlasting.filter(|entry| entry.end >= time).count()
    }

    /// Whether one of its first `begun` contacts was with this peer, and was up at some time from
    /// `since` on.
    pub fn has_met(&self, peer: u32, begun: usize, since: f64) -> bool {
        let places = self.places.get(&peer).map_or(&[][..], Vec::as_slice);
        let earlier = &places[..places.partition_point(|&place| place < begun)];
        earlier.last().is_some_and(|&place| self.entries[place].end >= since)
    }
}
