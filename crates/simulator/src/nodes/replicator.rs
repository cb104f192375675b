//! Joins a scenario's source of contacts to the protocol that carries one packet.

use relaylab_model::{Halt, Method, Rule, Scenario, Watch};

use super::pace::Pace;
use super::single_packet::{self, Packet};
use super::sources::{AnySource, Recordings};
use crate::sample::Sample;
use crate::stream::Stream;

/// Draws replicates of one rule in one scenario.
#[derive(Clone, Debug)]
pub struct Replicator {
    packet: Packet,
    contacts: AnySource,
}

impl Replicator {
    /// [`Method::Simulate`] draws Poisson meetings, and [`Method::Replay`] plays the scenario's
    /// contacts. This reads a trace once from end to end, so keep the result for many replicates.
    pub fn new(scenario: &Scenario, rule: &Rule, method: Method) -> Result<Self, Halt> {
        let contacts = AnySource::new(scenario, method)?;
        let is_endless = !matches!(contacts, AnySource::Trace(_));
        Ok(Self { packet: Packet::new(scenario, rule, is_endless)?, contacts })
    }

    /// Runs one replicate, which depends on the stream alone. A long one calls `watch(0.0)` every
    /// few milliseconds.
    pub fn sample(&mut self, stream: &mut Stream, watch: Watch) -> Result<Sample, Halt> {
        let (packet, pace) = (&mut self.packet, &mut Pace::new(watch));
        match &mut self.contacts {
            AnySource::Poisson(source) => single_packet::run(packet, &mut **source, stream, pace),
            AnySource::Trace(source) => single_packet::run(packet, &mut **source, stream, pace),
            AnySource::Mobility(source) => single_packet::run(packet, &mut **source, stream, pace),
        }
    }

    /// Keeps generated movement in these recordings, and takes it from them.
    pub(crate) fn share(&mut self, recordings: Option<&Recordings>) {
        self.contacts.share(recordings);
    }
}
