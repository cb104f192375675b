//! Poisson meetings, in which the pair (i, j) meets at rate λ·aᵢ·aⱼ.
//!
//! Meetings between two relays are a process of their own, with its own draws. Once copying has
//! stopped it is dropped, which spares most of the work and moves no meeting of a destination.

use std::f64::consts::TAU;
use std::ops::Range;

use relaylab_model::scenario::MAX_RATE_SPREAD;
use relaylab_model::{Halt, Network};

use super::pace::Pace;
use super::packet::Packet;
use super::{below, forks};
use crate::Stream;

/// The nodes' activities. The destinations have the lowest ids.
#[derive(Clone, Debug)]
pub(super) struct Poisson {
    network: Network,
    /// The standard deviation of ln a.
    sigma: f64,
    /// The sum of the activities of the nodes below each id. It is empty if all are 1.
    cumulative: Vec<f64>,
}

/// One of the two processes.
struct Process {
    stream: Stream,
    mean_gap: f64,
    next: f64,
}

impl Process {
    fn new(rate: f64, mut stream: Stream) -> Self {
        Self { next: stream.exponential() / rate, mean_gap: 1.0 / rate, stream }
    }
}

/// The meetings from time 0 on.
pub(super) struct Meetings<'a> {
    poisson: &'a Poisson,
    with_destination: Process,
    between_relays: Process,
    /// The share of a destination's meetings that are with another destination.
    among_destinations: f64,
}

impl Poisson {
    pub(super) fn new(network: &Network, rate_spread: f64) -> Result<Self, Halt> {
        if !(0.0..=MAX_RATE_SPREAD).contains(&rate_spread) {
            return Err(Halt::Unsupported(
                "`rate_spread` is simulated only from 0 to 10: lower it",
            ));
        }
        let sigma = libm::log1p(rate_spread * rate_spread).sqrt();
        Ok(Self { network: *network, sigma, cumulative: Vec::new() })
    }

    /// Plays one replicate.
    pub(super) fn play(
        &mut self,
        packet: &mut Packet,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        let [mut activities, mut past, mut future] = forks(&self.network, stream);
        self.draw_activities(&mut activities);
        if let Some(estimates) = packet.estimates() {
            let history = estimates.reset(f64::INFINITY);
            let mut meetings = self.meetings(&mut past);
            while let Some((_, [a, b])) = meetings.next(history, pace)? {
                estimates.count(a, b);
            }
        }
        packet.start_in_order();
        let mut meetings = self.meetings(&mut future);
        while let Some((time, [a, b])) = meetings.next(packet.matters_until(), pace)? {
            if packet.is_observing() {
                packet.observe(a, b, time);
            }
            if packet.may_cross(a, b) {
                packet.cross(&[[a, b]], time, pace)?;
            }
            if !packet.is_copying() {
                meetings.between_relays.next = f64::INFINITY;
            }
        }
        Ok(())
    }

    /// Gives each node a log-normal activity with mean 1, by the Box–Muller transform.
    pub(super) fn draw_activities(&mut self, stream: &mut Stream) {
        if self.sigma == 0.0 {
            return;
        }
        let mut sum = 0.0;
        self.cumulative.clear();
        self.cumulative.push(sum);
        for _ in 0..self.network.nodes() {
            let normal = (2.0 * stream.exponential()).sqrt() * libm::cos(TAU * stream.uniform());
            sum += libm::exp(self.sigma * (normal - self.sigma / 2.0));
            self.cumulative.push(sum);
        }
    }

    /// Both ends of a meeting are drawn on their own, so a group of activity S has meetings at rate
    /// λS²/2, and those of a node with itself are thrown away.
    pub(super) fn meetings(&self, stream: &mut Stream) -> Meetings<'_> {
        let [destinations, relays] = self.groups().map(|group| self.activity(group));
        let [first, second] = forks(&self.network, stream);
        let (rate, partners) = (self.network.meeting_rate, destinations / 2.0 + relays);
        Meetings {
            poisson: self,
            with_destination: Process::new(rate * destinations * partners, first),
            between_relays: Process::new(rate * relays * relays / 2.0, second),
            among_destinations: destinations / 2.0 / partners,
        }
    }

    /// The destinations and the relays.
    fn groups(&self) -> [Range<usize>; 2] {
        let destinations = self.network.destinations as usize;
        [0..destinations, destinations..self.network.nodes() as usize]
    }

    fn activity(&self, group: Range<usize>) -> f64 {
        if self.cumulative.is_empty() {
            return group.len() as f64;
        }
        self.cumulative[group.end] - self.cumulative[group.start]
    }

    /// A node of the group, in proportion to its activity. It takes one draw.
    #[inline]
    fn pick(&self, group: Range<usize>, stream: &mut Stream) -> u32 {
        let place = if self.cumulative.is_empty() {
            below(group.len(), stream)
        } else {
            let level =
                self.cumulative[group.start] + self.activity(group.clone()) * stream.uniform();
            self.cumulative[group.start + 1..group.end].partition_point(|&sum| sum <= level)
        };
        (group.start + place) as u32
    }
}

impl Meetings<'_> {
    /// The next meeting and its time, unless that is after `last`.
    #[inline]
    pub(super) fn next(
        &mut self,
        last: f64,
        pace: &mut Pace,
    ) -> Result<Option<(f64, [u32; 2])>, Halt> {
        loop {
            pace.step(1)?;
            let [destinations, relays] = self.poisson.groups();
            let (process, groups) = if self.between_relays.next < self.with_destination.next {
                (&mut self.between_relays, [relays.clone(), relays])
            } else {
                let among = self.with_destination.stream.uniform() < self.among_destinations;
                let partners = if among { destinations.clone() } else { relays };
                (&mut self.with_destination, [destinations, partners])
            };
            let time = process.next;
            if time > last {
                return Ok(None);
            }
            let [a, b] = groups.map(|group| self.poisson.pick(group, &mut process.stream));
            process.next += process.stream.exponential() * process.mean_gap;
            if a != b {
                return Ok(Some((time, [a, b])));
            }
        }
    }
}
