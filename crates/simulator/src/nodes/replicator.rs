//! Joins a scenario's nodes, its source of contacts and its workload to a router.

use std::mem::take;

use relaylab_model::classes::{Classes, MAX_CLASSES, PerClass};
use relaylab_model::contacts::{Clock, Replay};
use relaylab_model::logbook::{Fate, journey};
use relaylab_model::traffic::Packets;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Method, Network, Pace, Rule, Scenario, Watch};

use super::draws::forks;
use super::journal::{Keeps, Record};
use super::kernel::{CarriesMany, Conditions, TrafficSample};
use super::lone::CarriesOne;
use super::oracle::Oracle;
use super::router::Setting;
use super::routers::with_router;
use super::sources::{AnySource, ContactSource, Recordings};
use super::workload::{Births, Workload};
use crate::sample::Sample;
use crate::stream::Stream;

fn setting(scenario: &Scenario, method: Method) -> Setting<'_> {
    let replay = scenario.replay().filter(|_| method == Method::Replay);
    let clock = match scenario.traffic.as_deref().map(|traffic| &traffic.packets) {
        None => replay.map(Replay::clock),
        Some(Packets::Listed(_)) => replay.map(|replay| replay.trace.clock()),
        Some(Packets::Drawn { .. } | Packets::Paced { .. }) => None,
    };
    let has_lasting_contacts = method == Method::Replay;
    Setting { scenario, replay, has_lasting_contacts, clock: clock.unwrap_or(Clock::DRAWN) }
}

/// Draws replicates of one rule for a single packet.
pub struct Replicator {
    packet: Box<dyn CarriesOne>,
    /// The destinations that make the target.
    needed: u64,
    pub(super) contacts: AnySource,
}

impl Replicator {
    /// [`Method::Simulate`] draws Poisson meetings, and [`Method::Replay`] plays the scenario's
    /// contacts. This reads a trace once from end to end, so keep the result for many replicates.
    pub fn new(scenario: &Scenario, rule: &Rule, method: Method) -> Result<Self, Halt> {
        let (contacts, setting) = (AnySource::new(scenario, method)?, setting(scenario, method));
        let packet = match rule {
            _ if *rule == Rule::ORACLE => Box::new(Oracle::new(&setting, None)),
            _ => with_router(rule, &setting, &setting)?,
        };
        Ok(Self { packet, contacts, needed: scenario.network.needed() })
    }

    /// Runs one replicate, which depends on the stream alone.
    pub fn sample(&mut self, stream: &mut Stream, watch: Watch) -> Result<Sample, Halt> {
        let mut pace = Pace::new(watch);
        let sample = self.packet.carry(&mut self.contacts, stream, &mut pace)?;
        pace.report().map(|()| sample)
    }

    /// What was written down of the last replicate, which gave this sample. It has transfers and hops only
    /// if the scenario plays every transfer.
    pub(super) fn record(&self, sample: &Sample) -> Record {
        let (roles, transfers, origin) =
            (self.contacts.roles(), self.packet.transfers(), self.contacts.origin());
        let fate = Fate {
            packet: 0,
            birth: origin,
            sources: roles.sources.clone(),
            destinations: roles.destinations.clone(),
            size: None,
            delay: sample.delay,
            hops: (!sample.missed).then(|| journey(transfers, 0, self.needed).len() as u32),
            relay_copies: sample.relay_copies,
        };
        Record { packets: vec![fate], transfers: transfers.to_vec(), origin, ..Record::default() }
    }

    /// The copies to the relays of each class in the last replicate.
    pub(crate) fn copies_by_class(&self, classes: &Classes) -> PerClass<u64> {
        let mut copies = [0; MAX_CLASSES];
        for ((copies, ids), class) in copies.iter_mut().zip(classes.relay_ids()).zip(classes.iter())
        {
            *copies = self.packet.holders_among(ids) - class.sources;
        }
        copies
    }

    /// Takes generated movement from these recordings if they have it, and else adds it to them.
    pub(crate) fn share(&mut self, recordings: Option<&Recordings>) {
        self.contacts.share(recordings);
    }
}

/// Draws replicates of one rule in a scenario with traffic.
pub struct TrafficReplicator {
    network: Network,
    kernel: Box<dyn CarriesMany>,
    births: Births,
    pub(super) contacts: AnySource,
}

impl TrafficReplicator {
    /// It takes the methods that [`Replicator::new`] does.
    pub fn new(scenario: &Scenario, rule: &Rule, method: Method) -> Result<Self, Halt> {
        let traffic = scenario.traffic.as_deref().ok_or(Unsupported::Contacts)?;
        Self::under(Conditions::of(traffic, &setting(scenario, method)), scenario, rule, method)
    }

    /// The same under these conditions, in place of those of the scenario's traffic.
    pub fn under(
        conditions: Conditions,
        scenario: &Scenario,
        rule: &Rule,
        method: Method,
    ) -> Result<Self, Halt> {
        let traffic = scenario.traffic.as_deref().ok_or(Unsupported::Contacts)?;
        let contacts = AnySource::new(scenario, method)?;
        let setting = Setting { clock: conditions.clock, ..setting(scenario, method) };
        Ok(Self {
            network: scenario.network,
            births: Births::new(traffic, scenario, setting.replay, setting.clock)?,
            kernel: match rule {
                _ if *rule == Rule::ORACLE => Box::new(Oracle::new(&setting, Some(conditions))),
                _ => with_router(rule, &setting, conditions)?,
            },
            contacts,
        })
    }

    /// Runs one replicate, which depends on the stream alone.
    pub fn sample(&mut self, stream: &mut Stream, watch: Watch) -> Result<&TrafficSample, Halt> {
        let (pace, [mut for_contacts, mut for_packets]) =
            (&mut Pace::new(watch), forks(&self.network, stream));
        self.contacts.begin(&mut for_contacts);
        let workload = self.births.draw(self.contacts.origin(), &mut for_packets, pace)?;
        self.kernel.carry(workload, &mut self.contacts, &mut for_packets, pace)?;
        pace.report().map(|()| self.kernel.sample())
    }

    /// Runs one replicate with these packets, in place of those of the scenario's traffic.
    pub fn carry(
        &mut self,
        workload: Workload,
        stream: &mut Stream,
        watch: Watch,
    ) -> Result<&TrafficSample, Halt> {
        let pace = &mut Pace::new(watch);
        self.contacts.begin(stream);
        self.kernel.carry(workload, &mut self.contacts, stream, pace)?;
        pace.report().map(|()| self.kernel.sample())
    }

    /// Takes generated movement from these recordings if they have it, and else adds it to them.
    pub(crate) fn share(&mut self, recordings: Option<&Recordings>) {
        self.contacts.share(recordings);
    }

    /// The outcome of the last replicate, with the fairness of its transfers.
    pub(crate) fn outcome(&mut self) -> (&TrafficSample, Option<f64>) {
        let fairness = self.kernel.journal().fairness();
        (self.kernel.sample(), fairness)
    }

    /// Sets what is written down of the replicates to come.
    pub(super) fn keep(&mut self, keeps: Keeps) {
        self.kernel.journal().keeps = keeps;
    }

    /// Hands over what was written down of the last replicate.
    pub(super) fn record(&mut self) -> Record {
        let journal = self.kernel.journal();
        let (transfers, holdings, flat_at) =
            (take(&mut journal.transfers), take(&mut journal.holdings), take(&mut journal.flat_at));
        let (workload, sample) = (self.kernel.workload(), self.kernel.sample());
        let fates = workload.ids().zip(&sample.packets).map(|(id, outcome)| Fate {
            packet: id.0,
            birth: workload[id].birth,
            sources: workload.sources(id).to_vec(),
            destinations: workload.destinations(id).to_vec(),
            size: Some(workload[id].size),
            delay: outcome.latency.unwrap_or(outcome.life),
            hops: outcome.latency.map(|_| outcome.hops),
            relay_copies: outcome.relay_copies,
        });
        Record {
            packets: fates.skip(sample.uncounted).collect(),
            transfers,
            origin: self.contacts.origin(),
            knows_nodes: !sample.is_foreseen,
            holdings,
            flat_at,
            skipped: workload.skipped.clone(),
        }
    }

    /// When each packet of the last replicate was born, with its sources and its destinations.
    pub fn packets(&self) -> impl Iterator<Item = (f64, &[u32], &[u32])> {
        let workload = self.kernel.workload();
        workload
            .ids()
            .map(|id| (workload[id].birth, workload.sources(id), workload.destinations(id)))
    }
}
