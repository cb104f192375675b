//! Each node's buffer of packets in order of receipt, and its sets of packets as bits.

use std::collections::VecDeque;
use std::ops::Range;

use crate::nodes::knowledge::Custody;

/// The sets of packets that are kept for each node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Set {
    /// The packets in its buffer.
    Holds,
    /// The packets in its buffer that it may still copy to a relay.
    Offers,
    /// The packets that it is a destination of, and has not been given.
    Wants,
    /// The packets that it does not accept as a relay. It holds them, is their destination, knows
    /// them to be acknowledged, or has dropped them at this very time.
    Refuses,
    /// The packets that it knows to have reached all their destinations.
    Acknowledged,
}

const SETS: usize = Set::Acknowledged as usize + 1;

/// The bits of 64 packets in each of a node's sets. They share a line of the processor's cache.
type Words = [u64; SETS];

/// One node's copy of a packet.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Held {
    pub(super) packet: u32,
    pub(super) custody: Custody,
    pub(super) is_at_relay: bool,
    /// Under spray, the copies that it may yet lead to.
    pub(super) tokens: u64,
}

/// One node's packets, in order of receipt. Expired ones stay in the queue until [`Buffers::sweep`]
/// is needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Buffer {
    pub(super) queue: VecDeque<Held>,
    /// How many packets have left at the front. A place in the buffer is an index into `queue` plus
    /// this count, so it stays valid when the front is dropped.
    pub(super) left: usize,
    /// A lower bound on the numbers of its packets, which tells whether any may have expired.
    oldest_packet: u32,
    /// Its length after the last sweep.
    swept: usize,
}

impl Buffer {
    /// The first index from `start` on whose packet passes a test.
    #[inline(always)]
    pub(super) fn find(&self, start: usize, passes: impl Fn(u32) -> bool) -> Option<usize> {
        // The queue's own iterator would not have the test inlined.
        let ((older, newer), mut index) = (self.queue.as_slices(), start);
        for part in [&older[start.min(older.len())..], &newer[start.saturating_sub(older.len())..]]
        {
            for held in part {
                if passes(held.packet) {
                    return Some(index);
                }
                index += 1;
            }
        }
        None
    }
}

/// The buffers and the sets of all nodes.
#[derive(Clone, Debug)]
pub(super) struct Buffers {
    capacity: usize,
    buffers: Vec<Buffer>,
    /// The words that each node has in `bits`.
    stride: usize,
    bits: Vec<Words>,
}

/// One node's sets.
#[derive(Clone, Copy)]
pub(super) struct Sets<'a>(&'a [Words]);

impl Sets<'_> {
    #[inline]
    pub(super) fn has(self, set: Set, packet: u32) -> bool {
        self.0[packet as usize / 64][set as usize] >> (packet % 64) & 1 != 0
    }

    /// The bits of the packets from 64 × `word` on.
    #[inline]
    pub(super) fn word(self, set: Set, word: usize) -> u64 {
        self.0[word][set as usize]
    }
}

/// The words that hold the bits of some packets.
#[inline]
pub(super) fn words(packets: &Range<u32>) -> Range<usize> {
    packets.start as usize / 64..(packets.end as usize).div_ceil(64)
}

/// The packets whose bits are set in a word.
#[inline]
pub(super) fn packets_in(word: usize, mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let packet = (bits != 0).then(|| word as u32 * 64 + bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        packet
    })
}

impl Buffers {
    pub(super) fn new(nodes: usize, packets: usize, capacity: Option<u64>) -> Self {
        let stride = packets.div_ceil(64);
        Self {
            capacity: capacity.and_then(|most| most.try_into().ok()).unwrap_or(usize::MAX),
            buffers: vec![Buffer::default(); nodes],
            stride,
            bits: vec![Words::default(); nodes * stride],
        }
    }

    pub(super) fn clear(&mut self) {
        self.bits.fill(Words::default());
        for buffer in &mut self.buffers {
            buffer.queue.clear();
            (buffer.left, buffer.oldest_packet, buffer.swept) = (0, u32::MAX, 0);
        }
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> &Buffer {
        &self.buffers[node as usize]
    }

    #[inline]
    pub(super) fn sets(&self, node: u32) -> Sets<'_> {
        Sets(&self.bits[node as usize * self.stride..][..self.stride])
    }

    #[inline]
    pub(super) fn put(&mut self, node: u32, set: Set, packet: u32, is_in: bool) {
        let word = &mut self.bits[node as usize * self.stride + packet as usize / 64][set as usize];
        *word = *word & !(1 << (packet % 64)) | u64::from(is_in) << (packet % 64);
    }

    /// The copy with this index in a node's queue.
    #[inline]
    pub(super) fn held_mut(&mut self, node: u32, index: usize) -> &mut Held {
        &mut self.buffers[node as usize].queue[index]
    }

    #[inline]
    pub(super) fn is_full(&self, node: u32) -> bool {
        self.of(node).queue.len() >= self.capacity
    }

    /// Whether to sweep before a packet is added: if room is needed, or else each time that the
    /// buffer has doubled, which keeps the work in proportion.
    #[inline]
    pub(super) fn needs_sweep(&self, node: u32, first_live: u32) -> bool {
        let buffer = self.of(node);
        buffer.oldest_packet < first_live
            && (self.is_full(node) || buffer.queue.len() > 2 * buffer.swept)
    }

    /// Takes out the packets that have expired, and those that are no longer in [`Set::Holds`].
    /// That moves the others' places.
    pub(super) fn sweep(&mut self, node: u32, first_live: u32) {
        let sets = Sets(&self.bits[node as usize * self.stride..][..self.stride]);
        let buffer = &mut self.buffers[node as usize];
        buffer.queue.retain(|held| held.packet >= first_live && sets.has(Set::Holds, held.packet));
        buffer.oldest_packet =
            buffer.queue.iter().map(|held| held.packet).min().unwrap_or(u32::MAX);
        buffer.swept = buffer.queue.len();
    }

    /// Takes out the packet that a full buffer received first.
    #[inline]
    pub(super) fn make_room(&mut self, node: u32) -> Option<Held> {
        let is_full = self.is_full(node);
        let buffer = &mut self.buffers[node as usize];
        let held = buffer.queue.pop_front_if(|_| is_full)?;
        buffer.left += 1;
        self.put(node, Set::Holds, held.packet, false);
        self.put(node, Set::Offers, held.packet, false);
        Some(held)
    }

    #[inline]
    pub(super) fn push(&mut self, node: u32, held: Held, offers: bool) {
        let buffer = &mut self.buffers[node as usize];
        buffer.queue.push_back(held);
        buffer.oldest_packet = buffer.oldest_packet.min(held.packet);
        self.put(node, Set::Holds, held.packet, true);
        self.put(node, Set::Refuses, held.packet, true);
        self.put(node, Set::Offers, held.packet, offers);
    }
}
