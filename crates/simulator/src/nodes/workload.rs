//! The packets of a replicate: when each is born, how large it is, at which nodes, and for which.

use relaylab_model::contacts::{Clock, Draw, Replay, Role};
use relaylab_model::traffic::{PacketList, Packets, Traffic};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Pace, Scenario};

use super::draws::{below, within};
use crate::stream::Stream;

/// Generated contacts are alike at all times, so a long gap in which no packet is alive can be shortened.
/// A gap longer than `LONG_IDLE` is cut to `SHORTENED_IDLE`, in which the nodes still learn. The unit of
/// both is the mean time between two meetings of a pair.
const LONG_IDLE: f64 = 1000.0;
const SHORTENED_IDLE: f64 = 10.0;

/// A user may give a huge `ttl` to mean no limit. It is taken as that if it is longer than the time up to
/// the last birth, and than this many generated contacts take. A replicate then ends as soon as its
/// packets are settled, and its contacts are not counted.
const MOST_LATE_CONTACTS: f64 = 1e5;

/// A packet's number in the order of birth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PacketId(pub u32);

impl PacketId {
    pub(super) const FIRST: Self = Self(0);

    /// The number, to index with.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// When a packet is born, how long it lives and how large it is.
#[derive(Clone, Copy, Debug)]
pub struct Packet {
    /// On the clock of the contacts.
    pub birth: f64,
    /// The age at which it expires.
    pub ttl: f64,
    /// In bytes.
    pub size: f64,
}

impl Packet {
    /// The last time at which it is alive.
    pub fn expiry(&self) -> f64 {
        self.birth + self.ttl
    }
}

/// The packets of one replicate, in order of birth.
#[derive(Clone, Debug, Default)]
pub struct Workload {
    packets: Vec<Packet>,
    /// How many sources and how many destinations each has.
    counts: [usize; 2],
    sources: Vec<u32>,
    destinations: Vec<u32>,
    /// How many of the first are born during the warm-up.
    pub(super) uncounted: usize,
    /// Up to when contacts and energy are counted, if they are.
    pub(super) end: Option<f64>,
    /// For each packet, the idle time before it that is not played.
    pub(super) skipped: Vec<f64>,
}

impl Workload {
    /// These packets, with the roles of a list.
    pub fn new(packets: Vec<Packet>, list: PacketList) -> Self {
        Self {
            packets,
            counts: list.counts(),
            sources: list.sources,
            destinations: list.destinations,
            uncounted: 0,
            end: None,
            skipped: Vec::new(),
        }
    }

    /// All the packets, in order of birth.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = PacketId> + use<> {
        (0..self.packets.len() as u32).map(PacketId)
    }

    /// A packet's sources, in order of index.
    #[inline]
    pub fn sources(&self, packet: PacketId) -> &[u32] {
        &self.sources[packet.index() * self.counts[0]..][..self.counts[0]]
    }

    /// A packet's destinations.
    #[inline]
    pub fn destinations(&self, packet: PacketId) -> &[u32] {
        &self.destinations[packet.index() * self.counts[1]..][..self.counts[1]]
    }
}

impl std::ops::Index<PacketId> for Workload {
    type Output = Packet;

    #[inline]
    fn index(&self, packet: PacketId) -> &Packet {
        &self.packets[packet.index()]
    }
}

/// Makes the workload of each replicate.
#[derive(Clone, Debug)]
pub(super) struct Births {
    traffic: Traffic,
    /// The roles that are drawn for each packet, in their order.
    draws: [Draw; 2],
    /// The sources and the destinations that every packet has, if they were given by their ids.
    given: [Vec<u32>; 2],
    network: Network,
    classes: Vec<u8>,
    clock: Clock,
    /// Whether all times are alike, so that one in which no packet is alive can be shortened.
    is_timeless: bool,
    /// Whether a replicate is played to its end, even if the fate of all packets is settled before.
    is_played_out: bool,
}

impl Births {
    /// A trace may fix the roles, or the pools that they are drawn from.
    pub(super) fn new(
        traffic: &Traffic,
        scenario: &Scenario,
        replay: Option<&Replay>,
        clock: Clock,
    ) -> Result<Self, Halt> {
        let network = scenario.network;
        let counts = [network.sources as usize, network.destinations as usize];
        if let Packets::Listed(list) = &traffic.packets
            && (list.counts() != counts || list.least_nodes() > network.nodes())
        {
            return Err(Unsupported::Contacts.into());
        }
        let (draws, given) = match replay {
            Some(replay) => (
                replay.role_draws(network.destinations, network.sources),
                [&replay.sources, &replay.destinations].map(|ids| ids.clone().unwrap_or_default()),
            ),
            None => (scenario.role_draws(), Default::default()),
        };
        let is_timeless = replay.is_none()
            && traffic.end.is_none()
            && !traffic.spends_energy()
            && scenario.mobility().is_none_or(|it| it.square().is_some());
        let pairs = (network.nodes() * (network.nodes() - 1) / 2) as f64;
        let lingers = traffic.ttl()
            > traffic.packets.span().high.max(MOST_LATE_CONTACTS / (pairs * network.meeting_rate));
        Ok(Self {
            traffic: traffic.clone(),
            draws: draws.map_err(|_| Unsupported::Contacts)?,
            given,
            network,
            classes: scenario.class_of_each_node(),
            clock,
            is_timeless,
            is_played_out: replay.is_some()
                || traffic.end.is_some()
                || traffic.spends_energy()
                || !lingers,
        })
    }

    /// Makes the packets of a replicate that starts at `origin`.
    pub(super) fn draw(
        &self,
        origin: f64,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<Workload, Halt> {
        let (traffic, rate) = (&self.traffic, self.network.meeting_rate);
        let list = match traffic.packets {
            Packets::Listed(ref list) => PacketList::clone(list),
            Packets::Drawn { count, span } => {
                let mut births = Vec::from_iter((0..count).map(|_| within(span, stream)));
                births.sort_unstable_by(f64::total_cmp);
                self.with_roles(births, stream, pace)?
            }
            Packets::Paced { interval, span } => {
                let (mut time, clock) = (span.low, Clock::decimal(span.high));
                let next = || {
                    time = clock.rounded(time + within(interval, stream));
                    (time <= span.high).then_some(time)
                };
                let births = std::iter::from_fn(next).collect();
                self.with_roles(births, stream, pace)?
            }
        };
        let (end, sources) = (traffic.end.unwrap_or(f64::INFINITY), self.network.sources as usize);
        let (mut skipped, mut busy_until, mut packets) = (0.0, 0.0f64, Vec::new());
        let mut all_skipped = Vec::new();
        for (index, &birth) in
            list.births.iter().enumerate().take_while(|(_, birth)| **birth <= end)
        {
            let ttl = traffic.equipment
                [usize::from(self.classes[list.sources[index * sources] as usize])]
            .ttl;
            if self.is_timeless && (birth - busy_until) * rate > LONG_IDLE {
                skipped += birth - busy_until - SHORTENED_IDLE / rate;
            }
            busy_until = busy_until.max(birth + ttl);
            all_skipped.push(skipped);
            packets.push(Packet {
                birth: origin + (birth - skipped),
                ttl: traffic.end.map_or(ttl, |end| ttl.min(self.clock.between(birth, end))),
                size: list
                    .sizes
                    .get(index)
                    .copied()
                    .unwrap_or_else(|| within(traffic.packet_size, stream)),
            });
        }
        let uncounted =
            list.births.partition_point(|&birth| birth < traffic.warm_up).min(packets.len());
        let end = (self.is_played_out && skipped == 0.0).then_some(origin + traffic.span());
        Ok(Workload { uncounted, end, skipped: all_skipped, ..Workload::new(packets, list) })
    }

    /// Draws the sources and the destinations of every packet. Each draw takes the first places of
    /// a Fisher–Yates shuffle, and skips the nodes that already have the other role for this
    /// packet.
    fn with_roles(
        &self,
        births: Vec<f64>,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<PacketList, Halt> {
        /// The steps of work for a packet, and for each of its sources and destinations.
        const STEPS_PER_PACKET: usize = 60;
        const STEPS_PER_ROLE: usize = 6;
        let counts = [self.network.sources, self.network.destinations].map(|count| count as usize);
        let [mut sources, mut destinations] =
            counts.map(|it| Vec::with_capacity(it * births.len()));
        let mut draws = self.draws.clone();
        let mut taken_by = vec![usize::MAX; self.network.nodes() as usize];
        for packet in 0..births.len() {
            pace.step(STEPS_PER_PACKET + STEPS_PER_ROLE * (counts[0] + counts[1]))?;
            sources.extend(&self.given[0]);
            destinations.extend(&self.given[1]);
            for Draw { role, count, pool } in &mut draws {
                let chosen = match role {
                    Role::Source => &mut sources,
                    Role::Destination => &mut destinations,
                };
                let (wanted, mut place) = (chosen.len() + *count, 0);
                while chosen.len() < wanted {
                    let drawn = place + below(pool.len() - place, stream);
                    pool.swap(place, drawn);
                    if std::mem::replace(&mut taken_by[pool[place] as usize], packet) != packet {
                        chosen.push(pool[place]);
                    }
                    place += 1;
                }
            }
            sources[packet * counts[0]..].sort_unstable();
        }
        Ok(PacketList { births, sources, destinations, sizes: Vec::new() })
    }
}
