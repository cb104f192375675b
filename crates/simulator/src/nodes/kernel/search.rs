//! What a free node sends next, and to whom.
//!
//! The router is asked about each copy once for each link. It is asked again only when its answer may
//! have changed: when the packet's spread has, when an alarm rings, or when it has learnt something.

use relaylab_model::Halt;

use super::buffers::{Held, Receipt, Set, words};
use super::events::Event;
use super::exchange::Exchange;
use super::links::{Direction, Neighbour};
use crate::nodes::router::{Offer, Router, Verdict};
use crate::nodes::workload::PacketId;

/// The steps of work for looking at one link.
const STEPS_PER_LINK: usize = 6;

impl<R: Router> Exchange<R> {
    /// Lets a node look over its links, if it is free: first for a delivery, and then for a copy.
    #[inline]
    pub(super) fn look(&mut self, node: u32) -> Result<(), Halt> {
        if self.is_busy[node as usize] {
            return Ok(());
        }
        self.reconsider_stirred()?;
        self.steps += STEPS_PER_LINK * self.links.of(node).len();
        for is_delivery in [true, false] {
            for place in 0..self.links.of(node).len() {
                let Neighbour { peer, link } = self.links.of(node)[place];
                if self.is_busy[peer as usize] || !self.can_carry(link) {
                    continue;
                }
                for (from, to) in [(node, peer), (peer, node)] {
                    let direction = Direction { link, from, to };
                    let found =
                        if is_delivery { self.delivery(direction) } else { self.copy(direction)? };
                    if let Some(index) = found {
                        self.send(direction, index, is_delivery);
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether a transfer can begin on a link. At its very end only one that takes no time can.
    #[inline]
    pub(super) fn can_carry(&self, link: u32) -> bool {
        let (link, now) = (self.links.get(link), self.now.time);
        link.end > now || (link.end == now && link.rate == f64::INFINITY)
    }

    /// Whether a copy is still there, and would still be alive at the end of a transfer over a link.
    #[inline]
    fn can_go(&self, held: &Held<R::Header>, link: u32) -> bool {
        let packet = &self.workload[held.packet];
        let arrival = self.age(held.packet) + packet.size / self.links.get(link).rate;
        !held.is_gone && self.conditions.clock.rounded(arrival) <= packet.ttl
    }

    /// Whether the sender offers a copy, and the receiver could take it as a relay.
    #[inline]
    fn is_candidate(
        &self,
        Direction { link, from, to }: Direction,
        held: &Held<R::Header>,
    ) -> bool {
        (self.buffers.sets(from).has(Set::Offers, held.packet)
            & !self.buffers.sets(to).has(Set::Refuses, held.packet))
            && self.can_go(held, link)
            && self.buffers.of(to).can_hold(self.workload[held.packet].size)
    }

    /// The index in the sender's queue from which a search goes on. A fresh search first tests the
    /// bits in `candidates`, and skips the whole queue if none is set.
    #[inline]
    fn resume(&self, from: u32, unasked: Receipt, candidates: impl Fn(usize) -> u64) -> usize {
        let (buffer, first) = (self.buffers.of(from), self.lives.first_live);
        if unasked != Receipt::NONE {
            return buffer.index_from(unasked);
        }
        let mut mask = u64::MAX << (first % 64);
        let has_any = |word| candidates(word) & std::mem::replace(&mut mask, u64::MAX) != 0;
        let is_worth_it = !buffer.queue.is_empty() && words(first..self.lives.born).any(has_any);
        if is_worth_it { 0 } else { buffer.queue.len() }
    }

    /// The index in the sender's queue of the first packet that the receiver is a destination of.
    #[inline]
    fn delivery(&mut self, direction @ Direction { link, from, to }: Direction) -> Option<usize> {
        let (unasked, buffer) = (self.links.search(direction).deliveries, self.buffers.of(from));
        if unasked == buffer.next_receipt {
            return None;
        }
        let (sender, receiver) = (self.buffers.sets(from), self.buffers.sets(to));
        let start = self.resume(from, unasked, |word| {
            sender.word(Set::Holds, word) & receiver.word(Set::Wants, word)
        });
        let found = buffer
            .find(start, |held| receiver.has(Set::Wants, held.packet) && self.can_go(held, link));
        self.steps += found.unwrap_or(buffer.queue.len()) - start;
        self.links.search(direction).deliveries = buffer.receipt_at(found);
        found
    }

    /// The index in the sender's queue of the packet to copy to the receiver as a relay.
    #[inline]
    fn copy(&mut self, direction: Direction) -> Result<Option<usize>, Halt> {
        if R::RANKS {
            self.scan(direction, true)?;
        }
        while let Some(receipt) = self.links.search(direction).first_listed() {
            if let Some(index) = self.candidate(direction, receipt)
                && self.ask(direction, index)?.is_some()
            {
                return Ok(Some(index));
            }
            self.links.search(direction).unlist_first();
        }
        if R::RANKS { Ok(None) } else { self.scan(direction, false) }
    }

    /// Asks about the copies that a link has not seen. It either lists all that are accepted, or
    /// stops at the first and returns its index.
    #[inline]
    fn scan(
        &mut self,
        direction @ Direction { from, to, .. }: Direction,
        lists_all: bool,
    ) -> Result<Option<usize>, Halt> {
        let unasked = self.links.search(direction).copies;
        if unasked == self.buffers.of(from).next_receipt {
            return Ok(None);
        }
        let (sender, receiver) = (self.buffers.sets(from), self.buffers.sets(to));
        let start = self.resume(from, unasked, |word| {
            sender.word(Set::Offers, word) & !receiver.word(Set::Refuses, word)
        });
        let mut next = start;
        let found = loop {
            let (buffer, sender, receiver) =
                (self.buffers.of(from), self.buffers.sets(from), self.buffers.sets(to));
            let is_wanted = |held: &Held<_>| {
                sender.has(Set::Offers, held.packet) & !receiver.has(Set::Refuses, held.packet)
            };
            let Some(index) = buffer.find(next, is_wanted) else { break None };
            let held = buffer.queue[index];
            next = index + 1;
            if self.is_candidate(direction, &held)
                && let Some(priority) = self.ask(direction, index)?
            {
                if !lists_all {
                    break Some(index);
                }
                self.links.search(direction).list(held.receipt, priority);
            }
        };
        let buffer = self.buffers.of(from);
        self.steps += 2 * (found.unwrap_or(buffer.queue.len()) - start);
        self.links.search(direction).copies = buffer.receipt_at(found);
        Ok(found)
    }

    /// Asks about all that a node could be sent, which sets the alarms for what is refused.
    pub(super) fn set_alarms_for(&mut self, to: u32) -> Result<(), Halt> {
        for place in 0..self.links.of(to).len() {
            let Neighbour { peer: from, link } = self.links.of(to)[place];
            if self.can_carry(link) {
                self.scan(Direction { link, from, to }, true)?;
            }
        }
        Ok(())
    }

    /// The index of a copy in the sender's queue, if it is there and a candidate.
    #[inline]
    fn candidate(&self, direction: Direction, copy: Receipt) -> Option<usize> {
        let index = self.buffers.index_of(direction.from, copy)?;
        self.is_candidate(direction, &self.buffers.of(direction.from).queue[index]).then_some(index)
    }

    /// The router's verdict on a copy, as if the packet were younger by this share of its age.
    #[inline]
    fn weigh(&mut self, direction: Direction, index: usize, younger: f64) -> Result<Verdict, Halt> {
        let Direction { link, from: holder, to: relay } = direction;
        let (Held { packet, header, .. }, link) =
            (self.buffers.of(holder).queue[index], self.links.get(link));
        let at_end = self.conditions.clock.between(self.workload[packet].birth, link.end);
        let (link_start, last_age) = (link.start, at_end.min(self.workload[packet].ttl));
        self.steps += self.habits.steps_per_offer;
        let (router, mut packet) = self.router_with(packet);
        packet.age -= younger * packet.age;
        router.weigh(&Offer { packet, header, holder, relay, link_start, last_age })
    }

    /// The priority of a copy, if the router accepts it. Otherwise this sees to it that it is asked
    /// again when its answer may have changed.
    #[inline]
    fn ask(&mut self, direction: Direction, index: usize) -> Result<Option<f64>, Halt> {
        let until = match self.weigh(direction, index, 0.0)? {
            Verdict::Copy { priority } => return Ok(Some(priority)),
            Verdict::Refuse { until } => until,
        };
        let Direction { from: holder, to: relay, .. } = direction;
        let Held { packet, receipt: copy, .. } = self.buffers.of(holder).queue[index];
        let (router, state) = self.router_with(packet);
        if router.has_stopped(&state) {
            self.buffers.put(holder, Set::Offers, packet, false);
            return Ok(None);
        }
        if self.habits.watches_copies
            && !std::mem::replace(&mut self.buffers.held_mut(holder, index).is_refused, true)
        {
            self.refused[packet.index()].push((holder, copy));
        }
        if let Some(age) = until {
            self.events.add(self.time_at(packet, age), Event::Alarm { holder, relay, copy });
        }
        Ok(None)
    }

    /// The first time after now at which a packet is this old, by the clock's own rounding.
    fn time_at(&self, packet: PacketId, age: f64) -> f64 {
        let (birth, clock) = (self.workload[packet].birth, self.conditions.clock);
        let mut time = clock.rounded(birth + age).max(self.now.time.next_up());
        let mut step = time.next_up() - time;
        while clock.between(birth, time) < age {
            (time, step) = (time + step, 2.0 * step);
        }
        time
    }

    /// Asks again about a copy that the link has passed, and lists it if it is accepted now.
    fn reconsider(&mut self, direction: Direction, copy: Receipt) -> Result<Option<usize>, Halt> {
        if !self.can_carry(direction.link) || copy >= self.links.search(direction).copies {
            return Ok(None);
        }
        let Some(index) = self.candidate(direction, copy) else { return Ok(None) };
        let priority = self.ask(direction, index)?;
        priority.into_iter().for_each(|it| self.links.search(direction).list(copy, it));
        Ok(priority.map(|_| index))
    }

    /// Asks again about the refused copies of the packets whose spread has changed.
    #[inline]
    pub(super) fn reconsider_stirred(&mut self) -> Result<(), Halt> {
        while let Some(packet) = self.stirred.pop() {
            for (from, copy) in std::mem::take(&mut self.refused[packet.index()]) {
                let Some(index) = self.buffers.index_of(from, copy) else { continue };
                self.buffers.held_mut(from, index).is_refused = false;
                self.steps += 20 + STEPS_PER_LINK * self.links.of(from).len();
                for place in 0..self.links.of(from).len() {
                    let Neighbour { peer: to, link } = self.links.of(from)[place];
                    self.reconsider(Direction { link, from, to }, copy)?;
                }
            }
        }
        Ok(())
    }

    /// Has a holder look, if the router has just come round to a copy that can begin now.
    pub(super) fn ring(&mut self, from: u32, to: u32, copy: Receipt) -> Result<(), Halt> {
        /// A moment earlier, as a share of the packet's age. It is well above any clock's rounding.
        const MOMENT: f64 = 1e-7;
        let neighbour = self.links.of(from).iter().find(|neighbour| neighbour.peer == to);
        let Some(&Neighbour { link, .. }) = neighbour else { return Ok(()) };
        let direction = Direction { link, from, to };
        let is_free = !self.is_busy[from as usize] && !self.is_busy[to as usize];
        // An alarm is stale if a change in the packet's spread has had the copy accepted since.
        if let Some(index) = self.reconsider(direction, copy)?.filter(|_| is_free)
            && (!self.habits.watches_copies
                || matches!(self.weigh(direction, index, MOMENT)?, Verdict::Refuse { .. }))
        {
            self.arrivals.push(from);
        }
        Ok(())
    }
}
