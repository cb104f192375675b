//! Poisson meetings, in which the pair (i, j) meets at rate λ·aᵢ·aⱼ.
//!
//! Meetings between two relays are a process of their own, with its own draws. Once copying has
//! stopped it is dropped, which spares most of the work and moves no meeting of a destination.

use std::f64::consts::TAU;
use std::hint::select_unpredictable;

use fearless_simd::{Level, dispatch};
use relaylab_model::scenario::MAX_RATE_SPREAD;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Pace};

use crate::logarithm::negated_ln;
use crate::nodes::draws::{forks, scaled};
use crate::stream::{Stream, uniform};

/// A time, and the two nodes that meet then.
pub(super) type Meeting = (f64, [u32; 2]);

/// The meetings that a process draws at once, so that their logarithms can be taken in vectors.
pub(super) const BATCH: usize = 32;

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
    /// The latest batch, and how many of its meetings are past. Some are of a node with itself.
    batch: [Meeting; BATCH],
    past: usize,
    /// The time of the first meeting after the batch.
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
        let (next, batch) = (stream.exponential() / rate, [(0.0, [0; 2]); BATCH]);
        Self { stream, mean_gap: 1.0 / rate, batch, past: BATCH, next }
    }

    /// Draws another batch, if this one is past. Each meeting takes `N` draws for its `pair`, and
    /// then one for the wait until the next. Only the draws themselves must be made one by one.
    #[inline(always)]
    fn refill<const N: usize>(&mut self, pair: impl Fn([u64; N]) -> [u32; 2]) {
        if self.past < BATCH {
            return;
        }
        let (mut stream, mean_gap) = (self.stream.clone(), self.mean_gap);
        let (mut for_pairs, mut for_gaps) = ([[0; BATCH]; N], [0; BATCH]);
        for (index, gap) in for_gaps.iter_mut().enumerate() {
            for_pairs.iter_mut().for_each(|draws| draws[index] = stream.bits());
            *gap = stream.bits();
        }
        let (pairs, gaps) = dispatch!(Level::new(), _ => {
            let (mut pairs, mut gaps) = ([[0; 2]; BATCH], [0.0; BATCH]);
            for index in 0..BATCH {
                pairs[index] = pair(std::array::from_fn(|draw| for_pairs[draw][index]));
                gaps[index] = negated_ln(uniform(for_gaps[index])) * mean_gap;
            }
            (pairs, gaps)
        });
        let mut next = self.next;
        for ((meeting, nodes), gap) in self.batch.iter_mut().zip(pairs).zip(gaps) {
            (*meeting, next) = ((next, nodes), next + gap);
        }
        (self.stream, self.past, self.next) = (stream, 0, next);
    }
}

/// The meetings from time 0 on.
#[derive(Clone, Debug)]
pub(super) struct Meetings {
    with_destination: Process,
    /// It is none once it has been dropped.
    between_relays: Option<Process>,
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

    /// The steps of work for a batch of meetings. A node is found by halving if activities differ, and
    /// looking one up waits for memory in a huge network.
    pub(super) fn steps_per_batch(&self) -> usize {
        let halvings = self.network.nodes().ilog2() as usize;
        let waiting = halvings.saturating_sub(15);
        BATCH * (12 + waiting + if self.sigma > 0.0 { 13 * halvings + 25 * waiting } else { 0 })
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
            between_relays: Some(Process::new(rate * relays * relays / 2.0, second)),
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

    /// The node of a group that a draw picks, in proportion to its activity, if the activities differ.
    fn pick(&self, group: Group, bits: u64) -> u32 {
        let sums = &self.cumulative[group.first as usize..][..group.count as usize];
        let level = sums[0] + self.activity(group) * uniform(bits);
        group.first + sums[1..].partition_point(|&sum| sum <= level) as u32
    }
}

impl Meetings {
    /// Leaves out the meetings between two relays from now on.
    pub(super) fn drop_between_relays(&mut self) {
        self.between_relays = None;
    }

    /// Gives each process a batch that is not past. `pick` turns a draw into a node of a group.
    #[inline(always)]
    fn refill(
        &mut self,
        [destinations, relays]: [Group; 2],
        pick: impl Fn(Group, u64) -> u32 + Copy,
    ) {
        let among_destinations = self.among_destinations;
        self.with_destination.refill(move |[kind, one, other]| {
            let partners = if uniform(kind) < among_destinations { destinations } else { relays };
            [pick(destinations, one), pick(partners, other)]
        });
        if let Some(process) = &mut self.between_relays {
            process.refill(move |[one, other]| [pick(relays, one), pick(relays, other)]);
        }
    }

    /// Adds the next meetings in order of time, until a batch is past. There may be none. It
    /// returns a time that no later meeting comes before.
    pub(super) fn draw(&mut self, activities: &Activities, into: &mut Vec<Meeting>) -> f64 {
        let groups = activities.groups();
        if activities.cumulative.is_empty() {
            self.refill(groups, |group, bits| group.first + scaled(bits, group.count));
        } else {
            self.refill(groups, |group, bits| activities.pick(group, bits));
        }
        let Self { with_destination: first, between_relays, .. } = self;
        let Some(second) = between_relays else {
            let rest = &first.batch[std::mem::replace(&mut first.past, BATCH)..];
            rest.split(|(_, [a, b])| a == b).for_each(|run| into.extend_from_slice(run));
            return first.next;
        };
        let (mut past, mut time) = ([first.past, second.past], 0.0);
        while let (Some(one), Some(other)) = (first.batch.get(past[0]), second.batch.get(past[1])) {
            // Times are positive, so their bits have the same order, and are quicker to compare.
            let is_other = other.0.to_bits() < one.0.to_bits();
            let meeting @ (_, [a, b]) = *select_unpredictable(is_other, other, one);
            past = [past[0] + usize::from(!is_other), past[1] + usize::from(is_other)];
            time = meeting.0;
            if a != b {
                into.push(meeting);
            }
        }
        [first.past, second.past] = past;
        time
    }

    /// Shows each meeting up to a time.
    pub(super) fn each_until(
        mut self,
        activities: &Activities,
        last: f64,
        mut show: impl FnMut(Meeting),
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        let (mut meetings, mut reached) = (Vec::new(), 0.0);
        // No meeting comes at time 0 itself.
        while last > 0.0 && reached <= last {
            pace.step(activities.steps_per_batch())?;
            reached = self.draw(activities, &mut meetings);
            meetings.drain(..).filter(|&(time, _)| time <= last).for_each(&mut show);
        }
        Ok(())
    }
}
