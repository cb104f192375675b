//! Plays the contacts of one replicate for a single packet.

use relaylab_model::Halt;
use relaylab_model::contacts::Contact;

use super::packet::Packet;
use crate::nodes::pace::Pace;
use crate::nodes::sources::{Batch, ContactSource, Demand, Window};
use crate::sample::Sample;
use crate::stream::Stream;

/// The most contacts that are scanned between two reports of progress.
const STRIDE: usize = 1 << 16;

/// Runs one replicate, until its contacts end or nothing can change.
pub(in crate::nodes) fn run(
    packet: &mut Packet,
    source: &mut impl ContactSource,
    stream: &mut Stream,
    pace: &mut Pace,
) -> Result<Sample, Halt> {
    source.begin(stream);
    let [past, horizon] = source.extent();
    if let Some(estimates) = packet.estimates() {
        let history = estimates.reset(past);
        source.recall(history, |a, b| estimates.count(a, b), pace)?;
    }
    packet.start(source.roles(), stream);
    let mut links = Vec::new();
    loop {
        if !packet.is_observing() && !packet.follows_contacts() {
            source.pass_over(|a, b| packet.is_idle(a, b));
        }
        let demand = Demand { until: packet.matters_until(), between_relays: packet.is_copying() };
        match source.next(demand, pace)? {
            None => return Ok(packet.sample(horizon)),
            Some(Batch::Window(window)) => play(packet, &window, horizon, &mut links, pace)?,
            Some(Batch::Instant(Contact { start, a, b, .. })) => {
                if packet.is_observing() {
                    packet.observe(a, b, start);
                }
                if packet.follows_contacts() {
                    packet.open_instant([a, b], start);
                }
                if packet.may_cross(a, b) {
                    packet.cross(&[[a, b]], start, pace)?;
                }
            }
        }
    }
}

fn pair(contact: &Contact) -> [u32; 2] {
    [contact.a, contact.b]
}

/// Shows a user's rule the contacts that are up at some time from the start of its history to time 0.
fn recall(
    packet: &mut Packet,
    window: &Window,
    links: &mut Vec<[u32; 2]>,
    pace: &mut Pace,
) -> Result<(), Halt> {
    let (begun, since) =
        (&window.contacts[..window.begun], packet.clock.between(packet.history, window.origin));
    let older = begun.partition_point(|contact| contact.start < since);
    window.links_up(older, since, links);
    packet.open(links.iter().copied(), f64::NEG_INFINITY);
    for together in begun[older..].chunk_by(|a, b| a.start == b.start) {
        packet.open(together.iter().map(pair), together[0].start);
        pace.step(together.len())?;
    }
    Ok(())
}

/// Plays a window's contacts up to and including the horizon.
///
/// Most contacts join two holders or two empty nodes, and cost two table look-ups. Only when one
/// matters are the links that are up at that moment found.
fn play(
    packet: &mut Packet,
    window: &Window,
    horizon: f64,
    links: &mut Vec<[u32; 2]>,
    pace: &mut Pace,
) -> Result<(), Halt> {
    let &Window { contacts, origin, begun: mut next, .. } = window;
    if window.is_first {
        if packet.follows_contacts() {
            recall(packet, window, links, pace)?;
        }
        window.links_up(next, origin, links);
        packet.cross(links, 0.0, pace)?;
    }
    while next < contacts.len() {
        let last = packet.matters_until().min(horizon);
        if !packet.is_observing() && !packet.follows_contacts() {
            // Rounding may end the scan one contact early, which the test below allows for.
            let stride = &contacts[next..contacts.len().min(next + STRIDE)];
            let found =
                stride.iter().position(|c| packet.may_cross(c.a, c.b) | (c.start - origin > last));
            let skipped = found.unwrap_or(stride.len());
            pace.step(skipped)?;
            next += skipped;
            if found.is_none() {
                continue;
            }
        }
        let now = contacts[next].start;
        let age = packet.clock.between(origin, now);
        if age > last {
            break;
        }
        if packet.follows_contacts() {
            packet.open(contacts[next..].iter().take_while(|c| c.start == now).map(pair), now);
            pace.step(1)?;
        }
        // What a holder learns at a meeting may set it copying over an older link.
        let mut matters = packet.is_observing();
        for contact in contacts[next..].iter().take_while(|contact| contact.start == now) {
            if packet.is_observing() {
                packet.observe(contact.a, contact.b, age);
                pace.step(1)?;
            }
            matters |= packet.may_cross(contact.a, contact.b);
            next += 1;
        }
        if matters {
            window.links_up(next, now, links);
            packet.cross(links, age, pace)?;
        }
    }
    Ok(())
}
