//! The trace as its packets need it.
//!
//! A trace runs from its first contact to its last, and has the nodes that meet. A packet may be born
//! before or after that, and may be for a node that meets nobody.

use std::sync::Arc;

use relaylab_model::contacts::{Contact, Trace};
use relaylab_model::network::MAGNITUDES;

use crate::reading::Reading;
use crate::time::decimal;

/// A trace that takes in some births, which are in order, and has these further nodes. If it has to
/// start earlier, the births move with its clock.
pub(super) fn widened(reading: &Reading, births: &mut [f64], others: Vec<String>) -> Arc<Trace> {
    let (trace, endless) = (&reading.trace, &reading.surroundings.endless);
    let lead = births.first().map_or(0.0, |first| (-first).max(0.0));
    let later = |time: f64| if lead > 0.0 { decimal::sum(time, lead) } else { time };
    births.iter_mut().for_each(|birth| *birth = later(*birth));
    let duration = later(trace.duration()).max(births.last().copied().unwrap_or(0.0));
    if lead == 0.0 && duration == trace.duration() && others.is_empty() && endless.is_empty() {
        return trace.clone();
    }
    let moved = |it: &Contact| Contact { start: later(it.start), end: later(it.end), ..*it };
    let mut contacts: Vec<Contact> = trace.contacts().iter().map(moved).collect();
    endless.iter().for_each(|&place| contacts[place].end = *MAGNITUDES.end());
    Trace::new([trace.names(), &others].concat(), contacts, duration).into()
}
