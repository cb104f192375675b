//! Joins Poisson meetings among classes to the protocol that carries one packet.

use relaylab_model::classes::{Classes, MAX_CLASSES, PerClass};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Rule, Scenario, Watch};

use super::pace::Pace;
use super::single_packet::{self, Packet};
use super::sources::ClassMeetings;
use crate::sample::Sample;
use crate::stream::Stream;

/// Draws replicates of one rule in one scenario with classes.
pub(crate) struct ClassReplicator {
    packet: Packet,
    meetings: ClassMeetings,
}

impl ClassReplicator {
    pub(crate) fn new(scenario: &Scenario, classes: &Classes, rule: &Rule) -> Result<Self, Halt> {
        // A holder could wait for ever for a relay that it never meets.
        if !classes.all_meet() {
            return Err(Unsupported::Rule.into());
        }
        let meetings = ClassMeetings::new(&scenario.network, classes)?;
        let packet = Packet::new(scenario, rule, true)?.among_classes(classes, &meetings.relays);
        Ok(Self { packet, meetings })
    }

    /// Runs one replicate, and also gives the copies to each class.
    pub(crate) fn sample(
        &mut self,
        stream: &mut Stream,
        watch: Watch,
    ) -> Result<(Sample, PerClass<u64>), Halt> {
        watch(0.0)?;
        let pace = &mut Pace::new(watch);
        let sample = single_packet::run(&mut self.packet, &mut self.meetings, stream, pace)?;
        let mut copies = [0; MAX_CLASSES];
        for (copies, ids) in copies.iter_mut().zip(self.meetings.empty_relays()) {
            *copies = ids.filter(|&node| self.packet.is_held_by(node)).count() as u64;
        }
        Ok((sample, copies))
    }
}
