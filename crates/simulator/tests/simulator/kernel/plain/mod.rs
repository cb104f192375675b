//! A slow and simple version of the kernel, which the tests compare the fast one with.
//!
//! It goes through every quarter of a unit of time, scans whole buffers, sweeps them at once, lets
//! every neighbour look, and counts what a rule names anew each time. After each quarter it checks
//! that no buffer, radio, lifetime or number of tokens is exceeded.

mod policies;

use std::collections::{BTreeSet, VecDeque};

use relaylab_model::contacts::Contact;
use relaylab_model::expression::{Input, MAX_HEADER};
use relaylab_model::{Network, PolicyKind, Rule};
use relaylab_simulator::nodes::{
    Conditions, Packet, PacketId, PacketOutcome, TrafficSample, Workload,
};

/// All times must be multiples of this.
const TICK: f64 = 0.25;

#[derive(Clone, Copy, Default)]
struct Held {
    packet: usize,
    hops: u32,
    copies: u32,
    tokens: u64,
    received: f64,
    deliveries: u32,
    header: [f64; MAX_HEADER],
}

#[derive(Clone, Copy)]
struct Transfer {
    complete: f64,
    link: Contact,
    from: u32,
    to: u32,
    copy: Held,
}

#[derive(Clone, Default)]
struct Node {
    buffer: Vec<Held>,
    /// The packets that it has been delivered, or has discarded.
    got: BTreeSet<usize>,
    acknowledged: BTreeSet<usize>,
    just_dropped: BTreeSet<usize>,
    predictabilities: Vec<f64>,
    last_meeting: f64,
    memories: Vec<Vec<f64>>,
}

pub(super) struct Plain<'a> {
    network: &'a Network,
    conditions: &'a Conditions,
    workload: &'a Workload,
    contacts: &'a [Contact],
    rule: &'a Rule,
    nodes: Vec<Node>,
    transfers: VecDeque<Transfer>,
    sample: TrafficSample,
    now: f64,
}

impl<'a> Plain<'a> {
    /// The contacts of a pair must not touch.
    pub(super) fn run(
        conditions: &'a Conditions,
        workload: &'a Workload,
        contacts: &'a [Contact],
        rule: &'a Rule,
    ) -> TrafficSample {
        let (network, count) = (&conditions.network, conditions.nodes.len());
        let nodes = vec![Node { predictabilities: vec![0.0; count], ..Node::default() }; count];
        let packets = workload
            .ids()
            .map(|id| PacketOutcome { life: workload[id].ttl, ..Default::default() })
            .collect();
        let (sample, transfers) =
            (TrafficSample { packets, ..Default::default() }, VecDeque::new());
        let mut plain = Self {
            network,
            conditions,
            workload,
            contacts,
            rule,
            nodes,
            transfers,
            sample,
            now: 0.0,
        };
        while workload.ids().any(|id| plain.now <= workload[id].expiry()) {
            plain.tick();
            plain.check_limits();
            plain.now += TICK;
        }
        plain.sample
    }

    fn tick(&mut self) {
        let (now, workload) = (self.now, self.workload);
        let expiry = |held: &Held| workload[PacketId(held.packet as u32)].expiry();
        for node in &mut self.nodes {
            node.buffer.retain(|held| now <= expiry(held));
            node.just_dropped.clear();
        }
        self.age_memories();
        let mut arrivals = Vec::new();
        for link in self.contacts.iter().filter(|link| link.start == now) {
            self.predict(link.a as usize, link.b as usize);
            self.remember(link.a as usize, link.b as usize);
            arrivals.extend([link.a, link.b]);
        }
        self.tell();
        arrivals.iter().for_each(|&node| self.discard(node, |_| true));
        arrivals.extend((0..self.nodes.len() as u32).filter(|&node| self.has_come_round(node)));
        for packet in workload.ids().filter(|&id| workload[id].birth == now).map(PacketId::index) {
            for (rank, &source) in (0..).zip(self.sources(packet)) {
                let (total, shares) = (
                    if let Rule::Protocol(PolicyKind::Spray, total) = *self.rule {
                        total as u64
                    } else {
                        0
                    },
                    self.network.sources,
                );
                let tokens = total / shares + u64::from(rank < total % shares);
                let mut held = Held { packet, tokens, received: now, ..Held::default() };
                for (place, formula) in self.conduct().header.iter().enumerate() {
                    held.header[place] = self.formula(Some(formula), [&held; 2], [source; 2], now);
                }
                self.store(source, held);
                arrivals.push(source);
            }
        }
        self.end_transfers();
        arrivals.into_iter().for_each(|node| self.look(node));
        self.end_transfers();
        let held = self.nodes.iter().flat_map(|node| &node.buffer);
        self.sample.time_held += TICK * held.filter(|it| now < expiry(it)).count() as f64;
    }

    fn check_limits(&self) {
        for (node, equipment) in self.nodes.iter().zip(&self.conditions.nodes) {
            let sizes = node.buffer.iter().map(|held| self.packet(held.packet).size);
            assert!(sizes.sum::<f64>() <= equipment.buffer);
        }
        let mut busy = BTreeSet::new();
        for &Transfer { complete, from, to, copy: Held { packet, .. }, .. } in &self.transfers {
            assert!(busy.insert(from) && busy.insert(to));
            assert!(complete <= self.packet(packet).expiry());
            assert!(
                self.holds(from, packet)
                    || self.nodes[from as usize].acknowledged.contains(&packet)
            );
        }
        if let Rule::Protocol(PolicyKind::Spray, tokens) = *self.rule {
            for (packet, outcome) in self.sample.packets.iter().enumerate() {
                assert!(outcome.relay_copies + self.state(packet).1 <= tokens as u64);
            }
        }
    }

    /// Whether a free node has a copy for a free peer that the rule refused just a moment ago.
    fn has_come_round(&self, node: u32) -> bool {
        self.links(node).into_iter().any(|(peer, link)| {
            let is_open = link.start < self.now && self.can_carry(&link);
            let turns = |held: &Held| {
                let is_eager = |ago| self.eagerness(held, [node, peer], &link, ago).is_some();
                self.can_take(peer, held.packet, &link, false) && is_eager(0.0) && !is_eager(0.01)
            };
            is_open
                && !self.is_busy(node)
                && !self.is_busy(peer)
                && self.nodes[node as usize].buffer.iter().any(turns)
        })
    }

    fn packet(&self, packet: usize) -> Packet {
        self.workload[PacketId(packet as u32)]
    }

    fn rate(&self, link: &Contact) -> f64 {
        self.conditions.best_bandwidth(link.a, link.b)
    }

    fn sources(&self, packet: usize) -> &'a [u32] {
        self.workload.sources(PacketId(packet as u32))
    }

    fn destinations(&self, packet: usize) -> &'a [u32] {
        self.workload.destinations(PacketId(packet as u32))
    }

    /// A node's links that are up, in the order in which they came up, each with the peer.
    fn links(&self, node: u32) -> Vec<(u32, Contact)> {
        let up = self.contacts.iter().filter(|it| (it.start..=it.end).contains(&self.now));
        up.filter(|it| it.a == node || it.b == node).map(|it| (it.a + it.b - node, *it)).collect()
    }

    fn can_carry(&self, link: &Contact) -> bool {
        link.end > self.now || self.rate(link).is_infinite()
    }

    fn is_busy(&self, node: u32) -> bool {
        self.transfers.iter().any(|it| it.from == node || it.to == node)
    }

    fn holds(&self, node: u32, packet: usize) -> bool {
        self.nodes[node as usize].buffer.iter().any(|held| held.packet == packet)
    }

    fn tell(&mut self) {
        for node in (0..self.nodes.len()).cycle().take(self.nodes.len().pow(2)) {
            for (peer, _) in self.links(node as u32) {
                let news = self.nodes[peer as usize].acknowledged.clone();
                self.nodes[node].acknowledged.extend(news);
            }
            let Node { buffer, acknowledged, .. } = &mut self.nodes[node];
            buffer.retain(|held| !acknowledged.contains(&held.packet));
        }
    }

    fn store(&mut self, id: u32, held: Held) {
        if self.make_room(id, held) {
            self.nodes[id as usize].buffer.push(held);
        }
    }

    fn make_room(&mut self, id: u32, held: Held) -> bool {
        let (nodes, workload) = (&self.conditions.nodes, self.workload);
        let bars = nodes.iter().any(|it| it.radios.has(0));
        let is_sent = |held: &&Held| {
            self.transfers.iter().any(|it| it.from == id && it.copy.packet == held.packet)
        };
        let size = |held: &Held| workload[PacketId(held.packet as u32)].size;
        let (room, mut lost) = (nodes[id as usize].buffer - size(&held), Vec::new());
        let fits =
            self.nodes[id as usize].buffer.iter().filter(is_sent).map(size).sum::<f64>() <= room;
        if !fits {
            lost.push(held.packet);
        } else {
            while self.nodes[id as usize].buffer.iter().map(size).sum::<f64>() > room {
                let order = self.conduct().drop_first;
                let rank = |held| self.formula(order.as_ref(), [held; 2], [id; 2], self.now);
                let spare =
                    self.nodes[id as usize].buffer.iter().enumerate().filter(|it| !is_sent(&it.1));
                let (first, _) =
                    spare.reduce(|a, b| if rank(b.1) > rank(a.1) { b } else { a }).unwrap();
                lost.push(self.nodes[id as usize].buffer.remove(first).packet);
            }
        }
        self.sample.dropped += lost.len() as u64;
        self.nodes[id as usize].just_dropped.extend(lost.into_iter().filter(|_| bars));
        fits
    }

    /// Lets a relay discard any of some packets that it is not sending.
    fn discard(&mut self, node: u32, is_asked: impl Fn(usize) -> bool) {
        let condition = self.conduct().discard_if;
        for held in self.nodes[node as usize].buffer.clone() {
            if is_asked(held.packet)
                && !self.destinations(held.packet).contains(&node)
                && !self.transfers.iter().any(|it| it.from == node && it.copy.packet == held.packet)
                && self.formula(condition.as_ref(), [&held; 2], [node; 2], self.now) == 1.0
            {
                self.nodes[node as usize].buffer.retain(|it| it.packet != held.packet);
                self.nodes[node as usize].got.insert(held.packet);
            }
        }
    }

    /// Changes the headers at both ends of a transfer that is complete, and gives the receiver's copy.
    fn amend(
        &mut self,
        Transfer { from, to, copy, link, .. }: Transfer,
        is_delivery: bool,
    ) -> Held {
        let given = Held { received: self.now, deliveries: 0, ..copy };
        let buffer = &self.nodes[from as usize].buffer;
        let Some(index) = buffer.iter().position(|it| it.packet == copy.packet) else {
            return given;
        };
        let mut copies = [buffer[index], given];
        copies[0].deliveries += u32::from(is_delivery);
        for assignment in self.conduct().on_copy.iter().filter(|_| !is_delivery) {
            let Input::Header(side, place) = assignment.target else { unreachable!() };
            copies[side as usize].header[usize::from(place)] =
                self.formula(Some(&assignment.value), copies.each_ref(), [from, to], link.start);
        }
        self.nodes[from as usize].buffer[index] = copies[0];
        copies[1]
    }

    fn look(&mut self, node: u32) {
        for is_delivery in [true, false] {
            for (peer, link) in self.links(node) {
                for pair in [[node, peer], [peer, node]] {
                    if !self.is_busy(node) && !self.is_busy(peer) && self.can_carry(&link) {
                        self.try_to_send(pair, link, is_delivery);
                    }
                }
            }
        }
    }

    fn can_take(&self, to: u32, packet: usize, link: &Contact, is_delivery: bool) -> bool {
        let (receiver, Packet { birth, ttl, size }) =
            (&self.nodes[to as usize], self.packet(packet));
        let refused = [&receiver.got, &receiver.acknowledged, &receiver.just_dropped];
        self.now + size / self.rate(link) <= birth + ttl
            && self.destinations(packet).contains(&to) == is_delivery
            && (is_delivery && !self.conditions.reserves_room
                || size <= self.conditions.nodes[to as usize].buffer)
            && !self.holds(to, packet)
            && !refused.iter().any(|set| set.contains(&packet))
    }

    fn try_to_send(&mut self, [from, to]: [u32; 2], link: Contact, is_delivery: bool) {
        let (mut highest, mut chosen) = (f64::NEG_INFINITY, None);
        for (index, held) in self.nodes[from as usize].buffer.iter().enumerate() {
            if self.can_take(to, held.packet, &link, is_delivery) {
                let eagerness = if is_delivery {
                    Some(self.rank(held, [from, to], &link))
                } else {
                    self.eagerness(held, [from, to], &link, 0.0)
                };
                if let Some(eagerness) = eagerness.filter(|&it| it > highest) {
                    (highest, chosen) = (eagerness, Some((index, held.packet)));
                }
            }
        }
        let Some((index, packet)) = chosen else { return };
        let complete = self.now + self.packet(packet).size / self.rate(&link);
        let held = &mut self.nodes[from as usize].buffer[index];
        let mut copy = Held { hops: held.hops + 1, copies: 0, tokens: 0, ..*held };
        if !is_delivery {
            held.copies += 1;
            let age = self.now - self.workload[PacketId(held.packet as u32)].birth;
            self.sample.last_copy = self.sample.last_copy.max(age);
            let rest = held.tokens.saturating_sub(1);
            copy.tokens = if self.network.relaying.relays_forward() { rest / 2 } else { 0 };
            held.tokens = rest - copy.tokens;
        }
        self.transfers.push_back(Transfer { complete, link, from, to, copy });
        if self.conditions.reserves_room {
            self.make_room(to, copy);
        }
    }

    fn end_transfers(&mut self) {
        let now = self.now;
        while let Some(due) =
            self.transfers.iter().position(|it| it.complete.min(it.link.end) == now)
        {
            let transfer @ Transfer { complete, from, to, copy, .. } = self.transfers[due];
            let is_delivery = self.destinations(copy.packet).contains(&to);
            let amended = (complete == now).then(|| self.amend(transfer, is_delivery));
            self.transfers.remove(due);
            if let Some(copy) = amended {
                self.receive(to, copy, is_delivery);
            } else {
                self.sample.aborted += 1;
                let mut buffer = self.nodes[from as usize].buffer.iter_mut();
                if let Some(held) = buffer.find(|it| it.packet == copy.packet && !is_delivery) {
                    (held.copies, held.tokens) = (held.copies - 1, held.tokens + copy.tokens + 1);
                }
            }
            self.discard(from, |packet| packet == copy.packet);
            let links = [self.links(from), self.links(to)].concat();
            let neighbours = links.iter().filter(|it| self.can_carry(&it.1)).map(|it| it.0);
            let neighbours = neighbours.filter(|node| ![from, to].contains(node));
            let lookers: Vec<u32> = [from, to].into_iter().chain(neighbours).collect();
            lookers.into_iter().for_each(|node| self.look(node));
        }
    }

    fn receive(&mut self, to: u32, copy: Held, is_delivery: bool) {
        let age = self.now - self.packet(copy.packet).birth;
        let (outcome, node) = (&mut self.sample.packets[copy.packet], &mut self.nodes[to as usize]);
        if is_delivery {
            node.got.insert(copy.packet);
            outcome.served += 1;
            if outcome.served == self.network.needed() {
                (outcome.latency, outcome.hops) = (Some(age), copy.hops);
            }
            if self.conditions.acknowledge && outcome.served == self.network.destinations {
                node.acknowledged.insert(copy.packet);
            }
        } else {
            outcome.relay_copies += 1;
        }
        if !node.acknowledged.contains(&copy.packet)
            && (!is_delivery || self.network.destinations > 1)
        {
            self.store(to, copy);
        }
        self.tell();
    }
}
