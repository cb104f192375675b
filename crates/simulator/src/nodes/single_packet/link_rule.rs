//! A user's rule that is asked link by link, with all that it must remember of one packet.
//!
//! A contact that lasts may be asked about several times. It keeps the draw and the counts that it
//! began with, so a long contact gets no more chances than a short one.

use std::collections::BTreeMap;
use std::ops::Range;

use relaylab_model::classes::Classes;
use relaylab_model::expression::{Local, Locals, Program, Region};
use relaylab_model::{Halt, Network, State};

use crate::nodes::knowledge::{ContactCounts, Custody, Meeting, Seen};
use crate::refusals::{Refusals, has_stopped};
use crate::stream::{Coins, Stream};

/// What the rule sees of a contact, which is fixed when the contact begins.
#[derive(Clone, Copy, Debug, Default)]
struct Opening {
    /// The counts of the node of lower index, and of the other.
    seen: [Seen; 2],
    coin: f64,
}

#[derive(Clone, Debug)]
pub(super) struct LinkRule {
    program: Program,
    network: Network,
    /// With classes: the ids of the relays of each, and the program for them.
    by_class: Vec<(Range<u32>, Program)>,
    /// Whether the contacts have no horizon.
    is_endless: bool,
    /// What each node knows of its own copy.
    custody: Vec<Custody>,
    counts: Option<ContactCounts>,
    coins: Coins,
    /// The latest contact of each pair that may be asked about.
    openings: BTreeMap<[u32; 2], Opening>,
    /// What [`Self::may_copy`] has found, by hops and copies. It holds for every replicate.
    can_copy: BTreeMap<[u32; 2], bool>,
    refusals: Refusals,
    has_stopped: bool,
}

impl LinkRule {
    pub(super) fn new(program: &Program, network: &Network, is_endless: bool) -> Self {
        let nodes = network.nodes() as usize;
        Self {
            program: program.clone(),
            by_class: Vec::new(),
            network: *network,
            is_endless,
            custody: vec![Custody::default(); nodes],
            counts: ContactCounts::for_rule(program, nodes),
            coins: Coins::default(),
            openings: BTreeMap::new(),
            can_copy: BTreeMap::new(),
            refusals: Refusals::default(),
            has_stopped: false,
        }
    }

    /// Lets the rule see the activity of a relay, given the ids of the relays of each class.
    pub(super) fn tell_apart(&mut self, classes: &Classes, relays: &[Range<u32>]) {
        self.by_class = relays.iter().cloned().zip(self.program.by_class(classes)).collect();
    }

    fn program_for(&self, relay: u32) -> &Program {
        let class = self.by_class.iter().find(|(ids, _)| ids.contains(&relay));
        class.map_or(&self.program, |(_, program)| program)
    }

    /// Forgets the last replicate. The contacts must have taken their draws from the stream.
    pub(super) fn reset(&mut self, destinations: &[u32], stream: &mut Stream) {
        self.custody.fill(Custody::default());
        self.counts.iter_mut().for_each(|counts| counts.reset(destinations));
        self.forget_links();
        (self.coins, self.refusals, self.has_stopped) =
            (Coins::new(stream), Refusals::default(), false);
    }

    /// Whether it must be shown every contact, through [`Self::open`].
    #[inline]
    pub(super) fn follows_contacts(&self) -> bool {
        self.counts.is_some() || self.program.is_random()
    }

    /// Notes that no link is up.
    pub(super) fn forget_links(&mut self) {
        self.openings.clear();
    }

    /// Notes contacts that begin together, and so do not count each other as earlier.
    pub(super) fn open(
        &mut self,
        pairs: impl Iterator<Item = [u32; 2]> + Clone,
        start: f64,
        may_be_asked: impl Fn([u32; 2]) -> bool,
    ) {
        for [a, b] in pairs.clone().filter(|&pair| may_be_asked(pair)) {
            let pair = [a.min(b), a.max(b)];
            let seen = pair.map(|node| self.seen(node));
            self.openings.insert(pair, Opening { seen, coin: self.coins.toss(pair, start) });
        }
        if let Some(counts) = &mut self.counts {
            pairs.for_each(|pair| counts.count(pair));
        }
    }

    fn seen(&self, node: u32) -> Seen {
        self.counts.as_ref().map_or(Seen::default(), |counts| counts.of(node))
    }

    fn meeting(&self, from: u32, to: u32) -> Meeting {
        let Opening { seen, coin } =
            self.openings.get(&[from.min(to), from.max(to)]).copied().unwrap_or_default();
        let (holder, relay) = (seen[usize::from(from > to)], seen[usize::from(from < to)]);
        Meeting { custody: self.custody[from as usize], holder, relay, coin }
    }

    /// Asks the rule about some links, each given as a relay and a holder. Of those over which it
    /// copies, it returns the one with the lowest ids.
    pub(super) fn choose(
        &self,
        links: impl Iterator<Item = (u32, u32)>,
        state: State,
        time: f64,
    ) -> Result<Option<(u32, u32)>, Halt> {
        let mut chosen = None;
        for (to, from) in links {
            if chosen.is_none_or(|lowest| (to, from) < lowest)
                && self.meeting(from, to).copies(self.program_for(to), state, time)?
            {
                chosen = Some((to, from));
            }
        }
        Ok(chosen)
    }

    pub(super) fn hand_over(&mut self, from: u32, to: u32, to_relay: bool) {
        self.custody[to as usize] = self.custody[from as usize].hand_over(to_relay);
        self.refusals = Refusals::default();
    }

    /// Whether a holder may ever copy, judging by its hops and its copies so far. A replay skips
    /// the contacts of a holder that may not. On endless contacts this is always true, because the
    /// replicate ends only when refusals show that the rule has stopped.
    pub(super) fn may_copy(&mut self, holder: u32) -> bool {
        if self.is_endless {
            return true;
        }
        let (custody, network) = (self.custody[holder as usize], &self.network);
        *self.can_copy.entry([custody.hops, custody.copies]).or_insert_with(|| {
            let first =
                Meeting { custody, holder: Seen::default(), relay: Seen::default(), coin: 0.0 };
            let (m, n) = ([0, network.destinations], [network.sources, network.relays]);
            let ever = Region {
                m,
                n,
                time: [0.0, Region::ENDLESS],
                locals: from_then_on(&first, network),
            };
            self.program.chances_within(&self.program, &ever)[1] > 0.0
        })
    }

    /// Whether it may yet copy.
    pub(super) fn goes_on(&self, state: State) -> bool {
        !self.has_stopped && (state.m < self.network.needed() || !self.program.sees_target())
    }

    /// Notes a refusal, and looks whether the rule has stopped for good.
    /// `givers` are the holders that may copy, and `takers` the empty relays.
    pub(super) fn note_refusal(
        &mut self,
        state: State,
        time: f64,
        links: &[[u32; 2]],
        [givers, takers]: [&dyn Fn(u32) -> bool; 2],
    ) -> Result<(), Halt> {
        /// Bounding what the nodes know takes one step for each node. To spread that cost, it is
        /// done only once in every nodes / `NODES_PER_REFUSAL` refusals.
        const NODES_PER_REFUSAL: u64 = 8;
        let is_late = state.m >= self.network.needed();
        if !is_late && !self.program.names_time() {
            return Ok(());
        }
        let refusals =
            if self.is_endless && is_late { self.refusals.add(&self.program)? } else { 0 };
        let is_due = self.is_endless
            && state.m == self.network.destinations
            && refusals.is_multiple_of(self.network.nodes() / NODES_PER_REFUSAL + 1);
        let is_over = |program: &Program| {
            let stops = |locals| has_stopped(program, &self.network, state, time, locals);
            if is_due && program.is_local() {
                self.earliest_meetings(links, [givers, takers])
                    .all(|it| stops(from_then_on(&it, &self.network)))
            } else {
                stops(Region::ANY_LOCALS)
            }
        };
        let is_done = |(ids, program): &(Range<u32>, Program)| {
            is_over(program) || (is_due && !ids.clone().any(takers))
        };
        self.has_stopped = if self.by_class.is_empty() {
            is_over(&self.program)
        } else {
            self.by_class.iter().all(is_done)
        };
        Ok(())
    }

    /// For each giver, a meeting with the lowest counts that the rule can still be shown before the
    /// next copy. Each link that is up adds one more, since it keeps the counts that it began with.
    fn earliest_meetings(
        &self,
        links: &[[u32; 2]],
        [givers, takers]: [&dyn Fn(u32) -> bool; 2],
    ) -> impl Iterator<Item = Meeting> {
        let nodes = 0..self.network.nodes() as u32;
        let lesser = |a: Seen, b: Seen| Seen {
            meetings: a.meetings.min(b.meetings),
            destinations: a.destinations.min(b.destinations),
        };
        let relay = nodes
            .clone()
            .filter(|&node| takers(node))
            .map(|node| self.seen(node))
            .reduce(lesser)
            .unwrap_or_default();
        let new = nodes.filter(move |&node| givers(node)).map(move |node| Meeting {
            custody: self.custody[node as usize],
            holder: self.seen(node),
            relay,
            coin: 0.0,
        });
        let ends = links.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
        let lasting = ends.filter(move |&(from, to)| givers(from) && takers(to));
        new.chain(lasting.map(|(from, to)| self.meeting(from, to)))
    }
}

/// The least and the greatest counts that a holder's meetings can show the rule, from this meeting
/// on until it copies.
fn from_then_on(meeting: &Meeting, network: &Network) -> [Locals; 2] {
    let least = meeting.locals();
    let most = Local::ALL.map(|local| match local {
        Local::Hops | Local::HolderCopies => least[local as usize],
        Local::HolderMeetings | Local::RelayMeetings => Region::ENDLESS,
        Local::HolderDestinations | Local::RelayDestinations => network.destinations as f64,
    });
    [least, most]
}
