//! Whether a rule lets a holder copy a packet to a relay. Each packet has a state of its own.

use relaylab_model::contacts::Contact;
use relaylab_model::expression::{Program, Region};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Rule, State};

use super::buffers::Held;
use super::meetings::MeetingLog;
use super::outcome::PacketOutcome;
use super::prophet::Predictabilities;
use crate::nodes::knowledge::{Meeting, Seen};
use crate::refusals::has_stopped;
use crate::stream::{Coins, Stream};

/// Where a packet's copies are.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spread {
    /// The nodes that hold it.
    pub(super) holders: u32,
    /// The relays among them, the sources included.
    pub(super) relays: u32,
    /// The transfers to relays that have begun and not ended. A rule counts them as made.
    pub(super) under_way: u32,
}

/// All that a rule knows of a packet.
#[derive(Clone, Copy)]
pub(super) struct PacketState<'a> {
    pub(super) age: f64,
    pub(super) spread: &'a Spread,
    pub(super) outcome: &'a PacketOutcome,
}

impl PacketState<'_> {
    #[inline]
    fn state(self) -> State {
        State { m: self.outcome.served, n: u64::from(self.spread.relays + self.spread.under_way) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    Copy,
    NotNow,
    /// No holder will copy this packet again.
    Never,
}

/// A rule, with what it remembers.
#[derive(Clone, Debug)]
pub(super) enum Forwarding {
    Threshold {
        planned: Network,
        /// For each m below Mα, the n from N0 on at which copying stops.
        stops: Vec<u64>,
        /// Whether a relay can lose its copy, so that n falls and a stop is not final.
        can_lose_copies: bool,
    },
    Until(f64),
    Limit(u64),
    Spray(u64),
    Custom(Box<CustomRule>),
    Prophet(Predictabilities),
}

/// A user's rule.
#[derive(Clone, Debug)]
pub(super) struct CustomRule {
    program: Program,
    /// Whether to test if the rule has stopped for good as the packet ages. That test takes n as
    /// fixed, so it is off if the rule names n and relays can lose their copies.
    may_time_out: bool,
    log: Option<MeetingLog>,
    /// The coins of each packet. It is empty unless the rule has a `probability`.
    coins: Vec<Coins>,
}

/// A copy that a holder could make over a link.
pub(super) struct Offer<'a> {
    pub(super) held: &'a Held,
    /// The holder and the relay.
    pub(super) nodes: [u32; 2],
    pub(super) link_start: f64,
    pub(super) birth: f64,
    pub(super) destinations: &'a [u32],
}

impl CustomRule {
    /// Whether it agrees to a copy that [`Forwarding::decide`] allows. A contact keeps the draw and
    /// the counts that it began with, however often it is asked about.
    pub(super) fn agrees(&self, packet: PacketState, offer: &Offer) -> Result<bool, Halt> {
        let &Offer { held, nodes, link_start, birth, destinations } = offer;
        let [holder, relay] = nodes.map(|node| match &self.log {
            Some(log) => log.seen(node, link_start, birth, destinations),
            None => Seen::default(),
        });
        let coins = self.coins.get(held.packet as usize);
        let coin = coins.map_or(0.0, |coins| coins.toss(nodes, link_start));
        let meeting = Meeting { custody: held.custody, holder, relay, coin };
        meeting.copies(&self.program, packet.state(), packet.age)
    }

    fn goes_on(&self, packet: PacketState, network: &Network) -> bool {
        let (program, state) = (&self.program, packet.state());
        let is_steady = packet.spread.under_way == 0 && state.n < network.relays;
        let has_timed_out = || has_stopped(program, network, state, packet.age, Region::ANY_LOCALS);
        (state.m < network.needed() || !program.sees_target())
            && !(self.may_time_out && is_steady && has_timed_out())
    }
}

impl Forwarding {
    /// Prepares a rule. `can_lose_copies` says whether a relay can lose its copy before that
    /// expires.
    pub(super) fn new(
        rule: &Rule,
        network: &Network,
        can_lose_copies: bool,
        history: f64,
    ) -> Result<Self, Halt> {
        Ok(match *rule {
            Rule::Threshold(planned) => {
                Self::Threshold { planned, stops: planned.staircase().collect(), can_lose_copies }
            }
            Rule::Until(time) => Self::Until(time),
            Rule::Limit(most) => Self::Limit(most),
            Rule::Spray(tokens) => Self::Spray(tokens),
            Rule::Custom(ref program) => Self::Custom(Box::new(CustomRule {
                program: program.clone(),
                may_time_out: program.names_time() && !(can_lose_copies && program.names_relays()),
                log: MeetingLog::for_rule(program, network.nodes() as usize, history),
                coins: Vec::new(),
            })),
            Rule::Prophet { time_unit } => {
                Self::Prophet(Predictabilities::new(network.nodes() as usize, time_unit))
            }
            Rule::Adaptive { .. } | Rule::ByClass(_) => return Err(Unsupported::Rule.into()),
        })
    }

    /// Whether a refused copy can become allowed only through an event at the holder or at the
    /// relay. That is false for rules that count the copies in the whole network.
    pub(super) fn decides_locally(&self) -> bool {
        match *self {
            Self::Until(_) | Self::Spray(_) | Self::Prophet(_) => true,
            Self::Limit(most) => most == 0 || most == u64::MAX,
            Self::Threshold { .. } | Self::Custom(_) => false,
        }
    }

    /// Starts a replicate with this many packets. Its other draws must have been made already.
    pub(super) fn begin(&mut self, packets: usize, stream: &mut Stream) {
        match self {
            Self::Prophet(predictabilities) => predictabilities.clear(),
            Self::Custom(rule) => {
                let tossed = if rule.program.is_random() { packets } else { 0 };
                rule.coins = (0..tossed).map(|_| Coins::new(stream)).collect();
                rule.log.iter_mut().for_each(MeetingLog::clear);
            }
            Self::Threshold { .. } | Self::Until(_) | Self::Limit(_) | Self::Spray(_) => {}
        }
    }

    /// Shows a user's rule a contact, which may lie before the replicate's start.
    #[inline]
    pub(super) fn note(&mut self, contact: Contact) {
        if let Self::Custom(rule) = self {
            rule.log.iter_mut().for_each(|log| log.add(contact));
        }
    }

    /// What the packet's own state says, whoever the holder and the relay are.
    #[inline]
    pub(super) fn decide(&self, packet: PacketState, network: &Network) -> Decision {
        let made = packet.outcome.relay_copies;
        let (copies, is_final) = match *self {
            Self::Threshold { ref planned, ref stops, can_lose_copies } => {
                let state = packet.state();
                let Some(&stop) = stops.get(state.m as usize) else { return Decision::Never };
                let copies = if state.n < planned.sources {
                    planned.worth_copying(state)
                } else {
                    state.n < stop
                };
                (copies, !can_lose_copies && packet.spread.under_way == 0)
            }
            Self::Until(stop) => (packet.age <= stop, true),
            Self::Limit(most) => (made + u64::from(packet.spread.under_way) < most, made >= most),
            Self::Spray(tokens) => (made < tokens, true),
            Self::Custom(ref rule) => (rule.goes_on(packet, network), true),
            Self::Prophet(_) => (true, true),
        };
        match (copies, is_final) {
            (true, _) => Decision::Copy,
            (false, false) => Decision::NotNow,
            (false, true) => Decision::Never,
        }
    }

    /// Under spray, the tokens that a source starts with. They are shared evenly, and the sources
    /// of lowest rank get the remainder.
    pub(super) fn first_tokens(&self, rank: u64, sources: u64) -> u64 {
        let Self::Spray(total) = *self else { return 0 };
        total / sources + u64::from(rank < total % sources)
    }

    /// Whether the holder of this copy may copy it at all. Under spray that needs a token.
    #[inline]
    pub(super) fn may_copy_from(&self, held: &Held) -> bool {
        held.tokens > 0 || !matches!(self, Self::Spray(_))
    }
}
