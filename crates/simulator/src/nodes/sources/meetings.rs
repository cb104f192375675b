//! Poisson meetings, in which the pair (i, j) meets at rate λ·aᵢ·aⱼ.
//!
//! Meetings between two relays are a process of their own, with its own draws. Once copying has
//! stopped it is dropped, which spares most of the work and moves no meeting of a destination.

use std::f64::consts::TAU;
use std::hint::select_unpredictable;

use fearless_simd::{Level, dispatch};
use relaylab_model::scenario::MAX_RATE_SPREAD;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network};

use crate::logarithm::negated_ln;
use crate::nodes::draws::{below, forks};
use crate::nodes::pace::Pace;
use crate::stream::Stream;

/// A time, and the two nodes that meet then.
pub(super) type Meeting = (f64, [u32; 2]);

/// The meetings whose waits are worked out together, once only one process is left.
const TOGETHER: usize = 64;

/// The nodes' activities. The destinations have the lowest ids.
#[derive(Clone, Debug)]
pub(super) struct Activities {
    pub(super) network: Network,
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
    /// Leaves out the meetings between two relays from now on.
    pub(super) fn drop_between_relays(&mut self) {
        self.between_relays.next = f64::INFINITY;
    }

    /// The same as [`Self::draw`] for [`TOGETHER`] meetings with a destination. No choice waits for
    /// their times, so the logarithms can be taken in vectors.
    fn draw_together(&mut self, activities: &Activities, into: &mut Vec<Meeting>) {
        let [destinations, relays] = activities.groups();
        let Process { mut stream, mean_gap, mut next } = self.with_destination.clone();
        let (mut pairs, mut gaps) = ([[0; 2]; TOGETHER], [0.0; TOGETHER]);
        for (pair, gap) in pairs.iter_mut().zip(&mut gaps) {
            let among = stream.uniform() < self.among_destinations;
            let partners = select_unpredictable(among, destinations, relays);
            *pair = [
                activities.pick(destinations, &mut stream),
                activities.pick(partners, &mut stream),
            ];
            *gap = stream.uniform();
        }
        dispatch!(Level::new(), _ => for gap in &mut gaps {
            *gap = negated_ln(*gap) * mean_gap;
        });
        let from = into.len();
        into.extend(pairs.into_iter().zip(gaps).map(|(pair, gap)| {
            let time = next;
            next += gap;
            (time, pair)
        }));
        if pairs.iter().fold(false, |any, [a, b]| any | (a == b)) {
            into.extract_if(from.., |(_, [a, b])| a == b).for_each(drop);
        }
        self.with_destination = Process { stream, mean_gap, next };
    }

    /// Adds the meetings of so many more draws, in order of time. Some draws yield none.
    pub(super) fn draw(
        &mut self,
        activities: &Activities,
        mut count: usize,
        into: &mut Vec<Meeting>,
    ) {
        while self.between_relays.next == f64::INFINITY && count >= TOGETHER {
            self.draw_together(activities, into);
            count -= TOGETHER;
        }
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
