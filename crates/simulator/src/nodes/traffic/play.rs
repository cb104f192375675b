//! Plays the contacts of one replicate for many packets.

use relaylab_model::contacts::Contact;
use relaylab_model::traffic::Traffic;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Method, Rule, Scenario, Watch};

use super::births::Births;
use super::exchange::{Exchange, STEPS_PER_EVENT};
use super::outcome::TrafficSample;
use crate::nodes::draws::forks;
use crate::nodes::pace::Pace;
use crate::nodes::sources::{AnySource, Batch, ContactSource, Demand, Recordings};
use crate::stream::Stream;

/// Draws replicates of one rule in a scenario with traffic.
#[derive(Clone, Debug)]
pub struct TrafficReplicator {
    exchange: Exchange,
    contacts: AnySource,
}

impl TrafficReplicator {
    /// [`Method::Simulate`] draws Poisson meetings, and [`Method::Replay`] plays the scenario's
    /// contacts.
    pub fn new(scenario: &Scenario, rule: &Rule, method: Method) -> Result<Self, Halt> {
        let traffic = scenario.traffic.as_deref().ok_or(Unsupported::Contacts)?;
        let contacts = AnySource::new(scenario, method)?;
        let replay = scenario.replay().filter(|_| method == Method::Replay);
        let births = Births::new(&traffic.packets, &scenario.network, replay)?;
        let exchange = Exchange::new(scenario, traffic.clone(), births, rule, replay)?;
        Ok(Self { exchange, contacts })
    }

    /// Runs one replicate, which depends on the stream alone. A long one calls `watch(0.0)` every
    /// few milliseconds.
    pub fn sample(&mut self, stream: &mut Stream, watch: Watch) -> Result<&TrafficSample, Halt> {
        let (exchange, pace) = (&mut self.exchange, &mut Pace::new(watch));
        match &mut self.contacts {
            AnySource::Poisson(source) => run(exchange, &mut **source, stream, pace),
            AnySource::Trace(source) => run(exchange, &mut **source, stream, pace),
            AnySource::Mobility(source) => run(exchange, &mut **source, stream, pace),
        }?;
        Ok(&exchange.sample)
    }

    /// Keeps generated movement in these recordings, and takes it from them.
    pub(crate) fn share(&mut self, recordings: Option<&Recordings>) {
        self.contacts.share(recordings);
    }

    /// When each packet of the last replicate was born, with its sources and its destinations.
    pub fn packets(&self) -> impl Iterator<Item = (f64, &[u32], &[u32])> {
        let births = &self.exchange.births;
        (0..)
            .zip(births.times())
            .map(|(packet, &time)| (time, births.sources(packet), births.destinations(packet)))
    }
}

/// Runs one replicate, until its contacts end or nothing can change.
fn run(
    exchange: &mut Exchange,
    source: &mut impl ContactSource,
    stream: &mut Stream,
    pace: &mut Pace,
) -> Result<(), Halt> {
    let [mut for_contacts, mut for_packets] = forks(&exchange.network, stream);
    source.begin(&mut for_contacts);
    // A trace's clock began before the replicate did. That of generated contacts begins with it.
    let origin = Some(source.extent()[0]).filter(|past| past.is_finite()).unwrap_or(0.0);
    exchange.begin(origin, &mut for_packets);
    let Traffic { ttl, sample_length, .. } = exchange.traffic;
    let clock = exchange.clock;
    let until =
        clock.rounded(exchange.births.times().last().map_or(origin, |last| last + ttl)).next_up();
    'contacts: while let Some(batch) = source.next(Demand { until, between_relays: true }, pace)? {
        let contacts = match &batch {
            Batch::Instant(contact) => std::slice::from_ref(contact),
            Batch::Window(window) => window.contacts,
        };
        for &contact in contacts {
            let end = if sample_length > 0.0 {
                clock.rounded(contact.end + sample_length)
            } else {
                contact.end
            };
            if contact.start > exchange.now.time {
                exchange.play_until(contact.start, pace)?;
                if contact.start > until || exchange.is_settled() {
                    break 'contacts;
                }
                exchange.move_to(contact.start);
            }
            exchange.forwarding.note(Contact { end, ..contact });
            if end >= origin {
                exchange.connect(Contact { end, ..contact });
            } else {
                exchange.recall(Contact { end, ..contact });
            }
            pace.step(STEPS_PER_EVENT)?;
        }
    }
    exchange.play_until(f64::INFINITY, pace)
}
