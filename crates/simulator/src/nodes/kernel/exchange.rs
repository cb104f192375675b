//! The state of one replicate.

use relaylab_model::contacts::Clock;
use relaylab_model::traffic::{Equipment, FirstSender, SendOrder, Traffic};
use relaylab_model::{Network, State};

use super::battery::Battery;
use super::buffers::{Buffers, Held, Receipt};
use super::events::{Events, Moment};
use super::links::{Direction, Links};
use super::outcome::TrafficSample;
use crate::nodes::journal::Journal;
use crate::nodes::router::{Gauges, Habits, Holding, Offer, PacketState, Router, Setting};
use crate::nodes::workload::{PacketId, Workload};
use crate::stream::Stream;

/// What holds in every replicate.
#[derive(Clone, Debug)]
pub struct Conditions {
    /// Its numbers of sources, destinations and relays are those of each packet.
    pub network: Network,
    /// The equipment of each node.
    pub nodes: Vec<Equipment>,
    /// The bandwidth of each radio.
    pub bandwidths: Vec<f64>,
    /// The deadline. Without one it is negative.
    pub deadline: f64,
    /// How times are rounded.
    pub clock: Clock,
    /// How long a contact lasts beyond its last sample.
    pub sample_length: f64,
    /// Whether nodes tell each other of deliveries.
    pub acknowledge: bool,
    /// Whether packets that the router ranks alike are sent in a random order.
    pub is_shuffled: bool,
    /// Whether chance decides which end of a new contact looks first for something to send.
    pub draws_turns: bool,
    /// Whether a buffer makes room when a transfer begins, and not only when it is complete.
    pub reserves_room: bool,
}

impl Conditions {
    pub(in crate::nodes) fn of(traffic: &Traffic, setting: &Setting) -> Self {
        let equipment = |class| traffic.equipment[usize::from(class)];
        Self {
            network: setting.scenario.network,
            nodes: setting.scenario.class_of_each_node().into_iter().map(equipment).collect(),
            bandwidths: traffic.bandwidths.clone(),
            deadline: setting.deadline(),
            clock: setting.clock,
            sample_length: traffic.sample_length,
            acknowledge: traffic.acknowledge,
            is_shuffled: traffic.send_order == SendOrder::Random,
            draws_turns: traffic.first_sender == FirstSender::Random,
            reserves_room: traffic.reserve_room,
        }
    }

    /// The bandwidth of a contact. If that names no radio, it is that of the fastest.
    #[inline]
    pub(in crate::nodes) fn bandwidth(&self, a: u32, b: u32, radio: Option<u8>) -> f64 {
        radio.map_or_else(|| self.best_bandwidth(a, b), |it| self.bandwidths[usize::from(it)])
    }

    /// The bandwidth of the fastest radio that two nodes share.
    #[inline]
    pub fn best_bandwidth(&self, a: u32, b: u32) -> f64 {
        let shared = self.nodes[a as usize].radios.shared_with(self.nodes[b as usize].radios);
        shared.places().fold(0.0, |best, radio| self.bandwidths[radio].max(best))
    }
}

/// Where a packet's copies are.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spread {
    /// The nodes that hold it.
    pub(super) holders: u32,
    /// The relays among them, the sources included.
    pub(super) relays: u32,
    /// The transfers to relays that have begun and not ended.
    pub(super) under_way: u32,
    pub(super) has_expired: bool,
}

/// A transfer that is under way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer<Header> {
    pub(super) direction: Direction,
    pub(super) complete: Moment,
    /// The sender's own copy.
    pub(super) original: Receipt,
    /// What the receiver gets.
    pub(super) copy: Held<Header>,
}

/// The packets of a replicate, and what has become of them so far.
#[derive(Default)]
pub(super) struct Lives {
    pub(super) spreads: Vec<Spread>,
    /// How many have been born.
    pub(super) born: u32,
    /// All of them in the order in which they expire, and how many have.
    pub(super) by_expiry: Vec<PacketId>,
    pub(super) expired: usize,
    /// The first that has not expired, and the first to which something may yet happen.
    pub(super) first_live: u32,
    pub(super) first_unsettled: u32,
}

pub(super) struct Exchange<R: Router> {
    pub(super) router: R,
    pub(super) habits: Habits,
    pub(super) conditions: Conditions,
    pub(super) has_finite_buffers: bool,
    /// Whether a node must refuse what it has dropped until the clock moves. Otherwise, if transfers
    /// take no time, full buffers would swap packets for ever.
    pub(super) bars_dropped: bool,
    pub(super) workload: Workload,
    pub(super) lives: Lives,
    pub(super) buffers: Buffers<R::Header>,
    pub(super) links: Links,
    pub(super) events: Events,
    /// What each node is sending, and whether it is sending or receiving.
    pub(super) sending: Vec<Option<Transfer<R::Header>>>,
    pub(super) is_busy: Vec<bool>,
    /// Each node's battery. It is empty if no node spends any energy.
    pub(super) batteries: Vec<Battery>,
    /// The draws that settle ties, if those are left to chance.
    pub(super) shuffle: Option<Stream>,
    pub(super) sample: TrafficSample,
    pub(super) journal: Journal,
    pub(super) now: Moment,
    /// The nodes that have a new link, a new packet or a new verdict, and have not looked since.
    pub(super) arrivals: Vec<u32>,
    /// The nodes that have a new link, and have not been asked since what they discard.
    pub(super) unsifted: Vec<u32>,
    /// The packets that were dropped at this very time, each with the node that must refuse it until the
    /// clock moves.
    pub(super) barred: Vec<(u32, PacketId)>,
    /// If the router watches copies: for each packet, the copies to ask it about again when that
    /// packet's spread next changes, each with its holder.
    pub(super) watched: Vec<Vec<(u32, Receipt)>>,
    /// The packets that have such copies, and whose spread has changed.
    pub(super) stirred: Vec<PacketId>,
    /// A buffer for the indices that a search collects, which is kept to save allocating it anew.
    pub(super) indices: Vec<usize>,
    /// The steps of work that are yet to be reported.
    pub(super) steps: usize,
}

impl<R: Router> Exchange<R> {
    pub(super) fn new(router: R, mut conditions: Conditions) -> Self {
        conditions.acknowledge |= router.powers().acknowledges;
        let is_instant = |node| conditions.best_bandwidth(node, node).is_infinite();
        let nodes = &conditions.nodes;
        let has_finite_buffers = nodes.iter().any(|node| node.buffer.is_finite());
        Self {
            habits: router.habits(),
            router,
            has_finite_buffers,
            bars_dropped: has_finite_buffers && (0..nodes.len() as u32).any(is_instant),
            workload: Workload::default(),
            lives: Lives::default(),
            buffers: Buffers::new(nodes.iter().map(|node| node.buffer)),
            links: Links::new(nodes.len()),
            events: Events::default(),
            sending: vec![None; nodes.len()],
            is_busy: vec![false; nodes.len()],
            batteries: Vec::new(),
            shuffle: None,
            sample: TrafficSample::default(),
            journal: Journal::default(),
            now: Moment::default(),
            arrivals: Vec::new(),
            unsifted: Vec::new(),
            barred: Vec::new(),
            watched: Vec::new(),
            stirred: Vec::new(),
            indices: Vec::new(),
            steps: 0,
            conditions,
        }
    }

    #[inline]
    pub(super) fn age(&self, packet: PacketId) -> f64 {
        self.conditions.clock.between(self.workload[packet].birth, self.now.time)
    }

    /// The router, and the view of a packet that it is given.
    #[inline(always)]
    pub(super) fn router_with(&mut self, id: PacketId) -> (&mut R, PacketState<'_>) {
        let (spread, outcome) = (&self.lives.spreads[id.index()], &self.sample.packets[id.index()]);
        let packet = PacketState {
            id,
            birth: self.workload[id].birth,
            age: self.age(id),
            now: self.now.time,
            size: self.workload[id].size,
            sources: self.workload.sources(id),
            destinations: self.workload.destinations(id),
            state: State { m: outcome.served, n: u64::from(spread.relays + spread.under_way) },
            made: outcome.relay_copies,
            under_way: spread.under_way.into(),
        };
        (&mut self.router, packet)
    }

    /// The state of a node, if the router wants to know.
    #[inline(always)]
    fn gauges(&mut self, node: u32) -> Gauges {
        if !self.router.powers().sees_gauges {
            return Gauges::PLENTY;
        }
        self.free_expired(node);
        let battery = self.batteries.get(node as usize).map_or(1.0, |it| it.charge(self.now.time));
        Gauges { buffer: self.buffers.of(node).fill(), battery }
    }

    /// Whether a packet counts towards the results.
    #[inline]
    pub(super) fn counts(&self, packet: PacketId) -> bool {
        packet.index() >= self.workload.uncounted
    }

    /// The router, and the view of a copy that it is given.
    #[inline(always)]
    pub(super) fn holding<H>(
        &mut self,
        holder: u32,
        packet: PacketId,
        header: H,
    ) -> (&mut R, Holding<'_, H>) {
        self.steps += self.habits.steps_per_offer;
        let gauges = self.gauges(holder);
        let (router, packet) = self.router_with(packet);
        (router, Holding { packet, header, holder, gauges })
    }

    /// The router, with the offer of the copy that has this index in the sender's queue.
    #[inline(always)]
    pub(super) fn offer(
        &mut self,
        direction: Direction,
        index: usize,
    ) -> (&mut R, Offer<'_, R::Header>) {
        let Direction { link, from: holder, to: relay } = direction;
        let (Held { packet, header, .. }, link) =
            (self.buffers.of(holder).queue[index], self.links.get(link));
        let at_end = self.conditions.clock.between(self.workload[packet].birth, link.end);
        let (link_start, last_age) = (link.start, at_end.min(self.workload[packet].ttl));
        self.steps += self.habits.steps_per_offer;
        let gauges = [self.gauges(holder), self.gauges(relay)];
        let (router, packet) = self.router_with(packet);
        (router, Offer { packet, header, holder, relay, gauges, link_start, last_age })
    }

    /// A packet's spread, to be changed. The router is then asked again about its watched copies.
    #[inline]
    pub(super) fn stir(&mut self, packet: PacketId) -> &mut Spread {
        if self.watched.get(packet.index()).is_some_and(|copies| !copies.is_empty()) {
            self.stirred.push(packet);
        }
        &mut self.lives.spreads[packet.index()]
    }
}
