//! A user's own rule.
//!
//! A contact that lasts may be asked about several times. It keeps the draw and the counts that it
//! began with, so a long contact gets no more chances than a short one.

use std::collections::BTreeMap;
use std::ops::Range;

use relaylab_model::contacts::{Clock, Contact};
use relaylab_model::expression::{Local, Locals, Program, Region};
use relaylab_model::{Halt, Network};

use super::counts::{Counts, Opening, Seen};
use crate::nodes::router::{
    Census, Habits, Offer, PacketState, Router, Sending, Setting, Start, Verdict,
};
use crate::refusals::{Refusals, has_stopped};
use crate::stream::Coins;

/// What a holder knows of its own copy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Custody {
    /// The number of transfers that brought the copy here. A source has 0.
    hops: u32,
    /// The copies that the holder has made to relays.
    copies: u32,
}

pub(super) struct OwnRule {
    network: Network,
    /// The ids of some relays, each with the program for them. Only classes make more than one.
    programs: Vec<(Range<u32>, Program)>,
    counts: Counts,
    /// For how long before a packet's birth its counts begin.
    history: f64,
    clock: Clock,
    is_lone: bool,
    is_endless: bool,
    names_time: bool,
    /// Whether n can fall, and the rule would notice.
    can_revive: bool,
    /// The coins of each packet. It is empty unless the rule has a `probability`.
    coins: Vec<Coins>,
    /// What [`Router::may_copy`] has found. It holds for every replicate.
    can_copy: BTreeMap<Custody, bool>,
    refusals: Refusals,
}

impl OwnRule {
    pub(super) fn new(program: &Program, setting: &Setting) -> Self {
        let network = setting.scenario.network;
        let programs = match setting.scenario.classes() {
            Some(classes) => classes.relay_ids().zip(program.by_class(classes)).collect(),
            None => vec![(0..network.nodes() as u32, program.clone())],
        };
        Self {
            network,
            programs,
            counts: Counts::new(program, setting),
            history: setting.replay.and_then(|replay| replay.history).unwrap_or(0.0),
            clock: setting.clock,
            is_lone: setting.is_lone(),
            is_endless: setting.is_endless(),
            names_time: program.names_time(),
            can_revive: setting.can_lose_copies() && program.names_relays(),
            coins: Vec::new(),
            can_copy: BTreeMap::new(),
            refusals: Refusals::default(),
        }
    }

    /// Any of its programs, which all name the same things.
    fn program(&self) -> &Program {
        &self.programs[0].1
    }

    /// The least and the greatest counts that a holder's meetings can show the rule, from one with
    /// these counts on until it copies.
    fn onwards_from(&self, least: Locals) -> [Locals; 2] {
        let most = Local::ALL.map(|local| match local {
            Local::Hops | Local::HolderCopies => least[local as usize],
            Local::HolderMeetings | Local::RelayMeetings => Region::ENDLESS,
            Local::HolderDestinations | Local::RelayDestinations => {
                self.network.destinations as f64
            }
        });
        [least, most]
    }

    /// For each giver, the lowest counts that the rule can still be shown before the next copy. Each
    /// link that is up adds one more, since it keeps the counts that it began with.
    fn least_locals(&mut self, census: &Census<Custody>) -> Vec<Locals> {
        let nodes = 0..self.network.nodes() as u32;
        let lesser = |a: Seen, b: Seen| Seen {
            meetings: a.meetings.min(b.meetings),
            destinations: a.destinations.min(b.destinations),
        };
        let takers = nodes.clone().filter(|&node| (census.is_taker)(node));
        let relay = takers.map(|node| self.counts.total(node)).reduce(lesser).unwrap_or_default();
        let new = |node| Some(locals((census.giver)(node)?, [self.counts.total(node), relay]));
        let mut least: Vec<Locals> = nodes.filter_map(new).collect();
        for &Contact { start, a, b, .. } in census.links {
            for pair @ [holder, relay] in [[a, b], [b, a]] {
                if let Some(custody) = (census.giver)(holder).filter(|_| (census.is_taker)(relay)) {
                    least.push(locals(custody, self.counts.opening(pair, [0.0, start], &[]).seen));
                }
            }
        }
        least
    }
}

fn locals(custody: Custody, [holder, relay]: [Seen; 2]) -> Locals {
    Local::ALL.map(|local| match local {
        Local::Hops => custody.hops.into(),
        Local::HolderCopies => custody.copies.into(),
        Local::HolderMeetings => holder.meetings as f64,
        Local::RelayMeetings => relay.meetings as f64,
        Local::HolderDestinations => holder.destinations.into(),
        Local::RelayDestinations => relay.destinations.into(),
    })
}

impl Router for OwnRule {
    type Header = Custody;

    fn habits(&self) -> Habits {
        let (program, [per_contact, per_opening]) = (self.program(), self.counts.steps());
        let names_copies = program.locals().any(|local| local == Local::HolderCopies);
        Habits {
            learns: self.counts.learns(),
            history: Some(self.history),
            watches_copies: program.names_state() || names_copies,
            watches_time: self.names_time,
            steps_per_contact: per_contact,
            steps_per_offer: per_opening + program.steps() * if self.names_time { 5 } else { 2 },
            ..Habits::default()
        }
    }

    fn begin(&mut self, start: Start) {
        self.counts.begin(&start);
        let tossed = if self.program().is_random() { start.packets } else { 0 };
        self.coins.clear();
        self.coins.extend((0..tossed).map(|_| Coins::new(start.stream)));
        self.refusals = Refusals::default();
    }

    #[inline]
    fn on_contact(&mut self, contact: Contact) {
        self.counts.add(contact);
    }

    fn on_prolonged(&mut self, contact: Contact) {
        self.counts.add(contact);
    }

    /// On endless contacts every holder is asked, because the replicate ends only when refusals show
    /// that the rule has stopped.
    fn may_copy(&mut self, &custody: &Custody) -> bool {
        if self.is_endless {
            return true;
        } else if let Some(&known) = self.can_copy.get(&custody) {
            return known;
        }
        let ever = Region {
            m: [0, self.network.destinations],
            n: [if self.can_revive { 0 } else { self.network.sources }, self.network.relays],
            time: [0.0, Region::ENDLESS],
            locals: self.onwards_from(locals(custody, Default::default())),
        };
        let can_copy = self.programs.iter().any(|(_, it)| it.chances_within(it, &ever)[1] > 0.0);
        *self.can_copy.entry(custody).or_insert(can_copy)
    }

    #[inline]
    fn weigh(&mut self, offer: &Offer<Custody>) -> Result<Verdict, Halt> {
        let &Offer { ref packet, header, holder, relay, link_start, last_age } = offer;
        let since = self.clock.between(self.history, packet.birth);
        let Opening { start, seen } =
            self.counts.opening([holder, relay], [since, link_start], packet.destinations);
        // A lone packet knows nothing from before its history, not even when a link came up.
        let start = if self.is_lone && start < since { f64::NEG_INFINITY } else { start };
        let coins = self.coins.get(packet.id.index());
        let coin = coins.map_or(0.0, |coins| coins.toss([holder, relay], start));
        let class = self.programs.iter().find(|(ids, _)| ids.contains(&relay));
        let (program, locals) = (class.map_or(self.program(), |it| &it.1), locals(header, seen));
        if coin < program.chance_knowing(packet.state, packet.age, &locals)? {
            return Ok(Verdict::copy_if(true));
        } else if !self.names_time || last_age <= packet.age {
            return Ok(Verdict::copy_if(false));
        }
        let until = program.first_copy(packet.state, &locals, coin, [packet.age, last_age])?;
        Ok(Verdict::Refuse { until })
    }

    fn on_send(&mut self, sending: Sending, holder: &mut Custody) -> Custody {
        self.refusals = Refusals::default();
        holder.copies += u32::from(!sending.is_delivery);
        Custody { hops: holder.hops + 1, copies: 0 }
    }

    fn on_abort(&mut self, holder: &mut Custody, _: Custody) {
        holder.copies -= 1;
    }

    #[inline]
    fn has_stopped(&self, &PacketState { state, age, under_way, .. }: &PacketState) -> bool {
        // The test for whether its time is up takes n as fixed.
        let is_steady = !self.can_revive && under_way == 0 && state.n < self.network.relays;
        let is_over = |(_, program): &(_, Program)| {
            has_stopped(program, &self.network, state, age, Region::ANY_LOCALS)
        };
        (self.program().sees_target() && state.m >= self.network.needed())
            || (self.names_time && is_steady && self.programs.iter().all(is_over))
    }

    fn has_given_up(
        &mut self,
        &PacketState { state, age, .. }: &PacketState,
        census: &Census<Custody>,
    ) -> Result<bool, Halt> {
        /// Bounding what the nodes know takes one step for each node. To spread that cost, it is
        /// done only once in every nodes / `NODES_PER_REFUSAL` refusals.
        const NODES_PER_REFUSAL: u64 = 8;
        // With a horizon this only saves time, so it is tried just once after each transfer.
        if state.m < self.network.needed() || (!self.is_endless && self.refusals.are_any()) {
            return Ok(false);
        }
        let refusals = self.refusals.add(&self.programs[0].1)?;
        let is_due = self.is_endless
            && state.m == self.network.destinations
            && refusals.is_multiple_of(self.network.nodes() / NODES_PER_REFUSAL + 1);
        let is_local = self.program().is_local();
        let least = (is_due && is_local).then(|| self.least_locals(census));
        let is_done = |(ids, program): &(Range<u32>, Program)| {
            let stops = |locals| has_stopped(program, &self.network, state, age, locals);
            let is_over = match &least {
                Some(least) => least.iter().all(|&it| stops(self.onwards_from(it))),
                None => stops(Region::ANY_LOCALS),
            };
            is_over || (is_due && self.programs.len() > 1 && !ids.clone().any(census.is_taker))
        };
        Ok(self.programs.iter().all(is_done))
    }
}
