//! Pairs each `up` with its `down`.
//!
//! A pair may have several links at once: one for each interface, and one for each end that reports
//! it. But some files write the two nodes in any order, or put other things after the state. So
//! events are told apart only where that leaves fewer of them without a partner.
//!
//! Where nothing tells two such links apart, their events still pair up when they are counted.

use std::collections::BTreeMap;

use relaylab_model::contacts::Contact;

use crate::counts::Counts;

/// No contact yet.
const NONE: u32 = u32::MAX;

/// The events of one link that have no partner.
#[derive(Clone, Copy, Default)]
struct Strays {
    repeated_ups: u32,
    unmatched_downs: u32,
    left_up: u32,
}

impl Strays {
    fn count(&self) -> u64 {
        [self.repeated_ups, self.unmatched_downs, self.left_up].map(u64::from).iter().sum()
    }
}

/// One way to tell the links apart, and what it gives.
struct Pairing {
    /// In order of start. Those of one pair may overlap.
    intervals: Vec<Contact>,
    /// The pairs whose last interval has no `down`.
    left_up: Vec<[u32; 2]>,
    /// The link of each event.
    links: Vec<u32>,
    /// For each link.
    strays: Vec<Strays>,
    has_ends_apart: bool,
}

impl Pairing {
    /// Events of one link at one time cancel: they leave it up if it was, and else make a contact
    /// of no length. The links before `counted` stay up until they have as many downs as ups, and the
    /// others until their next down.
    fn new(events: &[Contact], links: Vec<u32>, count: usize, counted: u32) -> Self {
        // For each link: its open interval, and its ups less its downs so far.
        let mut states = vec![(NONE, 0i32); count];
        let (mut intervals, mut strays) = (Vec::new(), vec![Strays::default(); count]);
        let (mut from, mut now) = (0, 0.0);
        for together in events.chunk_by(|x, y| x.start == y.start) {
            let links = &links[from..from + together.len()];
            (from, now) = (from + together.len(), together[0].start);
            for (event, &link) in together.iter().zip(links) {
                let (open, balance) = &mut states[link as usize];
                *balance += event.end.signum() as i32;
                if event.end > 0.0 && *open == NONE {
                    *open = intervals.len() as u32;
                    intervals.push(*event);
                }
            }
            for &link in links {
                let ((open, balance), strays) =
                    (&mut states[link as usize], &mut strays[link as usize]);
                let most = if link < counted { i32::MAX } else { 1 };
                strays.repeated_ups += balance.saturating_sub(most).max(0) as u32;
                strays.unmatched_downs += (-*balance).max(0) as u32;
                *balance = (*balance).clamp(0, most);
                if *balance == 0 && *open != NONE {
                    intervals[std::mem::replace(open, NONE) as usize].end = now;
                }
            }
        }
        let mut left_up = Vec::new();
        for ((open, balance), strays) in
            states.into_iter().zip(&mut strays).filter(|(s, _)| s.0 != NONE)
        {
            let interval = &mut intervals[open as usize];
            (interval.end, strays.left_up) = (now, balance as u32);
            left_up.push([interval.a.min(interval.b), interval.a.max(interval.b)]);
        }
        Self { intervals, left_up, links, strays, has_ends_apart: false }
    }

    fn stray_count(&self) -> u64 {
        self.strays.iter().map(Strays::count).sum()
    }

    /// Pairs the events in the better of two ways: with `a b` and `b a` as one link, or as two
    /// links that each end reports for itself.
    fn by_ends(events: &[Contact], links: &[u32], count: usize) -> Self {
        let together = Self::new(events, links.to_vec(), count, 0);
        if together.stray_count() == 0 {
            return together;
        }
        let ends = |is_apart: &dyn Fn(usize) -> bool| {
            let end = |(event, &link): (&Contact, &u32)| {
                2 * link + u32::from(event.a > event.b && is_apart(link as usize))
            };
            Self::new(events, events.iter().zip(links).map(end).collect(), 2 * count, 0)
        };
        let apart = ends(&|_| true);
        let is_custom = apart.stray_count() < together.stray_count();
        let best = ends(&|link| {
            let strays = apart.strays[2 * link].count() + apart.strays[2 * link + 1].count();
            strays < together.strays[link].count() + u64::from(is_custom)
        });
        Self { has_ends_apart: best.stray_count() < together.stray_count(), ..best }
    }

    /// The strays of each pair's links together.
    fn strays_by_pair(&self, pairs: &[u32], count: usize) -> Vec<Strays> {
        let (mut sums, mut unseen) = (vec![Strays::default(); count], self.strays.clone());
        for (&link, &pair) in self.links.iter().zip(pairs) {
            let (own, sum) = (std::mem::take(&mut unseen[link as usize]), &mut sums[pair as usize]);
            sum.repeated_ups += own.repeated_ups;
            sum.unmatched_downs += own.unmatched_downs;
            sum.left_up += own.left_up;
        }
        sums
    }

    /// This pairing, but for the pairs whose events overlap, which are counted. There is none if no
    /// events do.
    fn with_overlaps(&self, events: &[Contact], pairs: &[u32], count: usize) -> Option<Self> {
        let strays = self.strays_by_pair(pairs, count);
        let is_doubled = |strays: &Strays| strays.repeated_ups > 0 && strays.unmatched_downs > 0;
        let doubled = strays.iter().filter(|strays| is_doubled(strays)).count();
        if doubled == 0 {
            return None;
        }
        let counted = Self::new(events, pairs.to_vec(), count, u32::MAX).strays;
        // One event may lack its partner because the record begins or ends during a contact.
        let overlaps = |pair: usize| is_doubled(&strays[pair]) && counted[pair].count() <= 1;
        // A log that repeats each state for as long as it holds has a few such pairs by chance.
        if 2 * (0..count).filter(|&pair| overlaps(pair)).count() < doubled {
            return None;
        }
        let link = |(&pair, &link): (&u32, &u32)| {
            if overlaps(pair as usize) { pair } else { count as u32 + link }
        };
        let links = pairs.iter().zip(&self.links).map(link).collect();
        let pairing = Self::new(events, links, count + self.strays.len(), count as u32);
        Some(Self { has_ends_apart: self.has_ends_apart, ..pairing })
    }
}

/// The intervals of events that are in order of time, and the pairs whose link never goes down.
/// `pairs` has the number of each event's pair.
pub(super) fn pair_up(
    events: &[Contact],
    pairs: &[u32],
    count: usize,
    counts: &mut Counts,
    notes: &mut Vec<String>,
) -> (Vec<Contact>, Vec<[u32; 2]>) {
    let mut best = Pairing::by_ends(events, pairs, count);
    if best.stray_count() > 0 && events.iter().any(|event| event.end.abs() > 1.0) {
        let mut numbers = BTreeMap::new();
        let link = |(event, &pair): (&Contact, &u32)| {
            let next = numbers.len() as u32;
            *numbers.entry((pair, event.end.abs() as u32)).or_insert(next)
        };
        let links: Vec<u32> = events.iter().zip(pairs).map(link).collect();
        let by_interface = Pairing::by_ends(events, &links, numbers.len());
        if by_interface.stray_count() <= best.stray_count() {
            best = by_interface;
            let note = "The cell after `up` or `down` names an interface. A link is up while any \
                        interface has it.";
            notes.push(note.into());
        }
    }
    if let Some(counted) = best.with_overlaps(events, pairs, count) {
        best = counted;
        let note = "Some contacts of a pair overlap. Such a link is up until it has had as many \
                    downs as ups.";
        notes.push(note.into());
    }
    if best.has_ends_apart {
        notes.push("Both ends report their links. A link is up while either end has it.".into());
    }
    for strays in best.strays {
        counts.repeated_ups += u64::from(strays.repeated_ups);
        counts.unmatched_downs += u64::from(strays.unmatched_downs);
        counts.left_up += u64::from(strays.left_up);
    }
    (best.intervals, best.left_up)
}
