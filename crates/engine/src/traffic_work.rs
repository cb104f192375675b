//! About how much work a replicate with many packets is, good to a factor of a few.

use relaylab_model::policy::{Follows, Stops};
use relaylab_model::scenario::Contacts;
use relaylab_model::traffic::Traffic;
use relaylab_model::{Method, Policy, Scenario};

/// Seconds for a contact, a transfer, a packet, and one node in one window of movement.
const CONTACT: f64 = 3e-7;
const TRANSFER: f64 = 2e-7;
const PACKET: f64 = 2e-7;
const MOVE: f64 = 4e-7;
/// Seconds for one word of bits, and for one of PRoPHET's predictabilities.
const WORD: f64 = 2e-9;
/// How many times dearer a user's rule makes a transfer.
const RULE: f64 = 5.0;
/// The share of what contacts could carry that they do carry when buffers overflow.
const CHURN: f64 = 0.3;

/// One policy under traffic.
pub(crate) struct TrafficWork<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) traffic: &'a Traffic,
    pub(crate) policy: &'a Policy,
}

impl TrafficWork<'_> {
    /// The packets that are alive at one time.
    fn live(&self) -> f64 {
        let Traffic { packets, ttl, .. } = self.traffic;
        packets.count() as f64 * (ttl / packets.duration()).min(1.0)
    }

    /// The copies of one packet, if the policy limits them.
    fn limit(&self) -> Option<f64> {
        let network = &self.scenario.network;
        let relays = match self.policy.traits().stops {
            Stops::AtOnce => Some(0.0),
            Stops::AtCount => self.policy.given_value(),
            Stops::Never
            | Stops::AtTime
            | Stops::AtThreshold
            | Stops::ByState
            | Stops::ByHolder => None,
        };
        relays.map(|relays| relays + (network.sources + network.destinations) as f64)
    }

    /// The nodes that one packet may get to.
    fn spread(&self) -> f64 {
        self.limit().unwrap_or(f64::INFINITY).min(self.scenario.network.nodes() as f64)
    }

    /// The most copies that are in buffers at one time.
    pub(crate) fn held(&self) -> f64 {
        let room = self.traffic.capacity.map_or(f64::INFINITY, |packets| packets as f64);
        (self.live() * self.spread()).min(room * self.scenario.network.nodes() as f64)
    }

    /// The contacts of a replicate, their mean length, and the seconds that it takes to make them.
    fn contacts(&self, method: Method) -> [f64; 3] {
        /// The contacts of a trace that its mean length is taken from.
        const SAMPLE: usize = 256;
        let (network, traffic) = (&self.scenario.network, self.traffic);
        let (nodes, mut span) = (network.nodes() as f64, traffic.span());
        if traffic.capacity.is_none() {
            // By then the last packet has gone as far as it will, which ends the replicate.
            span = span.min(traffic.packets.duration() + 20.0 / network.meeting_rate);
        }
        let meetings = |rate: f64| nodes * nodes / 2.0 * rate * span;
        match self.scenario.contacts.as_deref().filter(|_| method == Method::Replay) {
            None => [meetings(network.meeting_rate), 0.0, 0.0],
            Some(Contacts::Mobility(mobility)) => {
                let speed = mobility.steady_speed(0.5);
                let windows = span * speed * nodes.sqrt() / mobility.side;
                [meetings(network.meeting_rate), mobility.range / speed, windows * nodes * MOVE]
            }
            Some(Contacts::Trace(replay)) => {
                let all = replay.trace.contacts();
                let some = all.iter().step_by(all.len() / SAMPLE + 1);
                let length =
                    some.clone().map(|it| it.end - it.start).sum::<f64>() / some.len() as f64;
                let share = (traffic.span() / replay.trace.duration()).min(1.0);
                [all.len() as f64 * share, length + traffic.sample_length, 0.0]
            }
        }
    }

    /// The seconds of one replicate.
    pub(crate) fn seconds(&self, method: Method) -> f64 {
        let (traffic, nodes) = (self.traffic, self.scenario.network.nodes() as f64);
        let ([contacts, length, moving], live) = (self.contacts(method), self.live());
        let packets = traffic.packets.count() as f64;
        let airtime = (traffic.transfer_time > 0.0).then(|| length / traffic.transfer_time);
        let transfers = match traffic.capacity.map(|packets| packets as f64) {
            // Full buffers give each other what they have just dropped, for as long as a link lasts.
            Some(room) if room < live && self.limit().is_none() => {
                CHURN * contacts * airtime.unwrap_or(room)
            }
            _ => (packets * self.spread()).min(contacts * airtime.unwrap_or(live)),
        };
        let row = if self.policy.traits().follows == Follows::Pairs { nodes } else { 0.0 };
        let dearness = if self.policy.own_rule().is_some() { RULE } else { 1.0 };
        moving
            + contacts * (CONTACT + (row + live / 16.0) * WORD)
            + transfers * TRANSFER * dearness
            + packets * (PACKET + nodes / 16.0 * WORD)
    }
}
