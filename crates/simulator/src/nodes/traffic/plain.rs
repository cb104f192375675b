//! A slow and simple version of the traffic simulator, which the tests compare the fast one with.
//!
//! It goes through every quarter of a unit of time, scans whole buffers, sweeps them at once, lets
//! every neighbour look, and counts what a rule names anew each time.

use std::collections::{BTreeSet, VecDeque};

use relaylab_model::contacts::Contact;
use relaylab_model::traffic::{PacketList, Traffic};
use relaylab_model::{Network, Rule, State};

use super::outcome::{PacketOutcome, TrafficSample};

/// All times must be multiples of this.
pub(super) const TICK: f64 = 0.25;

#[derive(Clone, Copy)]
struct Held {
    packet: usize,
    hops: u32,
    copies: u32,
    tokens: u64,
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
    got: BTreeSet<usize>,
    acknowledged: BTreeSet<usize>,
    just_dropped: BTreeSet<usize>,
    predictabilities: Vec<f64>,
    last_meeting: f64,
}

pub(super) struct Plain<'a> {
    network: &'a Network,
    traffic: &'a Traffic,
    list: &'a PacketList,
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
        network: &'a Network,
        (traffic, list): (&'a Traffic, &'a PacketList),
        contacts: &'a [Contact],
        rule: &'a Rule,
    ) -> TrafficSample {
        let count = network.nodes() as usize;
        let nodes = vec![Node { predictabilities: vec![0.0; count], ..Node::default() }; count];
        let packets = vec![PacketOutcome::default(); list.births.len()];
        let (sample, transfers) =
            (TrafficSample { packets, ..Default::default() }, VecDeque::new());
        let mut plain =
            Self { network, traffic, list, contacts, rule, nodes, transfers, sample, now: 0.0 };
        while plain.now <= traffic.span() {
            plain.tick();
            plain.now += TICK;
        }
        plain.sample
    }

    fn tick(&mut self) {
        let (now, ttl, births) = (self.now, self.traffic.ttl, &self.list.births);
        for node in &mut self.nodes {
            node.buffer.retain(|held| now - births[held.packet] <= ttl);
            node.just_dropped.clear();
        }
        let mut arrivals = Vec::new();
        for link in self.contacts.iter().filter(|link| link.start == now) {
            self.predict(link.a as usize, link.b as usize);
            arrivals.extend([link.a, link.b]);
        }
        self.tell();
        for packet in (0..births.len()).filter(|&packet| births[packet] == now) {
            for (rank, &source) in (0..).zip(self.sources(packet)) {
                let (total, shares) = (
                    if let Rule::Spray(total) = *self.rule { total } else { 0 },
                    self.network.sources,
                );
                let tokens = total / shares + u64::from(rank < total % shares);
                self.store(source, Held { packet, hops: 0, copies: 0, tokens });
                arrivals.push(source);
            }
        }
        self.end_transfers();
        arrivals.into_iter().for_each(|node| self.look(node));
        self.end_transfers();
        let held = self.nodes.iter().flat_map(|node| &node.buffer);
        self.sample.time_held +=
            TICK * held.filter(|it| now - births[it.packet] < ttl).count() as f64;
    }

    fn sources(&self, packet: usize) -> &'a [u32] {
        self.list.sources.chunks(self.network.sources as usize).nth(packet).unwrap()
    }

    fn destinations(&self, packet: usize) -> &'a [u32] {
        self.list.destinations.chunks(self.network.destinations as usize).nth(packet).unwrap()
    }

    /// A node's links that are up, in the order in which they came up, each with the peer.
    fn links(&self, node: u32) -> Vec<(u32, Contact)> {
        let up = self.contacts.iter().filter(|it| (it.start..=it.end).contains(&self.now));
        up.filter(|it| it.a == node || it.b == node).map(|it| (it.a + it.b - node, *it)).collect()
    }

    fn can_carry(&self, link: &Contact) -> bool {
        link.end > self.now || self.traffic.transfer_time == 0.0
    }

    fn is_busy(&self, node: u32) -> bool {
        self.transfers.iter().any(|it| it.from == node || it.to == node)
    }

    fn holds(&self, node: u32, packet: usize) -> bool {
        self.nodes[node as usize].buffer.iter().any(|held| held.packet == packet)
    }

    fn predictability(&self, node: usize, to: usize) -> f64 {
        let (Rule::Prophet { time_unit }, node) = (self.rule, &self.nodes[node]) else {
            return 0.0;
        };
        node.predictabilities[to] * 0.98f64.powf((self.now - node.last_meeting) / time_unit)
    }

    fn predict(&mut self, a: usize, b: usize) {
        for (own, peer) in [(a, b), (b, a)] {
            let mut row: Vec<_> =
                (0..self.nodes.len()).map(|to| self.predictability(own, to)).collect();
            row[peer] += (1.0 - row[peer]) * 0.75;
            for to in (0..row.len()).filter(|&to| to != own && to != peer) {
                row[to] += (1.0 - row[to]) * row[peer] * self.predictability(peer, to) * 0.25;
            }
            (self.nodes[own].predictabilities, self.nodes[own].last_meeting) = (row, self.now);
        }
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

    fn store(&mut self, node: u32, held: Held) {
        let node = &mut self.nodes[node as usize];
        if Some(node.buffer.len() as u64) == self.traffic.capacity {
            let dropped = node.buffer.remove(0).packet;
            node.just_dropped.extend((self.traffic.transfer_time == 0.0).then_some(dropped));
            self.sample.dropped += 1;
        }
        node.buffer.push(held);
    }

    /// How much the rule wants this copy. At 0 it does not make it.
    fn eagerness(&self, held: &Held, [from, to]: [u32; 2], link: &Contact) -> f64 {
        let (packet, birth) = (held.packet, self.list.births[held.packet]);
        let (destinations, outcome) = (self.destinations(packet), &self.sample.packets[packet]);
        let relays = (0..self.nodes.len() as u32).filter(|node| !destinations.contains(node));
        let begun = self.transfers.iter().filter(|it| it.copy.packet == packet);
        let under_way = begun.filter(|it| !destinations.contains(&it.to)).count() as u64;
        let n = relays.filter(|&node| self.holds(node, packet)).count() as u64 + under_way;
        let state = State { m: outcome.served, n };
        let met = |node: u32| {
            let earlier = self
                .contacts
                .iter()
                .filter(|it| link.start >= birth && it.start < link.start && it.end >= birth);
            Vec::from_iter(
                earlier.filter(|it| it.a == node || it.b == node).map(|it| it.a + it.b - node),
            )
        };
        let known = |node| destinations.iter().filter(|it| met(node).contains(it)).count();
        let counts = [met(from).len(), met(to).len(), known(from), known(to)].map(|it| it as f64);
        let locals =
            [held.hops.into(), held.copies.into(), counts[0], counts[1], counts[2], counts[3]];
        let copies = match self.rule {
            _ if !self.network.relaying.relays_forward()
                && held.hops > 0
                && !destinations.contains(&from) =>
            {
                false
            }
            Rule::Threshold(planned) => state.m < planned.needed() && planned.worth_copying(state),
            Rule::Until(stop) => self.now - birth <= *stop,
            Rule::Limit(most) => outcome.relay_copies + under_way < *most,
            Rule::Spray(_) => held.tokens > 0,
            Rule::Custom(program) => {
                program.chance_knowing(state, self.now - birth, &locals) == Ok(1.0)
            }
            Rule::Prophet { .. } => {
                let both = |&at: &u32| {
                    [from, to].map(|node| self.predictability(node as usize, at as usize))
                };
                let others = destinations.iter().filter(|&&at| at != from).map(both);
                return others
                    .filter(|[own, peer]| peer > own)
                    .map(|both| both[1])
                    .fold(0.0, f64::max);
            }
            Rule::Adaptive { .. } | Rule::ByClass(_) => unreachable!(),
        };
        f64::from(u8::from(copies))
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

    fn try_to_send(&mut self, [from, to]: [u32; 2], link: Contact, is_delivery: bool) {
        let (complete, receiver) =
            (self.now + self.traffic.transfer_time, &self.nodes[to as usize]);
        let (mut highest, mut chosen) = (0.0, None);
        for (index, held) in self.nodes[from as usize].buffer.iter().enumerate() {
            let packet = held.packet;
            let refused = [&receiver.got, &receiver.acknowledged, &receiver.just_dropped];
            if complete - self.list.births[packet] <= self.traffic.ttl
                && self.destinations(packet).contains(&to) == is_delivery
                && !self.holds(to, packet)
                && !refused.iter().any(|set| set.contains(&packet))
            {
                let eagerness =
                    if is_delivery { 1.0 } else { self.eagerness(held, [from, to], &link) };
                if eagerness > highest {
                    (highest, chosen) = (eagerness, Some(index));
                }
            }
        }
        let Some(index) = chosen else { return };
        let held = &mut self.nodes[from as usize].buffer[index];
        let mut copy = Held { hops: held.hops + 1, copies: 0, tokens: 0, ..*held };
        if !is_delivery {
            held.copies += 1;
            let age = self.now - self.list.births[held.packet];
            self.sample.last_copy = self.sample.last_copy.max(age);
            let rest = held.tokens.saturating_sub(1);
            copy.tokens = if self.network.relaying.relays_forward() { rest / 2 } else { 0 };
            held.tokens = rest - copy.tokens;
        }
        self.transfers.push_back(Transfer { complete, link, from, to, copy });
    }

    fn end_transfers(&mut self) {
        let now = self.now;
        while let Some(due) =
            self.transfers.iter().position(|it| it.complete.min(it.link.end) == now)
        {
            let Transfer { complete, from, to, copy, .. } = self.transfers.remove(due).unwrap();
            let is_delivery = self.destinations(copy.packet).contains(&to);
            if complete == now {
                self.receive(to, copy, is_delivery);
            } else {
                self.sample.aborted += 1;
                let mut buffer = self.nodes[from as usize].buffer.iter_mut();
                if let Some(held) = buffer.find(|it| it.packet == copy.packet && !is_delivery) {
                    (held.copies, held.tokens) = (held.copies - 1, held.tokens + copy.tokens + 1);
                }
            }
            let links = [self.links(from), self.links(to)].concat();
            let neighbours = links.iter().filter(|it| self.can_carry(&it.1)).map(|it| it.0);
            let lookers: Vec<u32> = [from, to].into_iter().chain(neighbours).collect();
            lookers.into_iter().for_each(|node| self.look(node));
        }
    }

    fn receive(&mut self, to: u32, copy: Held, is_delivery: bool) {
        let (outcome, node) = (&mut self.sample.packets[copy.packet], &mut self.nodes[to as usize]);
        if is_delivery {
            node.got.insert(copy.packet);
            outcome.served += 1;
            if outcome.served == self.network.needed() {
                (outcome.latency, outcome.hops) =
                    (Some(self.now - self.list.births[copy.packet]), copy.hops);
            }
            if self.traffic.acknowledge && outcome.served == self.network.destinations {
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
