//! Plays contacts that last, so that several links can be up at once.
//!
//! Most contacts join two holders or two empty nodes, and cost two table look-ups. Only when one
//! matters are the links that are up at that moment found, from an index.

use std::sync::Arc;

use relaylab_model::Halt;
use relaylab_model::contacts::Contact;

use super::pace::Pace;
use super::packet::Packet;

/// The most contacts that are scanned between two reports of progress.
const STRIDE: usize = 1 << 16;

/// An index over contacts that are in order of start. Each method takes those same contacts.
#[derive(Clone, Debug)]
pub(super) struct Timeline {
    /// For each contact, the length of the shortest prefix that holds every earlier contact with a
    /// later end. If a contact is over, so are all those between that prefix and it.
    outlasting: Arc<[usize]>,
    links: Vec<[u32; 2]>,
}

impl Timeline {
    pub(super) fn new(contacts: &[Contact]) -> Self {
        let mut outlasting = Vec::with_capacity(contacts.len());
        for (mut prefix, contact) in contacts.iter().enumerate() {
            while prefix > 0 && contacts[prefix - 1].end <= contact.end {
                prefix = outlasting[prefix - 1];
            }
            outlasting.push(prefix);
        }
        Self { outlasting: outlasting.into(), links: Vec::new() }
    }

    /// Passes the packet over the links that are up at `origin`, which is its time 0.
    pub(super) fn open(
        &mut self,
        contacts: &[Contact],
        origin: f64,
        packet: &mut Packet,
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        let begun = contacts.partition_point(|contact| contact.start <= origin);
        self.find_links(&contacts[..begun], origin);
        packet.cross(&self.links, 0.0, pace)
    }

    /// Plays the contacts from the index `next` on, up to and including `horizon` after `origin`,
    /// or until nothing can change.
    pub(super) fn play(
        &mut self,
        contacts: &[Contact],
        mut next: usize,
        [origin, horizon]: [f64; 2],
        packet: &mut Packet,
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        while next < contacts.len() {
            let last = packet.matters_until().min(horizon);
            if !packet.is_observing() {
                let stride = &contacts[next..contacts.len().min(next + STRIDE)];
                let found = stride
                    .iter()
                    .position(|c| packet.may_cross(c.a, c.b) | (c.start - origin > last));
                let skipped = found.unwrap_or(stride.len());
                pace.step(skipped)?;
                next += skipped;
                if found.is_none() {
                    continue;
                }
            }
            let now = contacts[next].start;
            if now - origin > last {
                break;
            }
            // What a holder learns at a meeting may set it copying over an older link.
            let mut matters = packet.is_observing();
            for contact in contacts[next..].iter().take_while(|contact| contact.start == now) {
                if packet.is_observing() {
                    packet.observe(contact.a, contact.b, now - origin);
                    pace.step(1)?;
                }
                matters |= packet.may_cross(contact.a, contact.b);
                next += 1;
            }
            if matters {
                self.find_links(&contacts[..next], now);
                packet.cross(&self.links, now - origin, pace)?;
            }
        }
        Ok(())
    }

    /// Collects the links that are still up, from the contacts that have begun.
    fn find_links(&mut self, begun: &[Contact], now: f64) {
        self.links.clear();
        let mut prefix = begun.len();
        while let Some(contact) = begun[..prefix].last() {
            if contact.end >= now {
                self.links.push([contact.a, contact.b]);
                prefix -= 1;
            } else {
                prefix = self.outlasting[prefix - 1];
            }
        }
    }
}
