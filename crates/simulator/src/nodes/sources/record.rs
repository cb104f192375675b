//! Generated contacts, written down as a trace.
//!
//! The nodes are named 1, 2 and so on. As in any trace, time runs from the first contact to the end
//! of the last, so the duration is a little short of the one asked for.

use relaylab_model::contacts::{Contact, Trace};
use relaylab_model::mobility::Mobility;
use relaylab_model::{Halt, Network, Pace, Watch};

use super::encounters::{Encounters, join};
use super::meetings::Activities;
use super::source::node_count;
use crate::stream::Stream;

/// The Poisson meetings of a network's nodes, each a contact of no length.
pub fn poisson_trace(
    network: &Network,
    rate_spread: f64,
    duration: f64,
    stream: &mut Stream,
    watch: Watch,
) -> Result<Trace, Halt> {
    let nodes = node_count(network.nodes())?;
    let mut activities = Activities::new(network, rate_spread)?;
    activities.draw(stream);
    let mut contacts = Vec::new();
    let keep = |(time, [a, b]): (f64, [u32; 2])| {
        contacts.push(Contact { start: time, end: time, a: a.min(b), b: a.max(b) });
    };
    activities.meetings(stream).each_until(&activities, duration, keep, &mut Pace::new(watch))?;
    Ok(trace(nodes, contacts))
}

/// The contacts of nodes that move from a start in the steady state.
pub fn mobility_trace(
    mobility: &Mobility,
    nodes: u64,
    duration: f64,
    stream: &mut Stream,
    watch: Watch,
) -> Result<Trace, Halt> {
    let nodes = node_count(nodes)?;
    let (mut encounters, mut pace) = (Encounters::new(mobility, nodes)?, Pace::new(watch));
    encounters.restart(stream);
    let mut contacts = Vec::new();
    while encounters.times[1] < duration {
        encounters.advance(stream, &mut pace)?;
        let begun = encounters.contacts.iter().filter(|contact| contact.start <= duration);
        contacts.extend(begun.map(|&c| Contact { end: c.end.min(duration), ..c }));
    }
    join(&mut contacts);
    Ok(trace(nodes, contacts))
}

fn trace(nodes: u32, mut contacts: Vec<Contact>) -> Trace {
    let origin = contacts.first().map_or(0.0, |first| first.start);
    for contact in &mut contacts {
        (contact.start, contact.end) = (contact.start - origin, contact.end - origin);
    }
    let duration = contacts.iter().map(|contact| contact.end).fold(0.0, f64::max);
    Trace::new((1..=nodes).map(|id| id.to_string()).collect(), contacts, duration)
}
