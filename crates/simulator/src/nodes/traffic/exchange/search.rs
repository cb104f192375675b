//! What a free node sends next, and to whom.

use relaylab_model::Halt;

use super::Exchange;
use crate::nodes::traffic::buffers::{Set, packets_in, words};
use crate::nodes::traffic::forwarding::{Decision, Forwarding, Offer};
use crate::nodes::traffic::links::{Direction, Neighbour, Searched};

impl Exchange {
    /// Lets a node look over its links, if it is free: first for a delivery, and then for a copy.
    #[inline]
    pub(super) fn look(&mut self, node: u32) -> Result<(), Halt> {
        if self.transfers.is_busy(node) {
            return Ok(());
        }
        for is_delivery in [true, false] {
            for place in 0..self.links.of(node).len() {
                let Neighbour { peer, link } = self.links.of(node)[place];
                if self.transfers.is_busy(peer) || !self.can_carry(link) {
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
        let (end, now) = (self.links.get(link).end, self.now.time);
        end > now || (end == now && self.traffic.transfer_time == 0.0)
    }

    /// The index in the sender's queue from which a search goes on. A fresh search first tests the
    /// bits in `candidates`, and skips the whole queue if none is set.
    #[inline]
    fn resume(&self, from: u32, searched: usize, candidates: impl Fn(usize) -> u64) -> usize {
        let (buffer, sendable) = (self.buffers.of(from), &self.sendable);
        if searched != Searched::UNSEARCHED {
            return searched.saturating_sub(buffer.left);
        }
        let mut mask = u64::MAX << (sendable.start % 64);
        let has_any = |word| candidates(word) & std::mem::replace(&mut mask, u64::MAX) != 0;
        if !buffer.queue.is_empty() && words(sendable).any(has_any) {
            0
        } else {
            buffer.queue.len()
        }
    }

    /// The index in the sender's queue of the first packet that the receiver is a destination of.
    #[inline]
    fn delivery(&mut self, Direction { link, from, to }: Direction) -> Option<usize> {
        let (searched, buffer) =
            (self.links.searched(link, from, to).for_deliveries, self.buffers.of(from));
        let length = buffer.queue.len();
        if searched == buffer.left + length {
            return None;
        }
        let (sender, receiver) = (self.buffers.sets(from), self.buffers.sets(to));
        let start = self.resume(from, searched, |word| {
            sender.word(Set::Holds, word) & receiver.word(Set::Wants, word)
        });
        let found = buffer.find(start, |packet| {
            receiver.has(Set::Wants, packet) && packet >= self.sendable.start
        });
        self.links.searched(link, from, to).for_deliveries = buffer.left + found.unwrap_or(length);
        found
    }

    /// The index in the sender's queue of the packet to copy to the receiver as a relay.
    #[inline]
    fn copy(
        &mut self,
        direction @ Direction { link, from, to }: Direction,
    ) -> Result<Option<usize>, Halt> {
        let (searched, buffer) =
            (self.links.searched(link, from, to).for_copies, self.buffers.of(from));
        let (left, length) = (buffer.left, buffer.queue.len());
        if searched == left + length {
            return Ok(None);
        }
        let (sender, receiver) = (self.buffers.sets(from), self.buffers.sets(to));
        let start = self.resume(from, searched, |word| {
            sender.word(Set::Offers, word) & !receiver.word(Set::Refuses, word)
        });
        let (found, first_open) = match self.forwarding {
            _ if start == length => (None, None),
            Forwarding::Prophet(_) => self.likeliest(direction, start),
            _ => self.first_allowed(direction, start)?,
        };
        self.links.searched(link, from, to).for_copies = left + first_open.unwrap_or(length);
        Ok(found)
    }

    /// Returns a test for whether the sender offers a packet and the receiver accepts it.
    #[inline]
    fn candidate_test(&self, direction: Direction) -> impl Fn(u32) -> bool {
        let (sender, receiver) =
            (self.buffers.sets(direction.from), self.buffers.sets(direction.to));
        let first = self.sendable.start;
        move |packet| {
            !receiver.has(Set::Refuses, packet)
                & sender.has(Set::Offers, packet)
                & (packet >= first)
        }
    }

    /// The first packet that the rule copies, and the first that it may copy now or later.
    #[inline]
    fn first_allowed(&mut self, direction: Direction, mut start: usize) -> Result<Found, Halt> {
        let mut first_open = None;
        loop {
            let (buffer, is_candidate) =
                (self.buffers.of(direction.from), self.candidate_test(direction));
            let Some(index) = buffer.find(start, is_candidate) else {
                return Ok((None, first_open));
            };
            let packet = buffer.queue[index].packet;
            match self.forwarding.decide(self.packet_state(packet), &self.network) {
                Decision::Copy if self.is_agreed(direction, index)? => {
                    return Ok((Some(index), first_open.or(Some(index))));
                }
                Decision::Copy | Decision::NotNow => first_open = first_open.or(Some(index)),
                Decision::Never => self.buffers.put(direction.from, Set::Offers, packet, false),
            }
            start = index + 1;
        }
    }

    /// Whether a user's rule, if there is one, agrees to this very copy.
    #[inline]
    fn is_agreed(
        &self,
        Direction { link, from, to }: Direction,
        index: usize,
    ) -> Result<bool, Halt> {
        let Forwarding::Custom(rule) = &self.forwarding else { return Ok(true) };
        let held = &self.buffers.of(from).queue[index];
        let offer = Offer {
            held,
            nodes: [from, to],
            link_start: self.links.get(link).start,
            birth: self.births.times()[held.packet as usize],
            destinations: self.births.destinations(held.packet),
        };
        rule.agrees(self.packet_state(held.packet), &offer)
    }

    /// The packet that PRoPHET copies, and where to search again if there is one.
    fn likeliest(&self, direction: Direction, start: usize) -> Found {
        let Forwarding::Prophet(predictabilities) = &self.forwarding else { return (None, None) };
        let advantage = predictabilities.advantage(direction.from, direction.to);
        let (sender, receiver) =
            (self.buffers.sets(direction.from), self.buffers.sets(direction.to));
        let (buffer, is_candidate) =
            (self.buffers.of(direction.from), self.candidate_test(direction));
        let (mut highest, mut best, mut is_tied) = (0.0, 0, false);
        // A resumed search has only a few new packets, which are quicker to take from the queue. A
        // fresh one takes all candidates from the bits.
        if start > 0 {
            for held in buffer.queue.range(start..) {
                let value = advantage.of(self.births.destinations(held.packet));
                if value > highest && is_candidate(held.packet) {
                    (highest, best) = (value, held.packet);
                }
            }
        } else {
            for word in words(&self.sendable) {
                let bits = sender.word(Set::Offers, word) & !receiver.word(Set::Refuses, word);
                for packet in packets_in(word, bits) {
                    let value = advantage.of(self.births.destinations(packet));
                    if (value >= highest) & (value > 0.0) & (packet >= self.sendable.start) {
                        (highest, best, is_tied) = (value, packet, value == highest);
                    }
                }
            }
        }
        let found = if highest == 0.0 {
            return (None, None);
        } else if is_tied {
            let value = |packet| advantage.of(self.births.destinations(packet));
            buffer.find(start, |packet| value(packet) == highest && is_candidate(packet))
        } else {
            buffer.find(start, |packet| packet == best)
        };
        (found, Some(start))
    }
}

/// The index of the packet to send, and the index from which the next search must go on.
type Found = (Option<usize>, Option<usize>);
