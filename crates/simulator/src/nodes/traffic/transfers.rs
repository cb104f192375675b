//! The transfers that are under way, and the clock that they move.

use std::collections::VecDeque;

use super::buffers::Held;

/// A time, kept as that of the last contact or birth plus a number of transfers. Adding their
/// lengths one by one would gather rounding errors, and lose a transfer that just fits into a
/// contact.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moment {
    pub(super) time: f64,
    since: f64,
    transfers: f64,
}

impl Moment {
    #[inline]
    pub(super) fn at(time: f64) -> Self {
        Self { time, since: time, transfers: 0.0 }
    }

    /// This moment with the clock's time in place of its own, where rounding has let the clock run
    /// a little past it.
    #[inline]
    pub(super) fn seen_at(self, time: f64) -> Self {
        Self { time, ..self }
    }

    /// The moment one transfer later. If that differs from the end of the link only by rounding, it
    /// is taken to be that end.
    #[inline]
    pub(super) fn after(self, transfer_time: f64, link_end: f64) -> Self {
        let transfers = self.transfers + 1.0;
        let time = self.since + transfers * transfer_time;
        if (time - link_end).abs() <= 4.0 * f64::EPSILON * time && transfer_time > 0.0 {
            return Self::at(link_end);
        }
        Self { time, transfers, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer {
    /// When it is complete, or when its link goes down if that is sooner.
    pub(super) due: f64,
    pub(super) complete: Moment,
    pub(super) link: u32,
    pub(super) from: u32,
    pub(super) to: u32,
    /// What the receiver gets.
    pub(super) copy: Held,
}

#[derive(Clone, Debug)]
pub(super) struct Transfers {
    /// In order of when they are due, and then of their start. All take equally long, so a new one
    /// nearly always goes last.
    pub(super) queue: VecDeque<Transfer>,
    is_busy: Vec<bool>,
}

impl Transfers {
    pub(super) fn new(nodes: usize) -> Self {
        Self { queue: VecDeque::new(), is_busy: vec![false; nodes] }
    }

    pub(super) fn clear(&mut self) {
        self.queue.clear();
        self.is_busy.fill(false);
    }

    #[inline]
    pub(super) fn is_busy(&self, node: u32) -> bool {
        self.is_busy[node as usize]
    }

    #[inline]
    pub(super) fn next_due(&self) -> f64 {
        self.queue.front().map_or(f64::INFINITY, |transfer| transfer.due)
    }

    #[inline]
    pub(super) fn add(&mut self, transfer: Transfer) {
        self.is_busy[transfer.from as usize] = true;
        self.is_busy[transfer.to as usize] = true;
        if self.queue.back().is_none_or(|last| last.due <= transfer.due) {
            self.queue.push_back(transfer);
        } else {
            let place = self.queue.partition_point(|earlier| earlier.due <= transfer.due);
            self.queue.insert(place, transfer);
        }
    }

    /// Takes out a transfer that is due, which frees its nodes.
    #[inline]
    pub(super) fn take_due(&mut self, now: f64) -> Option<Transfer> {
        let transfer = self.queue.pop_front_if(|transfer| transfer.due <= now)?;
        self.is_busy[transfer.from as usize] = false;
        self.is_busy[transfer.to as usize] = false;
        Some(transfer)
    }
}
