//! What each node offers or wants of the packet.

use std::hint::select_unpredictable;

// What a holder offers lies two bits below what an empty node wants, so one shift tells whether a
// link matters.
pub(super) const SERVES: u8 = 1;
pub(super) const COPIES: u8 = 2;
const EMPTY_DESTINATION: u8 = SERVES << 2;
pub(super) const EMPTY_RELAY: u8 = COPIES << 2;

/// So many nodes with consecutive ids make a block.
const BLOCK: usize = 256;

/// The flags of all nodes.
#[derive(Clone, Debug)]
pub(super) struct Flags {
    nodes: Vec<u8>,
    /// For each block, whether it may hold anything but empty relays.
    is_used: Vec<bool>,
}

impl Flags {
    pub(super) fn new(nodes: usize) -> Self {
        Self { nodes: vec![EMPTY_RELAY; nodes], is_used: vec![false; nodes.div_ceil(BLOCK)] }
    }

    /// Empties every node. Those that are not destinations are relays.
    pub(super) fn reset(&mut self, destinations: &[u32]) {
        self.nodes.fill(EMPTY_RELAY);
        self.is_used.fill(false);
        destinations.iter().for_each(|&node| self.set(node, EMPTY_DESTINATION));
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> u8 {
        self.nodes[node as usize]
    }

    #[inline]
    pub(super) fn set(&mut self, node: u32, flags: u8) {
        self.nodes[node as usize] = flags;
        self.is_used[node as usize / BLOCK] = true;
    }

    /// [`SERVES`] or [`COPIES`], for what one end of a link offers and the other wants; else 0.
    #[inline]
    pub(super) fn crossing(&self, [a, b]: [u32; 2]) -> u8 {
        matched(self.of(a) | self.of(b))
    }

    /// The same, without reading the blocks of empty relays. While few relays hold the packet, what
    /// is read of a huge network then fits in the processor's cache.
    #[inline]
    pub(super) fn crossing_by_block(&self, [a, b]: [u32; 2]) -> u8 {
        let of = |node: usize| {
            *select_unpredictable(self.is_used[node / BLOCK], &self.nodes[node], &EMPTY_RELAY)
        };
        matched(of(a as usize) | of(b as usize))
    }
}

#[inline]
fn matched(both: u8) -> u8 {
    both >> 2 & both & (SERVES | COPIES)
}
