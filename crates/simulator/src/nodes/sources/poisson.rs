//! Poisson meetings, in which the pair (i, j) meets at rate λ·aᵢ·aⱼ.
//!
//! Meetings between two relays are a process of their own, with its own draws. Once copying has
//! stopped it is dropped, which spares most of the work and moves no meeting of a destination.

use std::f64::consts::TAU;
use std::ops::Range;

use relaylab_model::contacts::Contact;
use relaylab_model::scenario::MAX_RATE_SPREAD;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network};

use super::source::{Batch, ContactSource, Demand, Roles, node_count};
use crate::nodes::draws::{below, forks};
use crate::nodes::pace::Pace;
use crate::stream::Stream;

/// Poisson meetings, as a source of contacts.
#[derive(Clone, Debug)]
pub(in crate::nodes) struct Poisson {
    activities: Activities,
    roles: Roles,
    /// The draws of the meetings before time 0, and the meetings after it.
    replicate: Option<(Stream, Meetings)>,
}

impl Poisson {
    pub(in crate::nodes) fn new(network: &Network, rate_spread: f64) -> Result<Self, Halt> {
        node_count(network.nodes())?;
        let activities = Activities::new(network, rate_spread)?;
        Ok(Self { activities, roles: Roles::in_order(network), replicate: None })
    }
}

impl ContactSource for Poisson {
    fn begin(&mut self, stream: &mut Stream) {
        let [mut activities, past, mut future] = forks(&self.activities.network, stream);
        self.activities.draw(&mut activities);
        self.replicate = Some((past, self.activities.meetings(&mut future)));
    }

    fn roles(&self) -> &Roles {
        &self.roles
    }

    fn recall(
        &mut self,
        length: f64,
        mut meet: impl FnMut(u32, u32),
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        let Some((past, _)) = &mut self.replicate else { return Ok(()) };
        let mut meetings = self.activities.meetings(past);
        while let Some((_, [a, b])) = meetings.next(&self.activities, length, pace)? {
            meet(a, b);
        }
        Ok(())
    }

    #[inline]
    fn next(&mut self, demand: Demand, pace: &mut Pace) -> Result<Option<Batch<'_>>, Halt> {
        let Some((_, meetings)) = &mut self.replicate else { return Ok(None) };
        if !demand.between_relays {
            meetings.between_relays.next = f64::INFINITY;
        }
        let meeting = meetings.next(&self.activities, demand.until, pace)?;
        Ok(meeting.map(|(time, [a, b])| Batch::Instant(Contact { start: time, end: time, a, b })))
    }
}

/// The nodes' activities. The destinations have the lowest ids.
#[derive(Clone, Debug)]
pub(super) struct Activities {
    network: Network,
    /// The standard deviation of ln a.
    sigma: f64,
    /// The sum of the activities of the nodes below each id. It is empty if all are 1.
    cumulative: Vec<f64>,
}

/// One of the two processes.
#[derive(Clone, Debug)]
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
#[derive(Clone, Debug)]
pub(super) struct Meetings {
    with_destination: Process,
    between_relays: Process,
    /// The share of a destination's meetings that are with another destination.
    among_destinations: f64,
}

impl Activities {
    pub(super) fn new(network: &Network, rate_spread: f64) -> Result<Self, Halt> {
        if !(0.0..=MAX_RATE_SPREAD).contains(&rate_spread) {
            return Err(Unsupported::Contacts.into());
        }
        let sigma = libm::log1p(rate_spread * rate_spread).sqrt();
        Ok(Self { network: *network, sigma, cumulative: Vec::new() })
    }

    /// Gives each node a log-normal activity with mean 1, by the Box–Muller transform.
    pub(super) fn draw(&mut self, stream: &mut Stream) {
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
    pub(super) fn meetings(&self, stream: &mut Stream) -> Meetings {
        let [destinations, relays] = self.groups().map(|group| self.activity(group));
        let [first, second] = forks(&self.network, stream);
        let (rate, partners) = (self.network.meeting_rate, destinations / 2.0 + relays);
        Meetings {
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

impl Meetings {
    /// The next meeting and its time, unless that is after `last`.
    #[inline]
    pub(super) fn next(
        &mut self,
        activities: &Activities,
        last: f64,
        pace: &mut Pace,
    ) -> Result<Option<(f64, [u32; 2])>, Halt> {
        loop {
            pace.step(1)?;
            let [destinations, relays] = activities.groups();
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
            let [a, b] = groups.map(|group| activities.pick(group, &mut process.stream));
            process.next += process.stream.exponential() * process.mean_gap;
            if a != b {
                return Ok(Some((time, [a, b])));
            }
        }
    }
}
