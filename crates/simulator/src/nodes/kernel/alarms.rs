//! Asks the router about a copy again when its answer may have changed: when the packet's spread has,
//! or when an alarm rings at the age that the router named.

use relaylab_model::Halt;

use super::buffers::{Held, Receipt};
use super::events::Event;
use super::exchange::Exchange;
use super::links::{Direction, Neighbour};
use super::search::STEPS_PER_LINK;
use crate::nodes::router::{Router, Verdict};
use crate::nodes::workload::PacketId;

impl<R: Router> Exchange<R> {
    /// Asks about all that a node could be sent, only to set the alarms. It starts no transfer.
    pub(super) fn set_alarms_for(&mut self, to: u32) -> Result<(), Halt> {
        for place in 0..self.links.of(to).len() {
            let Neighbour { peer: from, link } = self.links.of(to)[place];
            if self.can_carry(link) {
                let direction = Direction { link, from, to };
                if !self.links.search(direction).copies.pool.is_empty() {
                    self.links.search(direction).copies.forget();
                }
                self.list_all(direction)?;
                for copy in Vec::from_iter(self.links.search(direction).copies.all_listed()) {
                    if let Some(index) = self.candidate(direction, copy) {
                        self.watch_unsent(direction, index);
                    }
                }
            }
        }
        Ok(())
    }

    /// Sees to it that the router is asked about a copy again: when the packet's spread changes, and
    /// when the packet reaches the age `until`.
    #[inline(always)]
    pub(super) fn watch(&mut self, direction: Direction, index: usize, until: Option<f64>) {
        let Direction { from: holder, to: relay, .. } = direction;
        let Held { packet, receipt: copy, .. } = self.buffers.of(holder).queue[index];
        if self.habits.watches_copies
            && !std::mem::replace(&mut self.buffers.held_mut(holder, index).is_watched, true)
        {
            self.watched[packet.index()].push((holder, copy));
        }
        if let Some(age) = until {
            self.events.add(self.time_at(packet, age), Event::Alarm { holder, relay, copy });
        }
    }

    /// Watches a copy that the router accepts while neither node has cause to look. The router may refuse
    /// it again before either does, and only that refusal sets the alarm for when time next allows it. A
    /// busy node needs no such care, since it looks when its transfer ends.
    #[inline]
    fn watch_unsent(&mut self, direction: Direction, index: usize) {
        if self.habits.watches_time && self.are_free(direction) {
            let (router, offer) = self.offer(direction, index);
            let until = router.accepts_until(&offer);
            self.watch(direction, index, until);
        }
    }

    /// Whether neither end of a link is sending or receiving.
    #[inline]
    fn are_free(&self, Direction { from, to, .. }: Direction) -> bool {
        !self.is_busy[from as usize] && !self.is_busy[to as usize]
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
        if !self.can_carry(direction.link) || copy >= self.links.search(direction).copies.unasked {
            return Ok(None);
        }
        let Some(index) = self.candidate(direction, copy) else { return Ok(None) };
        let (priority, lot) = (self.ask(direction, index)?, self.lot(self.conditions.is_shuffled));
        let Some(priority) = priority else { return Ok(None) };
        let cursor = &mut self.links.search(direction).copies;
        // In a random order, a copy that was there twice would have two chances to go first.
        if !(self.conditions.is_shuffled && cursor.has(copy)) {
            cursor.list(copy, priority, lot);
        }
        Ok(Some(index))
    }

    /// Asks again about the watched copies of the packets whose spread has changed.
    #[inline]
    pub(super) fn reconsider_stirred(&mut self) -> Result<(), Halt> {
        while let Some(packet) = self.stirred.pop() {
            for (from, copy) in std::mem::take(&mut self.watched[packet.index()]) {
                let Some(index) = self.buffers.index_of(from, copy) else { continue };
                self.buffers.held_mut(from, index).is_watched = false;
                self.steps += 20 + STEPS_PER_LINK * self.links.of(from).len();
                for place in 0..self.links.of(from).len() {
                    let Neighbour { peer: to, link } = self.links.of(from)[place];
                    let direction = Direction { link, from, to };
                    if self.reconsider(direction, copy)?.is_some() {
                        self.watch_unsent(direction, index);
                    }
                }
            }
        }
        Ok(())
    }

    /// Has an alarm ring now for each watched copy of the packets whose spread has changed. A new
    /// contact can change n, through a discard or an acknowledgement, at the very time at which a rule
    /// such as `t >= 2 * n` turns true for the new n. No earlier alarm could have foreseen that.
    pub(super) fn set_alarms_for_stirred(&mut self) {
        for &(holder, copy) in self.stirred.iter().flat_map(|it| &self.watched[it.index()]) {
            for &Neighbour { peer: relay, .. } in self.links.of(holder) {
                self.events.add(self.now.time, Event::Alarm { holder, relay, copy });
            }
        }
    }

    /// Answers an alarm. The holder looks if time has just made the router accept the copy, and both
    /// nodes are free.
    pub(super) fn ring(&mut self, from: u32, to: u32, copy: Receipt) -> Result<(), Halt> {
        /// A moment earlier, as a share of the packet's age. It is well above any clock's rounding.
        const MOMENT: f64 = 1e-7;
        for place in 0..self.links.of(from).len() {
            let Neighbour { peer, link } = self.links.of(from)[place];
            let direction = Direction { link, from, to };
            if peer == to
                && let Some(index) = self.reconsider(direction, copy)?
                && self.are_free(direction)
            {
                // An alarm is stale if a change in the packet's spread, or in what the nodes have learnt,
                // has had the copy accepted since.
                let is_stale = (self.habits.watches_copies || self.habits.reconsiders)
                    && matches!(self.weigh(direction, index, MOMENT)?, Verdict::Copy { .. });
                if !is_stale {
                    self.arrivals.push(from);
                }
            }
        }
        Ok(())
    }
}
