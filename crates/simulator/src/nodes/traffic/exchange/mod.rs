//! The state of one replicate, and the events that change it.
//!
//! Events at the same time happen in this order: links come up, packets are born, transfers end one
//! by one, and then the nodes with a new link or packet look for something to send. A link is still
//! up at its end, and a packet is still alive at the age of `ttl`.

mod search;

use std::ops::Range;

use relaylab_model::contacts::{Clock, Contact, Replay};
use relaylab_model::traffic::{Packets, Traffic};
use relaylab_model::{Halt, Network, Rule, Scenario};

use super::births::Births;
use super::buffers::{Buffers, Held, Set, packets_in, words};
use super::forwarding::{Decision, Forwarding, PacketState, Spread};
use super::links::{Direction, Links, Neighbour, Searched};
use super::outcome::{PacketOutcome, TrafficSample};
use super::transfers::{Moment, Transfer, Transfers};
use crate::nodes::pace::Pace;
use crate::stream::Stream;

/// The steps of [`Pace`] that an event counts as.
pub(super) const STEPS_PER_EVENT: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Exchange {
    pub(super) network: Network,
    pub(super) traffic: Traffic,
    /// The deadline. Without one it is negative, so that no destination counts as served in time.
    deadline: f64,
    pub(super) clock: Clock,
    /// For how long before the start PRoPHET has been learning, and since when that is.
    history: f64,
    learns_since: f64,
    pub(super) births: Births,
    pub(super) buffers: Buffers,
    pub(super) links: Links,
    pub(super) transfers: Transfers,
    pub(super) forwarding: Forwarding,
    /// Whether two free nodes that found nothing to send will find nothing until something happens
    /// at one of them. If so, the neighbours of a finished transfer need not look again.
    neighbours_stay_idle: bool,
    spreads: Vec<Spread>,
    pub(super) sample: TrafficSample,
    pub(super) now: Moment,
    /// The packets that are born, and would survive a transfer that began now.
    pub(super) sendable: Range<u32>,
    /// The first packet that has not expired.
    pub(super) first_live: u32,
    /// The first packet to which something may yet happen.
    first_unsettled: u32,
    /// The nodes that have a new link or a new packet, and have not looked since.
    arrivals: Vec<u32>,
    /// The packets that were dropped at this very time, each with its node. The node refuses them
    /// until the clock moves. Otherwise, if transfers take no time, full buffers would swap packets
    /// for ever.
    barred: Vec<(u32, u32)>,
}

impl Exchange {
    pub(super) fn new(
        scenario: &Scenario,
        traffic: Traffic,
        births: Births,
        rule: &Rule,
        replay: Option<&Replay>,
    ) -> Result<Self, Halt> {
        let history = replay.and_then(|replay| replay.history);
        let clock = match (&traffic.packets, replay) {
            (Packets::Listed(_), Some(replay)) => replay.trace.clock(),
            (Packets::Listed(_), None) | (Packets::Drawn { .. }, _) => Clock::DRAWN,
        };
        let network = scenario.network;
        let (nodes, packets) = (network.nodes() as usize, traffic.packets.count() as usize);
        let can_lose_copies = traffic.capacity.is_some() || traffic.acknowledge;
        let forwarding = Forwarding::new(rule, &network, can_lose_copies, history.unwrap_or(0.0))?;
        let bars_dropped = traffic.capacity.is_some() && traffic.transfer_time == 0.0;
        Ok(Self {
            network,
            deadline: scenario.deadline.unwrap_or(-1.0),
            clock,
            history: history.unwrap_or(f64::INFINITY),
            learns_since: 0.0,
            births,
            buffers: Buffers::new(nodes, packets, traffic.capacity),
            links: Links::new(nodes),
            transfers: Transfers::new(nodes),
            neighbours_stay_idle: forwarding.decides_locally() && !bars_dropped,
            forwarding,
            spreads: Vec::new(),
            sample: TrafficSample::default(),
            now: Moment::default(),
            sendable: 0..0,
            first_live: 0,
            first_unsettled: 0,
            arrivals: Vec::new(),
            barred: Vec::new(),
            traffic,
        })
    }

    /// Starts a replicate at this time on the clock of the contacts.
    pub(super) fn begin(&mut self, origin: f64, stream: &mut Stream) {
        self.learns_since = self.clock.between(self.history, origin);
        self.births.begin(origin, stream);
        self.buffers.clear();
        self.links.clear();
        self.transfers.clear();
        self.arrivals.clear();
        self.barred.clear();
        let count = self.births.times().len();
        self.forwarding.begin(count, stream);
        self.spreads = vec![Spread::default(); count];
        self.sample = TrafficSample {
            packets: vec![PacketOutcome::default(); count],
            ..TrafficSample::default()
        };
        (self.now, self.sendable) = (Moment::at(origin), 0..0);
        (self.first_live, self.first_unsettled) = (0, 0);
    }

    /// Lets PRoPHET learn from a contact that ended before the replicate started.
    pub(super) fn recall(&mut self, contact: Contact) {
        if let Forwarding::Prophet(predictabilities) = &mut self.forwarding
            && contact.end >= self.learns_since
            && self.links.connect(contact)
        {
            predictabilities.meet(contact.a, contact.b, contact.start.max(self.learns_since));
        }
    }

    /// Brings up the link of a contact that has started by now.
    #[inline]
    pub(super) fn connect(&mut self, contact: Contact) {
        let Contact { a, b, .. } = contact;
        if self.links.connect(contact) {
            if let Forwarding::Prophet(predictabilities) = &mut self.forwarding {
                predictabilities.meet(a, b, contact.start.max(self.learns_since));
                for node in [a, b] {
                    self.links.revise(node, |_, both| {
                        both.into_iter().for_each(|it| it.for_copies = Searched::UNSEARCHED);
                    });
                }
            }
            if self.traffic.acknowledge {
                self.compare_acknowledgements(a, b);
            }
        }
        self.arrivals.extend([a.min(b), a.max(b)]);
    }

    /// Plays all that happens before a time, if no link comes up until then.
    pub(super) fn play_until(&mut self, limit: f64, pace: &mut Pace) -> Result<(), Halt> {
        loop {
            while self.next_birth() <= self.now.time {
                self.create_next_packet();
                pace.step(STEPS_PER_EVENT)?;
            }
            self.end_due_transfers(pace)?;
            for place in 0..self.arrivals.len() {
                self.look(self.arrivals[place])?;
            }
            self.arrivals.clear();
            self.end_due_transfers(pace)?;
            let next = self.next_birth().min(self.transfers.next_due());
            if next >= limit {
                return Ok(());
            }
            self.move_to(next);
        }
    }

    /// Whether no contact can change the sample any more.
    #[inline]
    pub(super) fn is_settled(&mut self) -> bool {
        let count = self.spreads.len() as u32;
        if self.sendable.end < count || !self.transfers.queue.is_empty() {
            return false;
        }
        self.first_unsettled = self.first_unsettled.max(self.first_live);
        while self.first_unsettled < count && self.has_settled(self.first_unsettled) {
            self.first_unsettled += 1;
        }
        self.first_unsettled == count
    }

    /// Whether nothing that is measured of this packet can change any more.
    fn has_settled(&self, packet: u32) -> bool {
        let packet_state @ PacketState { spread, outcome, .. } = self.packet_state(packet);
        let is_everywhere =
            self.traffic.capacity.is_none() && u64::from(spread.relays) == self.network.relays;
        let has_stopped = self.forwarding.decide(packet_state, &self.network) == Decision::Never;
        let is_served = outcome.served == self.network.destinations;
        spread.holders == 0
            || (is_served && !self.traffic.acknowledge && (is_everywhere || has_stopped))
    }

    #[inline]
    pub(super) fn packet_state(&self, packet: u32) -> PacketState<'_> {
        let (spread, outcome) =
            (&self.spreads[packet as usize], &self.sample.packets[packet as usize]);
        PacketState { age: self.age(packet), spread, outcome }
    }

    #[inline]
    fn age(&self, packet: u32) -> f64 {
        self.clock.between(self.births.times()[packet as usize], self.now.time)
    }

    #[inline]
    fn next_birth(&self) -> f64 {
        self.births.times().get(self.sendable.end as usize).copied().unwrap_or(f64::INFINITY)
    }

    /// Sets the clock, after all that comes earlier has been played.
    #[inline]
    pub(super) fn move_to(&mut self, time: f64) {
        self.now = Moment::at(time);
        self.expire();
        while let Some((node, packet)) = self.barred.pop() {
            self.take_again(node, packet);
        }
    }

    /// Moves the bounds of the live and of the sendable packets up to the present time.
    #[inline]
    fn expire(&mut self) {
        let (born, Traffic { ttl, transfer_time, .. }) = (self.sendable.end, &self.traffic);
        while self.first_live < born && self.age(self.first_live) > *ttl {
            self.first_live += 1;
        }
        while self.sendable.start < born
            && self.clock.rounded(self.age(self.sendable.start) + transfer_time) > *ttl
        {
            self.sendable.start += 1;
        }
    }

    /// Gives the next packet to its sources, and marks it as wanted by its destinations.
    fn create_next_packet(&mut self) {
        let packet = self.sendable.end;
        self.sendable.end += 1;
        self.expire();
        for &node in self.births.destinations(packet) {
            self.buffers.put(node, Set::Wants, packet, true);
            self.buffers.put(node, Set::Refuses, packet, true);
        }
        for rank in 0..self.network.sources {
            let source = self.births.sources(packet)[rank as usize];
            let tokens = self.forwarding.first_tokens(rank, self.network.sources);
            self.store(source, Held { packet, is_at_relay: true, tokens, ..Held::default() }, true);
            self.arrivals.push(source);
        }
    }

    /// Begins to send the packet with this index in the sender's queue.
    #[inline]
    pub(super) fn send(
        &mut self,
        Direction { link, from, to }: Direction,
        index: usize,
        is_delivery: bool,
    ) {
        let held = self.buffers.held_mut(from, index);
        let (packet, custody) = (held.packet, held.custody.hand_over(!is_delivery));
        let mut copy = Held { packet, custody, is_at_relay: !is_delivery, ..Held::default() };
        if !is_delivery {
            self.spreads[packet as usize].under_way += 1;
            if let Some(rest) = held.tokens.checked_sub(1) {
                copy.tokens = if self.network.relaying.relays_forward() { rest / 2 } else { 0 };
                held.tokens = rest - copy.tokens;
                self.buffers.put(from, Set::Offers, packet, rest > copy.tokens);
            }
            self.sample.last_copy = self.sample.last_copy.max(self.age(packet));
        }
        let end = self.links.get(link).end;
        let complete = self.now.after(self.traffic.transfer_time, end);
        self.transfers.add(Transfer {
            due: complete.time.min(end),
            complete,
            link,
            from,
            to,
            copy,
        });
    }

    /// Completes or aborts each transfer that is due, and lets the nodes that it frees send again.
    #[inline]
    fn end_due_transfers(&mut self, pace: &mut Pace) -> Result<(), Halt> {
        while let Some(transfer) = self.transfers.take_due(self.now.time) {
            let (Transfer { complete, from, to, .. }, now) = (transfer, self.now);
            let end = self.links.get(transfer.link).end;
            if complete.time <= now.time {
                self.now = complete.seen_at(now.time);
                self.receive(transfer);
            } else if end > now.time {
                // The contact went on in the next window of movement.
                self.transfers.add(Transfer { due: complete.time.min(end), ..transfer });
                continue;
            } else {
                self.abort(transfer);
            }
            self.look(from)?;
            self.look(to)?;
            if !self.neighbours_stay_idle || !self.arrivals.is_empty() {
                self.let_neighbours_look([from, to])?;
            }
            self.now = now;
            pace.step(STEPS_PER_EVENT)?;
        }
        Ok(())
    }

    fn let_neighbours_look(&mut self, pair: [u32; 2]) -> Result<(), Halt> {
        for node in pair {
            for place in 0..self.links.of(node).len() {
                let Neighbour { peer, link } = self.links.of(node)[place];
                if !pair.contains(&peer) && self.can_carry(link) {
                    self.look(peer)?;
                }
            }
        }
        Ok(())
    }

    /// Ends a transfer whose link went down. If the sender still has the packet, it gets back the
    /// tokens that it had set aside, and the copy no longer counts as made.
    fn abort(&mut self, Transfer { from, copy, .. }: Transfer) {
        self.sample.aborted += 1;
        if !copy.is_at_relay {
            return;
        }
        self.spreads[copy.packet as usize].under_way -= 1;
        let queue = &self.buffers.of(from).queue;
        let Some(index) = queue.iter().position(|held| held.packet == copy.packet) else { return };
        let held = self.buffers.held_mut(from, index);
        held.custody.copies -= 1;
        if let Forwarding::Spray(_) = self.forwarding {
            held.tokens += copy.tokens + 1;
            self.buffers.put(from, Set::Offers, copy.packet, true);
            self.links.revise(from, |_, [sent, _]| sent.for_copies = Searched::UNSEARCHED);
        }
    }

    /// Completes a transfer, to a relay or to a destination.
    #[inline]
    fn receive(&mut self, Transfer { to, copy, .. }: Transfer) {
        let (packet, age) = (copy.packet, self.age(copy.packet).min(self.traffic.ttl));
        let outcome = &mut self.sample.packets[packet as usize];
        if copy.is_at_relay {
            outcome.relay_copies += 1;
            self.spreads[packet as usize].under_way -= 1;
            if !self.buffers.sets(to).has(Set::Acknowledged, packet) {
                self.store(to, copy, self.network.relaying.relays_forward());
            }
            return;
        }
        self.buffers.put(to, Set::Wants, packet, false);
        outcome.served += 1;
        outcome.served_by_deadline += u64::from(age <= self.deadline);
        if outcome.served == self.network.needed() {
            (outcome.latency, outcome.hops) = (Some(age), copy.custody.hops);
        }
        if outcome.served == self.network.destinations && self.traffic.acknowledge {
            self.acknowledge(to, packet as usize / 64, 1 << (packet % 64));
        } else if self.network.destinations > 1 {
            self.store(to, copy, true);
        }
    }

    /// Puts a copy into a buffer, which first makes room if it is full.
    #[inline]
    fn store(&mut self, node: u32, held: Held, may_copy: bool) {
        if self.buffers.needs_sweep(node, self.first_live) {
            self.sweep(node);
        }
        if let Some(dropped) = self.buffers.make_room(node) {
            self.sample.dropped += 1;
            self.release(dropped.packet, dropped.is_at_relay);
            // Only a relay may take a dropped packet again, since a destination remembers what it
            // got.
            if dropped.is_at_relay && self.traffic.transfer_time > 0.0 {
                self.take_again(node, dropped.packet);
            } else if dropped.is_at_relay {
                self.barred.push((node, dropped.packet));
            }
        }
        self.buffers.push(node, held, may_copy && self.forwarding.may_copy_from(&held));
        self.sample.time_held += self.traffic.ttl - self.age(held.packet);
        let spread = &mut self.spreads[held.packet as usize];
        spread.holders += 1;
        spread.relays += u32::from(held.is_at_relay);
    }

    /// Notes that a copy has left its buffer before it expired.
    #[inline]
    fn release(&mut self, packet: u32, was_at_relay: bool) {
        self.sample.time_held -= self.traffic.ttl - self.age(packet);
        let spread = &mut self.spreads[packet as usize];
        spread.holders -= 1;
        spread.relays -= u32::from(was_at_relay);
    }

    /// Lets a relay take a packet that it has dropped, from the peers that offer it.
    #[inline]
    fn take_again(&mut self, node: u32, packet: u32) {
        let is_acknowledged = self.buffers.sets(node).has(Set::Acknowledged, packet);
        self.buffers.put(node, Set::Refuses, packet, is_acknowledged);
        self.links.revise(node, |peer, [_, received]| {
            if self.buffers.sets(peer).has(Set::Offers, packet) {
                received.for_copies = Searched::UNSEARCHED;
            }
        });
    }

    fn sweep(&mut self, node: u32) {
        self.buffers.sweep(node, self.first_live);
        self.links.revise(node, |_, [sent, _]| *sent = Searched::default());
    }

    /// Lets two nodes that meet tell each other which packets have reached all their destinations.
    fn compare_acknowledgements(&mut self, a: u32, b: u32) {
        for word in words(&(self.first_live..self.sendable.end)) {
            let [of_a, of_b] =
                [a, b].map(|node| self.buffers.sets(node).word(Set::Acknowledged, word));
            if of_a != of_b {
                self.acknowledge(a, word, of_b);
                self.acknowledge(b, word, of_a);
            }
        }
    }

    /// Tells a node that the packets with these bits have reached all their destinations. The news
    /// takes no airtime, so it goes on at once over every link that is up.
    fn acknowledge(&mut self, node: u32, word: usize, bits: u64) {
        let mut told = vec![node];
        while let Some(node) = told.pop() {
            let sets = self.buffers.sets(node);
            let news = bits & !sets.word(Set::Acknowledged, word);
            let dropped = news & sets.word(Set::Holds, word);
            for packet in packets_in(word, news) {
                self.buffers.put(node, Set::Acknowledged, packet, true);
                self.buffers.put(node, Set::Refuses, packet, true);
                self.buffers.put(node, Set::Holds, packet, false);
                self.buffers.put(node, Set::Offers, packet, false);
            }
            for packet in packets_in(word, dropped) {
                if packet >= self.first_live {
                    self.release(packet, !self.births.destinations(packet).contains(&node));
                }
            }
            if dropped != 0 {
                self.sweep(node);
            }
            let is_up = |it: &&Neighbour| news != 0 && self.links.get(it.link).end >= self.now.time;
            told.extend(self.links.of(node).iter().filter(is_up).map(|it| it.peer));
        }
    }
}
