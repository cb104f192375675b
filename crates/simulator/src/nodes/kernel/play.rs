//! Goes from one event to the next.
//!
//! What happens at the same time does so in this order: links come up, their nodes discard, alarms
//! ring, packets are born, transfers end one by one, batteries give out, and then the nodes with
//! something new look for what to send. A link is still up at its end, and a packet is still alive at
//! the age of its `ttl`.

use relaylab_model::contacts::Contact;
use relaylab_model::traffic::Equipment;
use relaylab_model::{Halt, Pace};

use super::battery::Battery;
use super::buffers::{Held, Set};
use super::events::{Event, Events, Moment};
use super::exchange::{Exchange, Lives, Spread};
use super::outcome::{PacketOutcome, TrafficSample};
use crate::nodes::draws::{forks, within};
use crate::nodes::router::{Router, Start};
use crate::nodes::sources::{AnySource, Batch, ContactSource, Demand};
use crate::nodes::workload::{PacketId, Workload};
use crate::stream::Stream;

/// The steps of work for a contact, for any other event, and for each node of a newborn packet.
const STEPS_PER_CONTACT: usize = 190;
const STEPS_PER_EVENT: usize = 360;
const STEPS_PER_ROLE: usize = 10;

impl<R: Router> Exchange<R> {
    pub(super) fn run(
        &mut self,
        workload: Workload,
        source: &mut AnySource,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        let (origin, clock) = (source.origin(), self.conditions.clock);
        self.begin(workload, origin, stream);
        source.prepare(pace)?;
        self.router.on_past(source.begun(), pace)?;
        let last = self.lives.by_expiry.last().map(|&last| self.workload[last].expiry());
        let end = self.workload.end;
        let until = clock.rounded(last.unwrap_or(origin).max(end.unwrap_or(origin))).next_up();
        let demand = Demand { until, between_relays: true };
        'contacts: while let Some(batch) = source.next(demand, pace)? {
            let (contacts, radios, on_trace) = match &batch {
                Batch::Instant(contact) => (std::slice::from_ref(contact), &[][..], None),
                Batch::Window(window) => {
                    (window.contacts, window.radios, window.count_until(until))
                }
            };
            for (played, &contact) in contacts.iter().enumerate() {
                if contact.start > self.now.time {
                    self.play_until(contact.start, pace)?;
                    if contact.start > until || (end.is_none() && self.is_settled()) {
                        break 'contacts;
                    }
                    self.move_to(contact.start);
                    let done =
                        on_trace.map_or(contact.start / until, |all| played as f64 / all as f64);
                    pace.advance(0, done)?;
                }
                self.connect(contact, radios.get(played).copied(), origin)?;
                pace.step(std::mem::take(&mut self.steps))?;
            }
        }
        self.play_until(until.next_up(), pace)?;
        self.journal.flat_at.extend(self.batteries.iter().map(|it| it.flat_at));
        self.sample.energy = end.and_then(|end| self.energy_at(end));
        Ok(())
    }

    /// Starts a replicate at this time on the clock of the contacts.
    fn begin(&mut self, workload: Workload, origin: f64, stream: &mut Stream) {
        let packets = workload.ids().len();
        let mut by_expiry: Vec<PacketId> = workload.ids().collect();
        by_expiry.sort_by(|&a, &b| workload[a].expiry().total_cmp(&workload[b].expiry()));
        let destinations = workload.ids().next().map_or(&[][..], |it| workload.destinations(it));
        // These streams come from a clone, so they take no draw from the router and are the same under all.
        let [mut for_batteries, for_ties] = forks(&self.conditions.network, &mut stream.clone());
        self.router.begin(Start { origin, past: origin, packets, destinations, stream });
        self.batteries.clear();
        if self.conditions.nodes.iter().any(Equipment::spends) {
            let battery = |it: &Equipment| {
                Battery::new(within(it.battery, &mut for_batteries), it.idle_power, origin)
            };
            self.batteries.extend(self.conditions.nodes.iter().map(battery));
        }
        self.shuffle = Some(for_ties);
        self.workload = workload;
        self.lives =
            Lives { spreads: vec![Spread::default(); packets], by_expiry, ..Lives::default() };
        self.sample = TrafficSample {
            packets: self
                .workload
                .ids()
                .map(|id| PacketOutcome { life: self.workload[id].ttl, ..PacketOutcome::default() })
                .collect(),
            uncounted: self.workload.uncounted,
            contacts: self.workload.end.map(|_| 0),
            ..TrafficSample::default()
        };
        self.watched = vec![Vec::new(); if self.habits.watches_copies { packets } else { 0 }];
        self.steps = self.buffers.clear(packets);
        self.journal.begin(self.conditions.nodes.len());
        self.links.clear();
        self.sending.fill(None);
        self.is_busy.fill(false);
        self.arrivals.clear();
        self.unsifted.clear();
        self.barred.clear();
        self.stirred.clear();
        (self.events, self.now) = (Events::default(), Moment::at(origin));
        self.queue_next_birth();
    }

    /// Brings up the link of a contact that has started by now. One that ended before the replicate's
    /// `origin` carries nothing, but the router may learn from it. If the contact names no radio, the link
    /// has the fastest that its nodes share.
    #[inline]
    fn connect(
        &mut self,
        mut contact: Contact,
        radio: Option<u8>,
        origin: f64,
    ) -> Result<(), Halt> {
        let (Contact { a, b, .. }, clock) = (contact, self.conditions.clock);
        if self.conditions.sample_length > 0.0 {
            contact.end = clock.rounded(contact.end + self.conditions.sample_length);
        }
        let is_past = contact.end < origin;
        let is_recent = |history| contact.end >= clock.between(history, origin);
        let is_unheard =
            is_past && !(self.habits.learns && self.habits.history.is_some_and(is_recent));
        if is_unheard || self.is_flat(a) || self.is_flat(b) {
            self.steps += 1;
            return Ok(());
        }
        self.steps += STEPS_PER_CONTACT + self.habits.steps_per_contact;
        let rate = self.conditions.bandwidth(a, b, radio);
        let is_new = self.links.connect(contact, radio.unwrap_or(0), rate);
        if is_new {
            self.router.on_contact(contact)?;
            if self.habits.reconsiders {
                [a, b].into_iter().for_each(|node| self.forget_verdicts(node));
            }
            if self.conditions.acknowledge {
                self.compare_acknowledgements(a, b);
            }
            [a, b].into_iter().for_each(|node| self.survey(node));
            if self.router.powers().discards && !self.router.powers().chooses {
                self.unsifted.extend([a.min(b), a.max(b)]);
            }
        } else {
            self.router.on_prolonged(contact);
            if self.habits.watches_time {
                self.links.revise(a, |peer, both| {
                    both.into_iter().filter(|_| peer == b).for_each(|it| it.copies.forget());
                });
            }
        }
        if !is_past {
            self.sample.contacts.iter_mut().for_each(|count| *count += u64::from(is_new));
            self.spend([a, b], is_new);
            let (lower, higher) = (a.min(b), a.max(b));
            let ends = if self.lot(self.conditions.draws_turns) & 1 == 0 {
                [lower, higher]
            } else {
                [higher, lower]
            };
            self.arrivals.extend(ends);
        }
        Ok(())
    }

    /// Plays all that happens before a time, if no link comes up until then.
    fn play_until(&mut self, limit: f64, pace: &mut Pace) -> Result<(), Halt> {
        for place in 0..self.unsifted.len() {
            self.sift_all(self.unsifted[place])?;
        }
        self.unsifted.clear();
        if self.habits.watches_time {
            self.set_alarms_for_stirred();
        }
        loop {
            self.play_due_events(pace)?;
            for place in 0..self.arrivals.len() {
                self.look(self.arrivals[place])?;
            }
            self.arrivals.clear();
            self.play_due_events(pace)?;
            self.reconsider_stirred()?;
            self.lift_bars()?;
            let next = self.events.next_time();
            if next >= limit {
                return Ok(());
            }
            self.move_to(next);
        }
    }

    #[inline]
    fn play_due_events(&mut self, pace: &mut Pace) -> Result<(), Halt> {
        while let Some(event) = self.events.take_due(self.now.time) {
            match event {
                Event::Alarm { holder, relay, copy } => self.ring(holder, relay, copy)?,
                Event::Birth => self.create_next_packet()?,
                Event::TransferEnd { sender } => self.end_transfer(sender)?,
                Event::Exhaustion { node } => self.switch_off(node)?,
            }
            pace.step(STEPS_PER_EVENT + std::mem::take(&mut self.steps))?;
        }
        Ok(())
    }

    /// Sets the clock, after all that comes earlier has been played.
    #[inline]
    fn move_to(&mut self, time: f64) {
        self.now = Moment::at(time);
        while let Some(&packet) = self.lives.by_expiry.get(self.lives.expired)
            && self.age(packet) > self.workload[packet].ttl
        {
            self.lives.expired += 1;
            self.lives.spreads[packet.index()].has_expired = true;
            self.watched.get_mut(packet.index()).into_iter().for_each(|it| *it = Vec::new());
            let Lives { spreads, first_live, .. } = &mut self.lives;
            while spreads.get(*first_live as usize).is_some_and(|spread| spread.has_expired) {
                *first_live += 1;
            }
        }
    }

    /// Lets nodes take again what they have dropped at this time, once nothing more happens at it.
    #[inline]
    fn lift_bars(&mut self) -> Result<(), Halt> {
        while let Some((node, packet)) = self.barred.pop() {
            self.take_again(node, packet);
            if self.habits.watches_time {
                self.set_alarms_for(node)?;
            }
        }
        Ok(())
    }

    fn queue_next_birth(&mut self) {
        if (self.lives.born as usize) < self.workload.ids().len() {
            self.events.add(self.workload[PacketId(self.lives.born)].birth, Event::Birth);
        }
    }

    /// Gives the next packet to its sources, and marks it as wanted by its destinations.
    fn create_next_packet(&mut self) -> Result<(), Halt> {
        let packet = PacketId(self.lives.born);
        self.lives.born += 1;
        self.queue_next_birth();
        for &node in self.workload.destinations(packet) {
            self.buffers.put(node, Set::Wants, packet, true);
            self.buffers.put(node, Set::Refuses, packet, true);
            self.steps += STEPS_PER_ROLE;
        }
        for rank in 0..self.workload.sources(packet).len() {
            let source = self.workload.sources(packet)[rank];
            let (router, holding) = self.holding(source, packet, ());
            let header = router.on_birth(&holding, rank as u64)?;
            self.store(source, Held::new(packet, header, 0, true), true)?;
            self.arrivals.push(source);
            self.steps += STEPS_PER_ROLE;
        }
        Ok(())
    }

    /// Whether no contact can change the sample any more.
    #[inline]
    fn is_settled(&mut self) -> bool {
        if !self.events.is_empty() {
            return false;
        }
        while self.lives.first_unsettled < self.lives.born
            && self.has_settled(PacketId(self.lives.first_unsettled))
        {
            self.lives.first_unsettled += 1;
        }
        self.lives.first_unsettled == self.lives.born
    }

    /// Whether nothing that is measured of this packet can change any more.
    fn has_settled(&mut self, packet: PacketId) -> bool {
        let (spread, network) = (self.lives.spreads[packet.index()], &self.conditions.network);
        let is_everywhere = !self.has_finite_buffers && u64::from(spread.relays) == network.relays;
        let is_served = self.sample.packets[packet.index()].served == network.destinations;
        let is_done = is_served && !self.conditions.acknowledge && !self.router.powers().discards;
        let (router, packet) = self.router_with(packet);
        spread.has_expired
            || spread.holders == 0
            || (is_done && (is_everywhere || router.has_stopped(&packet)))
    }
}
