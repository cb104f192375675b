//! What is written down while a replicate is played.

use relaylab_model::Halt;
use relaylab_model::logbook::{Fate, MOST_KEPT_ROWS, Transfer};
use relaylab_model::watch::Unsupported;

/// What is written down besides the counts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Keeps {
    /// If transfers are kept, the most that a replicate may have. One more stops it with an error.
    pub(crate) most_transfers: Option<u64>,
    /// Whether each change in the number of copies in buffers is kept.
    pub(crate) holdings: bool,
}

/// At this time, the number of copies of a packet in buffers goes up or down by `change`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HoldingChange {
    pub(crate) packet: u32,
    pub(crate) time: f64,
    pub(crate) change: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Journal {
    pub(super) keeps: Keeps,
    /// The transfers that each node has completed.
    sent: Vec<u64>,
    pub(super) transfers: Vec<Transfer>,
    pub(super) holdings: Vec<HoldingChange>,
    /// When each node's battery was flat, if nodes spend energy.
    pub(super) flat_at: Vec<f64>,
}

impl Journal {
    pub(super) fn of_transfers() -> Self {
        Self {
            keeps: Keeps { most_transfers: Some(MOST_KEPT_ROWS), holdings: false },
            ..Self::default()
        }
    }

    /// Forgets the last replicate.
    pub(super) fn begin(&mut self, nodes: usize) {
        *self = Self { keeps: self.keeps, sent: vec![0; nodes], ..Self::default() };
    }

    #[inline]
    pub(super) fn note(&mut self, transfer: Transfer) -> Result<(), Halt> {
        self.sent[transfer.sender as usize] += u64::from(transfer.is_complete);
        if let Some(most) = self.keeps.most_transfers {
            if self.transfers.len() as u64 >= most {
                return Err(Unsupported::TooManyTransfers.into());
            }
            self.transfers.push(transfer);
        }
        Ok(())
    }

    /// Notes that a packet has one copy more, or one fewer, from one time to another.
    #[inline]
    pub(super) fn hold(&mut self, packet: u32, [from, to]: [f64; 2], change: f32) {
        if self.keeps.holdings {
            let ends = [(from, change), (to, -change)];
            self.holdings.extend(ends.map(|(time, change)| HoldingChange { packet, time, change }));
        }
    }

    /// Jain's index of what the nodes have sent, (Σx)² / (n Σx²), unless no node has sent anything.
    pub(super) fn fairness(&self) -> Option<f64> {
        let sent = || self.sent.iter().map(|&count| count as f64);
        let (sum, squares) = (sent().sum::<f64>(), sent().map(|it| it * it).sum::<f64>());
        (sum > 0.0).then(|| sum * sum / (self.sent.len() as f64 * squares))
    }
}

/// All that was written down of one replicate.
#[derive(Debug, Default)]
pub(crate) struct Record {
    /// The packets that count, and their transfers in the order in which they ended.
    pub(crate) packets: Vec<Fate>,
    pub(crate) transfers: Vec<Transfer>,
    /// When it began.
    pub(crate) origin: f64,
    /// Whether buffers and batteries were simulated. Under the oracle they are not, and `holdings` and
    /// `flat_at` stay empty.
    pub(crate) knows_nodes: bool,
    pub(crate) holdings: Vec<HoldingChange>,
    pub(crate) flat_at: Vec<f64>,
    /// For each packet, the idle time before it that was not played.
    pub(super) skipped: Vec<f64>,
}

impl Record {
    /// Adds the skipped idle time back, so that all times are on the clock that the user gave.
    pub(crate) fn unshortened(mut self) -> Self {
        let skipped = |packet: u32| self.skipped.get(packet as usize).copied().unwrap_or(0.0);
        self.packets.iter_mut().for_each(|it| it.birth += skipped(it.packet));
        self.transfers.iter_mut().for_each(|it| it.time += skipped(it.packet));
        self.holdings.iter_mut().for_each(|it| it.time += skipped(it.packet));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replicate_is_stopped_at_its_first_transfer_past_the_limit() {
        let keeps = Keeps { most_transfers: Some(2), holdings: false };
        let mut journal = Journal { keeps, ..Journal::default() };
        journal.begin(2);
        let (is_delivery, is_complete) = (true, true);
        let transfer =
            Transfer { packet: 0, time: 1.0, sender: 0, receiver: 1, is_delivery, is_complete };
        let too_many = Err(Unsupported::TooManyTransfers.into());
        assert_eq!([transfer; 3].map(|it| journal.note(it)), [Ok(()), Ok(()), too_many]);
    }
}
