//! Whether the rows of a whole file, as one layout reads them, are like contacts at all.

use std::collections::BTreeSet;

use crate::counts::Counts;
use crate::records::{Records, Shape};

/// With fewer rows, ids need not recur and times need not vary.
const ENOUGH_ROWS: usize = 20;

/// Why some rows are unlike contacts. Columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum Flaw {
    #[error("most rows have one node at both ends")]
    SelfContacts,
    #[error("most ids in column {0} occur only once, as times do")]
    NoRecurrence(usize),
    #[error("every id in column {0} is negative, as the strength of a signal is")]
    Negative(usize),
    #[error("the times hardly vary")]
    FewTimes,
    #[error("most `up` and `down` events do not pair up")]
    StrayEvents,
}

impl Flaw {
    /// `columns` are those of the nodes, counted from 0.
    pub(crate) fn of_records(records: &Records, columns: [usize; 2]) -> Option<Self> {
        let (rows, self_contacts) = (records.list.len(), records.counts.self_contacts as usize);
        let occurrences = records.occurrences();
        let nodes = || occurrences.iter().zip(records.ids.names());
        let is_negative = |side: usize| {
            nodes()
                .all(|(count, name)| count[side] == 0 || name.parse().is_ok_and(|id: f64| id < 0.0))
        };
        let negative = (0..2).find(|&side| is_negative(side) && !is_negative(1 - side));
        // Two nodes that are drawn at random are the same half the time, and three a third.
        if self_contacts > rows && self_contacts >= 4 && occurrences.len() > 2 {
            return Some(Self::SelfContacts);
        }
        if let Some(side) = negative.filter(|_| rows >= 3) {
            return Some(Self::Negative(columns[side] + 1));
        }
        if rows < ENOUGH_ROWS {
            return None;
        }
        let singles = |side: usize| {
            occurrences.iter().filter(|count| count[side] == 1 && count[1 - side] == 0).count()
        };
        if let Some(side) = (0..2).find(|&side| 4 * singles(side) > 3 * rows) {
            return Some(Self::NoRecurrence(columns[side] + 1));
        }
        let mut times = BTreeSet::new();
        let vary = records.list.iter().any(|r| times.insert(r.start.to_bits()) && times.len() > 2);
        // The links of a fixed network all start and end together.
        (!vary && records.shape == Shape::Sample && occurrences.len() > 2).then_some(Self::FewTimes)
    }

    /// What shows only once the events are paired.
    pub(crate) fn of_counts(counts: &Counts) -> Option<Self> {
        let events = counts.rows - counts.other_events;
        // A scanner may say `up` for as long as it sees a peer, so those are not counted.
        let strays = counts.unmatched_downs + counts.left_up;
        (events >= ENOUGH_ROWS as u64 && counts.unmatched_downs > events / 4 && 2 * strays > events)
            .then_some(Self::StrayEvents)
    }
}
