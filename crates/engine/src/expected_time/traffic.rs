//! About how much work a replicate with many packets is, good to a factor of a few.

use relaylab_model::policy::{Follows, Stops};
use relaylab_model::scenario::Contacts;
use relaylab_model::traffic::Traffic;
use relaylab_model::{Method, Policy, Rule, Scenario};
use relaylab_solver::sketch::holders_by;

use super::movement::Movement;
use super::traces;

/// Seconds for a contact, a transfer and a packet.
const CONTACT: f64 = 1.5e-7;
const TRANSFER: f64 = 5e-8;
const PACKET: f64 = 1.3e-7;
/// How many times dearer a transfer is if buffers have a limit, or under PRoPHET or a user's rule.
const CHOOSY: f64 = 3.0;
/// Seconds for one word of bits, and for one of PRoPHET's predictabilities.
const WORD: f64 = 2e-9;
/// Seconds for asking a user's rule again about what it has refused, each time that a node with a
/// full queue looks over links that last. A queue counts as full from so many packets on.
const REFUSALS: f64 = 1.5e-6;
const FULL_QUEUE: f64 = 30.0;
/// Seconds for each packet in a queue from which an acknowledged one is taken.
const QUEUED: f64 = 1.5e-10;
/// The share of what contacts could carry that they do carry when buffers overflow.
const CHURN: f64 = 0.3;
/// With no `bandwidth`, the share of a buffer that they then carry.
const SWAPPED: f64 = 0.6;
/// The share of flooding's copies that PRoPHET makes for one destination.
const PROPHET_SHARE: f64 = 0.6;

/// The packets that are alive at one time.
fn live(Traffic { packets, ttl, .. }: &Traffic) -> f64 {
    packets.count() as f64 * (ttl / packets.duration()).min(1.0)
}

/// The packets that fit into a buffer.
fn room(traffic: &Traffic) -> f64 {
    traffic.capacity.map_or(f64::INFINITY, |packets| packets as f64)
}

/// The most copies that are in buffers at one time.
pub(crate) fn copies_held(scenario: &Scenario, traffic: &Traffic, policy: &Policy) -> f64 {
    let (network, nodes) = (&scenario.network, scenario.network.nodes() as f64);
    let relays = match policy.traits().stops {
        Stops::AtOnce => Some(0.0),
        Stops::AtCount => policy.given_value(),
        Stops::Never | Stops::AtTime | Stops::AtThreshold | Stops::ByState | Stops::ByHolder => {
            None
        }
    };
    let each =
        relays.map_or(nodes, |relays| relays + (network.sources + network.destinations) as f64);
    (live(traffic) * each.min(nodes)).min(room(traffic) * nodes)
}

/// One rule of a policy under traffic.
pub(super) struct TrafficWork<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) traffic: &'a Traffic,
    pub(super) policy: &'a Policy,
    pub(super) rule: &'a Rule,
}

impl TrafficWork<'_> {
    /// The nodes that a packet would get to if it were alone.
    fn spread(&self, method: Method) -> f64 {
        let is_on_trace = method == Method::Replay && self.scenario.replay().is_some();
        let holders = if is_on_trace { traces::mean_holders_by } else { holders_by };
        let network = &self.scenario.network;
        let is_choosy = matches!(self.rule, Rule::Prophet { .. }) && network.destinations == 1;
        holders(network, self.rule, self.traffic.ttl) * if is_choosy { PROPHET_SHARE } else { 1.0 }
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
                let length = mobility.range / mobility.steady_speed(0.5);
                [meetings(network.meeting_rate), length, Movement { mobility, nodes }.seconds(span)]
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

    /// The transfers in so many contacts, each of which has the airtime for so many if that is limited.
    fn transfers(&self, contacts: f64, airtime: Option<f64>, spread: f64) -> f64 {
        let (traffic, nodes) = (self.traffic, self.scenario.network.nodes() as f64);
        let (live, room) = (live(traffic), room(traffic));
        let is_limited =
            matches!(*self.rule, Rule::Limit(most) | Rule::Spray(most) if most < u64::MAX);
        if room * nodes < live * spread && !is_limited {
            // Full buffers give each other what they have just dropped, for as long as a link lasts.
            return contacts * airtime.map_or(SWAPPED * room, |it| (CHURN * it).min(2.0 * room));
        }
        let each = live.min(2.0 * room).min(airtime.unwrap_or(f64::INFINITY));
        (traffic.packets.count() as f64 * spread).min(contacts * each)
    }

    /// The seconds of one transfer, where a node holds so many packets.
    fn transfer(&self, spread: f64, held: f64) -> f64 {
        let (traffic, network) = (self.traffic, &self.scenario.network);
        let is_choosy = matches!(self.rule, Rule::Custom(_) | Rule::Prophet { .. });
        let dearness = if is_choosy || traffic.capacity.is_some() { CHOOSY } else { 1.0 };
        let delivered = libm::pow(spread / network.nodes() as f64, network.destinations as f64);
        let removal = if traffic.acknowledge { delivered * held * QUEUED } else { 0.0 };
        TRANSFER * dearness + live(traffic) / 256.0 * WORD + removal
    }

    /// The seconds of one replicate.
    pub(super) fn seconds(&self, method: Method) -> f64 {
        let (traffic, nodes) = (self.traffic, self.scenario.network.nodes() as f64);
        let ([contacts, length, moving], live) = (self.contacts(method), live(traffic));
        let (packets, spread) = (traffic.packets.count() as f64, self.spread(method));
        let airtime = (traffic.transfer_time > 0.0).then(|| length / traffic.transfer_time);
        let transfers = self.transfers(contacts, airtime, spread);
        let held = (live * spread / nodes).min(room(traffic));
        let asks_again = matches!(self.rule, Rule::Custom(_)) && airtime.is_some();
        let looks = if asks_again { contacts + transfers.min(packets * spread) } else { 0.0 };
        let row = if self.policy.traits().follows == Follows::Pairs { nodes } else { 0.0 };
        moving
            + contacts * (CONTACT + (row + live / 16.0) * WORD)
            + transfers * self.transfer(spread, held)
            + looks * REFUSALS * (held / FULL_QUEUE).min(1.0)
            + packets * (PACKET + nodes / 16.0 * WORD)
    }
}
