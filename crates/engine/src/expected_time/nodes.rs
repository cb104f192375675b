//! About how long a replicate with one packet takes, when every node is followed.

use relaylab_model::contacts::Replay;
use relaylab_model::mobility::Mobility;
use relaylab_model::policy::Follows;
use relaylab_model::{Method, Network, Policy, Rule, Scenario};
use relaylab_solver::exact::expected_work::asking;
use relaylab_solver::sketch::{Journey, holders_by};

use super::movement::Movement;
use super::{stand_in, traces};

/// Seconds for the start of a replicate, for each node in it, and for drawing a node's activity.
const REPLICATE: f64 = 2e-7;
const NODE: f64 = 5e-10;
const ACTIVITY: f64 = 3e-8;
/// Seconds for a Poisson meeting, and for each halving in the search for a node by its activity.
const MEETING: f64 = 1e-8;
const HALVING: f64 = 3e-9;
/// How many times dearer a meeting is among classes.
const AMONG_CLASSES: f64 = 6.0;
/// So many nodes no longer fit in the processor's cache, which adds so many seconds to a meeting.
const CACHED_NODES: f64 = 1e6;
const MISS: f64 = 5e-9;
/// Seconds for telling a user's rule of a contact, and for telling `adaptive`.
const NOTED: f64 = 1.5e-8;
const ESTIMATED: f64 = 6e-8;
/// Seconds for passing a contact of a trace, for a transfer over a link that lasts, and for looking
/// at another link that is up.
const CONTACT: f64 = 1e-9;
const TRANSFER: f64 = 1.3e-7;
const LINK: f64 = 4e-9;
/// Seconds for one entry of the table that each node of `adaptive` keeps of all the others.
const ENTRY: f64 = 1e-10;
/// About the share of a trace's contacts that a rule is asked about.
const ASKED: f64 = 0.17;

/// A typical replicate of one rule of a policy.
pub(super) struct NodeWork<'a> {
    scenario: &'a Scenario,
    /// The network of the journey.
    network: Network,
    policy: &'a Policy,
    rule: &'a Rule,
    journey: Journey,
    nodes: f64,
}

impl<'a> NodeWork<'a> {
    pub(super) fn new(
        scenario: &'a Scenario,
        method: Method,
        policy: &'a Policy,
        rule: &'a Rule,
    ) -> Self {
        let is_on_trace = method == Method::Replay && scenario.replay().is_some();
        let network = if is_on_trace { traces::usual(&scenario.network) } else { scenario.network };
        let journey = match scenario.class_network() {
            Some(network) => Journey::among_classes(&network, rule, scenario.deadline),
            None => Journey::new(&network, rule, scenario.deadline, [0.0; 2]),
        };
        Self { scenario, network, policy, rule, journey, nodes: scenario.network.nodes() as f64 }
    }

    fn keeps_tables(&self) -> bool {
        self.policy.traits().follows == Follows::Pairs
    }

    fn start(&self) -> f64 {
        let history = self.policy.given_value().unwrap_or(0.0);
        let table = self.nodes * ENTRY + history * (MEETING + NOTED);
        REPLICATE + self.nodes * (NODE + if self.keeps_tables() { table } else { 0.0 })
    }

    fn transfers(&self) -> f64 {
        self.journey.served + self.journey.copies
    }

    /// For how long the meetings between two relays are looked at, at λ = 1.
    fn copying_time(&self) -> f64 {
        let Journey { last_copy, delay, .. } = self.journey;
        // A rule on the state may start to copy again until the target is reached. Another is seen
        // to have stopped when it next refuses, which on a trace may be much later.
        let is_replayed = self.network != self.scenario.network;
        let may_restart = matches!(self.rule, Rule::Custom(it) if !it.is_local() || (is_replayed && self.noting() > 0.0));
        if may_restart { last_copy.max(delay) } else { last_copy }
    }

    /// The seconds that the rule spends on each contact while it copies.
    fn noting(&self) -> f64 {
        match self.rule {
            Rule::Custom(program) if program.locals().any(|local| local.counts_contacts()) => NOTED,
            _ if self.keeps_tables() => ESTIMATED,
            _ => 0.0,
        }
    }

    /// The seconds of the questions to a user's rule.
    fn questions(&self) -> f64 {
        if asking(self.rule) == 0.0 {
            return 0.0;
        }
        self.journey.offers * self.copying_time() / self.journey.end
            * (NOTED + 2.0 * asking(self.rule))
    }

    /// When the replicate ends, at λ = 1. If the nodes' rates differ, it waits for the least active
    /// of the destinations that it needs.
    fn end_with_spread(&self) -> f64 {
        let network = &self.scenario.network;
        let variance = libm::log1p(self.scenario.rate_spread.powi(2));
        let spared = 1.0 - (network.needed() as f64 - 0.5) / network.destinations as f64;
        // So many standard deviations below the mean lies the logarithm of its activity.
        let rarity = 0.8 * (2.0 * libm::log(0.5 / spared).max(0.0)).sqrt();
        let wait =
            libm::exp(rarity * variance.sqrt()) / (network.sources as f64 + self.transfers());
        (self.journey.end + wait) * libm::exp(variance / 2.0)
    }

    /// With Poisson meetings.
    pub(super) fn meeting_at_random(&self) -> f64 {
        let (network, nodes) = (&self.scenario.network, self.nodes);
        let (destinations, relays) = (network.destinations as f64, network.relays as f64);
        let mut rates = [destinations * (destinations / 2.0 + relays), relays * relays / 2.0];
        let mut each = MEETING + MISS * (nodes / CACHED_NODES).min(1.0);
        let (mut start, mut end) = (self.start(), self.journey.end);
        if let Some(network) = self.scenario.class_network() {
            let [all, between_relays] = stand_in::meetings(&network);
            (rates, each) = ([all - between_relays, between_relays], AMONG_CLASSES * each);
        } else if self.scenario.rate_spread > 0.0 {
            (start, end) = (start + nodes * ACTIVITY, self.end_with_spread());
            each += 2.0 * libm::log2(nodes) * HALVING;
        }
        let [with_destination, between_relays] = rates;
        let meetings = with_destination * end + between_relays * self.copying_time();
        let noted = (with_destination + between_relays) * self.copying_time() * self.noting();
        start + (meetings + self.transfers()) * each + noted + self.questions()
    }

    /// On a trace.
    pub(super) fn on_trace(&self, replay: &Replay) -> f64 {
        let contacts_by = |time: f64| {
            let played =
                (time / self.network.meeting_rate).min(replay.horizon) / replay.trace.duration();
            replay.trace.contacts().len() as f64 * played
        };
        let reached = holders_by(&self.network, self.rule, replay.horizon);
        let asked = if asking(self.rule) > 0.0 { ASKED * TRANSFER } else { 0.0 };
        self.start()
            + contacts_by(self.journey.end) * CONTACT
            + contacts_by(self.copying_time()) * (self.noting() + asked)
            + self.transfers().min(reached) * TRANSFER
    }

    /// With nodes that move.
    pub(super) fn moving(&self, mobility: &Mobility) -> f64 {
        let (network, movement) =
            (&self.scenario.network, Movement { mobility, nodes: self.nodes });
        let time = self.journey.end / network.meeting_rate + movement.travel(network.sources);
        // Each transfer and each question looks at every link that is up.
        let links = movement.links() * LINK;
        self.start()
            + movement.seconds(time)
            + self.transfers() * (TRANSFER + links)
            + self.questions() * (1.0 + links / (2.0 * NOTED))
    }
}
