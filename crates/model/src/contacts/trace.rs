//! Recorded contacts, and the way a replay uses them.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use xxhash_rust::xxh3::Xxh3;

/// A closed interval in which one unordered pair is in range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contact {
    /// When the link comes up.
    pub start: f64,
    /// When it was last up.
    pub end: f64,
    /// The node of lower index.
    pub a: u32,
    /// The node of higher index.
    pub b: u32,
}

/// A history of contacts, with time counted from the first.
#[derive(Debug)]
pub struct Trace {
    names: Vec<String>,
    contacts: Vec<Contact>,
    duration: f64,
    digest: u128,
}

impl Trace {
    /// Takes the nodes' ids in order, and their merged contacts in order of start, then of pair.
    pub fn new(names: Vec<String>, contacts: Vec<Contact>, duration: f64) -> Self {
        let mut hash = Xxh3::new();
        hash.update(&(names.len() as u64).to_le_bytes());
        hash.update(&duration.to_le_bytes());
        for contact in &contacts {
            let pair = u64::from(contact.a) << 32 | u64::from(contact.b);
            let words = [contact.start.to_bits(), contact.end.to_bits(), pair];
            hash.update(words.map(u64::to_le_bytes).as_flattened());
        }
        Self { names, contacts, duration, digest: hash.digest128() }
    }

    /// The ids of the nodes. A node's index is its place here.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The index of the node with this id.
    pub fn node(&self, id: &str) -> Option<u32> {
        self.names.iter().position(|name| name == id).map(|index| index as u32)
    }

    /// The contacts, in order of start.
    pub fn contacts(&self) -> &[Contact] {
        &self.contacts
    }

    /// From the first time in the trace to the last.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// A hash of the contacts and of the number of nodes.
    pub fn digest(&self) -> u128 {
        self.digest
    }

    /// Contacts per pair and per unit of time.
    pub fn meeting_rate(&self) -> f64 {
        let nodes = self.names.len() as f64;
        self.contacts.len() as f64 / (nodes * (nodes - 1.0) / 2.0) / self.duration
    }
}

/// The indices of the nodes that an entry in a list of ids stands for. It is an id, or a range such
/// as `1..41` or `p1..p41`, which includes both ends and may have gaps.
pub fn pick_nodes(names: &[String], entry: &str) -> Vec<u32> {
    /// Longer numbers are not exact as floats.
    const EXACT: f64 = 1e15;
    let entry = entry.trim();
    let same = || names.iter().position(|name| name == entry);
    // 7 finds a node that the file calls 007 or 7.0.
    let same_value = || {
        let value = entry.parse::<f64>().ok().filter(|value| value.abs() < EXACT)?;
        names.iter().position(|name| name.parse() == Ok(value))
    };
    if let Some(index) = same().or_else(same_value) {
        return vec![index as u32];
    }
    let ends = entry.split_once("..").map(|(from, to)| [from, to].map(|end| numbered(end.trim())));
    let Some([Some((stem, from)), Some((other_stem, to))]) = ends else { return Vec::new() };
    let is_within = |name: &str| {
        numbered(name).is_some_and(|(own, number)| {
            own == stem && own == other_stem && (from..=to).contains(&number)
        })
    };
    (0..).zip(names).filter(|(_, name)| is_within(name)).map(|(index, _)| index).collect()
}

/// An id as the number at its end, and what stands before that.
pub fn numbered(id: &str) -> Option<(&str, i128)> {
    let stem = if id.parse::<i128>().is_ok() { "" } else { id.trim_end_matches(char::is_numeric) };
    Some((stem, id[stem.len()..].parse().ok()?))
}

impl PartialEq for Trace {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

/// A job's key holds the digest of its trace, which stands for the contacts.
impl Serialize for Trace {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u128(self.digest)
    }
}

/// The indices of the nodes that each role is drawn from, in order. A role with no pool is drawn
/// from all nodes.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Pools {
    /// For the sources.
    pub sources: Option<Vec<u32>>,
    /// For the destinations.
    pub destinations: Option<Vec<u32>>,
}

/// A role that a replicate draws nodes for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A node that holds the packet at the start.
    Source,
    /// A node that wants it.
    Destination,
}

/// So many nodes to draw for a role.
#[derive(Clone, Debug, PartialEq)]
pub struct Draw {
    /// What they become.
    pub role: Role,
    /// How many are drawn.
    pub count: usize,
    /// What they are drawn from, in order. It holds no node that was given a role by its id.
    pub pool: Vec<u32>,
}

/// A role that some replicate would find too few nodes for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortage {
    /// The role.
    pub role: Role,
    /// How many nodes it is sure to find.
    pub available: usize,
}

/// How a trace is played.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Replay {
    /// The contacts.
    pub trace: Arc<Trace>,
    /// The sources' indices. Without them, each replicate draws its own.
    pub sources: Option<Vec<u32>>,
    /// The destinations' indices. Without them, each replicate draws its own.
    pub destinations: Option<Vec<u32>>,
    /// The nodes that those draws are made from.
    pub pools: Pools,
    /// The earliest and the latest start, between which it is uniform. They are equal if it is fixed.
    pub start: [f64; 2],
    /// How long after the start a replicate ends.
    pub horizon: f64,
    /// The starts on which values are tuned, if they are not those that are reported.
    pub tune_start: Option<[f64; 2]>,
    /// For how long before the start the nodes have been counting their contacts, for a user's rule.
    pub history: f64,
    /// Whether the delay is min(delay, horizon) by choice, so that a miss makes it no bound.
    pub caps_delay: bool,
}

impl Replay {
    /// A replay that draws both roles from all nodes.
    pub fn new(trace: Arc<Trace>, start: [f64; 2], horizon: f64) -> Self {
        Self {
            trace,
            sources: None,
            destinations: None,
            pools: Pools::default(),
            start,
            horizon,
            tune_start: None,
            history: 0.0,
            caps_delay: false,
        }
    }

    /// Whether replicates differ from one another.
    pub fn draws(&self) -> bool {
        self.sources.is_none() || self.destinations.is_none() || self.start[0] < self.start[1]
    }

    /// The two draws of a replicate, in their order. The second passes over the nodes that the
    /// first took. The smaller pool goes first, so that where one pool lies within the other, every
    /// assignment of the roles is equally likely.
    pub fn role_draws(&self, destinations: u64, sources: u64) -> Result<[Draw; 2], Shortage> {
        let mut given: Vec<u32> =
            self.sources.iter().chain(&self.destinations).flatten().copied().collect();
        given.sort_unstable();
        let draw = |role, count: u64, ids: &Option<Vec<u32>>, pool: &Option<Vec<u32>>| {
            let everyone = || (0..self.trace.names.len() as u32).collect();
            let mut pool = pool.clone().unwrap_or_else(everyone);
            pool.retain(|node| given.binary_search(node).is_err());
            Draw { role, count: if ids.is_some() { 0 } else { count as usize }, pool }
        };
        let mut draws = [
            draw(Role::Destination, destinations, &self.destinations, &self.pools.destinations),
            draw(Role::Source, sources, &self.sources, &self.pools.sources),
        ];
        draws.sort_by_key(|draw| draw.pool.len());
        let shortage = |[first, second]: &[Draw; 2]| {
            let shared = first.pool.iter().filter(|node| second.pool.binary_search(node).is_ok());
            let left = second.pool.len() - shared.count().min(first.count);
            [(first, first.pool.len()), (second, left)]
                .into_iter()
                .find(|(draw, available)| draw.count > *available)
                .map(|(draw, available)| Shortage { role: draw.role, available })
        };
        let Some(found) = shortage(&draws) else { return Ok(draws) };
        draws.reverse();
        shortage(&draws).map_or(Ok(draws), |_| Err(found))
    }
}
