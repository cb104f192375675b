//! Poisson meetings, in which the pair (i, j) meets at rate λ·aᵢ·aⱼ.
//!
//! Meetings between two relays are a process of their own, with its own draws. Once copying has
//! stopped it is dropped, which spares most of the work and moves no meeting of a destination.

use std::f64::consts::TAU;
use std::hint::select_unpredictable;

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
    /// Meetings that were drawn ahead, and how many of them are past. In a large network, looking
    /// up a node waits for memory. With the next pairs at hand, many such waits overlap.
    ahead: Vec<Meeting>,
    past: usize,
    /// The meetings drawn in this replicate.
    drawn: usize,
}

/// A time, and the two nodes that meet then.
type Meeting = (f64, [u32; 2]);

/// How many meetings are drawn ahead: between these bounds, one for so many drawn so far. That
/// limits the work that the end of a replicate wastes.
const LEAST_AHEAD: usize = 8;
const MOST_AHEAD: usize = 512;
const DRAWN_PER_AHEAD: usize = 16;

impl Poisson {
    pub(in crate::nodes) fn new(network: &Network, rate_spread: f64) -> Result<Self, Halt> {
        node_count(network.nodes())?;
        let activities = Activities::new(network, rate_spread)?;
        let roles = Roles::in_order(network);
        Ok(Self { activities, roles, replicate: None, ahead: Vec::new(), past: 0, drawn: 0 })
    }

    fn draw_ahead(&mut self, demand: Demand, pace: &mut Pace) -> Result<(), Halt> {
        let Some((_, meetings)) = &mut self.replicate else { return Ok(()) };
        if !demand.between_relays {
            meetings.between_relays.next = f64::INFINITY;
        }
        self.ahead.clear();
        while self.ahead.is_empty() {
            let count = (self.drawn / DRAWN_PER_AHEAD).clamp(LEAST_AHEAD, MOST_AHEAD);
            pace.step(count)?;
            meetings.draw(&self.activities, count, &mut self.ahead);
        }
        (self.past, self.drawn) = (0, self.drawn + self.ahead.len());
        Ok(())
    }
}

impl ContactSource for Poisson {
    fn begin(&mut self, stream: &mut Stream) {
        let [mut activities, past, mut future] = forks(&self.activities.network, stream);
        self.activities.draw(&mut activities);
        self.replicate = Some((past, self.activities.meetings(&mut future)));
        self.ahead.clear();
        (self.past, self.drawn) = (0, 0);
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
        let meetings = self.activities.meetings(past);
        meetings.each_until(&self.activities, length, |(_, [a, b])| meet(a, b), pace)
    }

    #[inline]
    fn pass_over(&mut self, is_idle: impl Fn(u32, u32) -> bool) {
        self.past +=
            self.ahead[self.past..].iter().take_while(|&&(_, [a, b])| is_idle(a, b)).count();
    }

    #[inline]
    fn next(&mut self, demand: Demand, pace: &mut Pace) -> Result<Option<Batch<'_>>, Halt> {
        if self.past == self.ahead.len() {
            self.draw_ahead(demand, pace)?;
        }
        let meeting = self.ahead.get(self.past).filter(|(time, _)| *time <= demand.until);
        self.past += usize::from(meeting.is_some());
        Ok(meeting.map(|&(time, [a, b])| Batch::Instant(Contact { start: time, end: time, a, b })))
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

/// The nodes with so many ids from the first on.
#[derive(Clone, Copy)]
struct Group {
    first: u32,
    count: u32,
}

impl Process {
    fn new(rate: f64, mut stream: Stream) -> Self {
        Self { next: stream.exponential() / rate, mean_gap: 1.0 / rate, stream }
    }

    /// Its next meeting, which is between a node of one group and a node of another.
    #[inline(always)]
    fn meet(&mut self, activities: &Activities, one: Group, other: Group) -> Meeting {
        let time = self.next;
        let pair =
            [activities.pick(one, &mut self.stream), activities.pick(other, &mut self.stream)];
        self.next += self.stream.exponential() * self.mean_gap;
        (time, pair)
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
    fn groups(&self) -> [Group; 2] {
        let (destinations, relays) = (self.network.destinations as u32, self.network.relays as u32);
        [Group { first: 0, count: destinations }, Group { first: destinations, count: relays }]
    }

    fn activity(&self, Group { first, count }: Group) -> f64 {
        if self.cumulative.is_empty() {
            return count.into();
        }
        self.cumulative[(first + count) as usize] - self.cumulative[first as usize]
    }

    /// A node of the group, in proportion to its activity. It takes one draw.
    #[inline(always)]
    fn pick(&self, group: Group, stream: &mut Stream) -> u32 {
        let place = if self.cumulative.is_empty() {
            below(group.count as usize, stream)
        } else {
            let sums = &self.cumulative[group.first as usize..][..group.count as usize];
            let level = sums[0] + self.activity(group) * stream.uniform();
            sums[1..].partition_point(|&sum| sum <= level)
        };
        group.first + place as u32
    }
}

impl Meetings {
    /// Adds the meetings of so many more draws, in order of time. Some draws yield none.
    pub(super) fn draw(&mut self, activities: &Activities, count: usize, into: &mut Vec<Meeting>) {
        let [destinations, relays] = activities.groups();
        // Copies of the two processes can stay in registers.
        let (mut with_destination, mut between_relays) =
            (self.with_destination.clone(), self.between_relays.clone());
        into.reserve(count);
        for _ in 0..count {
            let meeting @ (_, [a, b]) = if between_relays.next < with_destination.next {
                between_relays.meet(activities, relays, relays)
            } else {
                let among = with_destination.stream.uniform() < self.among_destinations;
                let partners = select_unpredictable(among, destinations, relays);
                with_destination.meet(activities, destinations, partners)
            };
            if a != b {
                into.push(meeting);
            }
        }
        (self.with_destination, self.between_relays) = (with_destination, between_relays);
    }

    /// Shows each meeting up to a time.
    pub(super) fn each_until(
        mut self,
        activities: &Activities,
        last: f64,
        mut show: impl FnMut(Meeting),
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        /// The draws that are made at once.
        const BATCH: usize = 32;
        let mut meetings = Vec::new();
        while self.with_destination.next.min(self.between_relays.next) <= last {
            pace.step(BATCH)?;
            self.draw(activities, BATCH, &mut meetings);
            meetings.drain(..).filter(|&(time, _)| time <= last).for_each(&mut show);
        }
        Ok(())
    }
}
