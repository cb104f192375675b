//! What a plan is asked for.

use std::path::PathBuf;

use relaylab_experiment::replay::trace_name;
use relaylab_experiment::traffic::idle_clock;
use relaylab_model::traffic;
use relaylab_plan::{NamedTrace, Question};

use crate::error::Error;
use crate::network::{NetworkBuilder, Relaying};
use crate::text::shown;
use crate::time::Time;
use crate::trace::{Trace, packet_file};

/// A network and an aim, for [`Runner::plan`](crate::Runner::plan). Each method is the option of
/// `relaylab plan` of the same name. With neither a copy cost nor a deadline, the plan shows the
/// trade-off between delay and copies. With packets, it finds the best policy under that load.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PlanRequest {
    network: NetworkBuilder,
    packet_file: Option<PathBuf>,
    packet_clock: Option<PacketClock>,
    /// All the rest.
    question: Question,
}

/// What the numbers count from that a file of packets gives as times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PacketClock {
    /// They are on the clock of the trace's own file.
    Trace,
    /// They count from the first contact in that file.
    FirstContact,
}

impl PacketClock {
    fn of_model(self) -> traffic::PacketClock {
        match self {
            Self::Trace => traffic::PacketClock::Trace,
            Self::FirstContact => traffic::PacketClock::FirstContact,
        }
    }
}

impl PlanRequest {
    /// A request with nothing given yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// M: the nodes that want the packet.
    pub fn destinations(self, value: u64) -> Self {
        Self { network: self.network.destinations(value), ..self }
    }

    /// N: the other nodes, the sources included. A trace gives them.
    pub fn relays(self, value: u64) -> Self {
        Self { network: self.network.relays(value), ..self }
    }

    /// N0: the relays that hold the packet at the start.
    pub fn sources(self, value: u64) -> Self {
        Self { network: self.network.sources(value), ..self }
    }

    /// α in (0, 1]: the share of the destinations at which the delay ends.
    pub fn target(self, value: f64) -> Self {
        Self { network: self.network.target(value), ..self }
    }

    /// λ: how often one pair meets. A trace gives it.
    pub fn meeting_rate(self, value: f64) -> Self {
        Self { network: self.network.meeting_rate(value), ..self }
    }

    /// Who may copy to a relay.
    pub fn relaying(self, value: Relaying) -> Self {
        Self { network: self.network.relaying(value), ..self }
    }

    /// Aims at the least cost, if one copy is worth this much delay. It replaces a deadline.
    pub fn copy_cost(mut self, cost: impl Into<Time>) -> Self {
        (self.question.copy_cost, self.question.deadline) = (Some(cost.into().0), None);
        self
    }

    /// Aims at the shortest timer that reaches the target by a deadline with this chance. It replaces
    /// a copy cost.
    pub fn deadline(mut self, deadline: impl Into<Time>, confidence: f64) -> Self {
        (self.question.copy_cost, self.question.deadline) =
            (None, Some((deadline.into().0, confidence)));
        self
    }

    /// Tunes on this trace, which gives the nodes and the meeting rate.
    pub fn trace(mut self, trace: &Trace) -> Self {
        let name = trace_name(&trace.path.to_string_lossy()).to_owned();
        self.question.trace = Some(NamedTrace { name, reading: trace.reading.clone() });
        self
    }

    /// The sources in the trace, which each replicate otherwise draws.
    pub fn source_ids(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.question.replay.source_ids = ids.into_iter().map(Into::into).collect();
        self
    }

    /// The destinations in the trace, which each replicate otherwise draws.
    pub fn destination_ids(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.question.replay.destination_ids = ids.into_iter().map(Into::into).collect();
        self
    }

    /// The ids from which each replicate draws its sources.
    pub fn source_pool(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.question.replay.source_pool = ids.into_iter().map(Into::into).collect();
        self
    }

    /// The ids from which each replicate draws its destinations.
    pub fn destination_pool(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.question.replay.destination_pool = ids.into_iter().map(Into::into).collect();
        self
    }

    /// The window, after the trace's first contact, from which each replicate draws its start. Both
    /// ends are the same for a fixed one.
    pub fn start(mut self, from: impl Into<Time>, to: impl Into<Time>) -> Self {
        self.question.start = Some([from.into().0, to.into().0]);
        self
    }

    /// The window of starts on which the timer and the other values are chosen. They are then
    /// reported on those of [`Self::start`].
    pub fn tune_start(mut self, from: impl Into<Time>, to: impl Into<Time>) -> Self {
        self.question.tune_start = Some([from.into().0, to.into().0]);
        self
    }

    /// How long after the start a replicate ends.
    pub fn horizon(mut self, horizon: impl Into<Time>) -> Self {
        self.question.horizon = Some(horizon.into().0);
        self
    }

    /// On a trace, picks only among timers that reach the target this often.
    pub fn min_reached(mut self, share: f64) -> Self {
        self.question.sampling.min_reached = Some(share);
        self
    }

    /// Plans under load, with this many drawn packets. That needs a [`Self::ttl`]. A copy cost is
    /// optional.
    pub fn packets(mut self, count: u64) -> Self {
        (self.question.traffic.packets, self.packet_file) = (Some(count), None);
        self
    }

    /// Plans under load, with the packets of a file instead of drawn ones.
    pub fn packet_file(mut self, path: impl Into<PathBuf>) -> Self {
        (self.question.traffic.packets, self.packet_file) = (None, Some(path.into()));
        self
    }

    /// The clock of the times in that file. It is needed only if they fit both.
    pub fn packet_clock(mut self, clock: PacketClock) -> Self {
        self.packet_clock = Some(clock);
        self
    }

    /// How long a packet lives.
    pub fn ttl(mut self, ttl: impl Into<Time>) -> Self {
        self.question.traffic.ttl = Some(ttl.into().0);
        self
    }

    /// For how long packets are born. On a trace it defaults to its length less the `ttl`.
    pub fn duration(mut self, duration: impl Into<Time>) -> Self {
        self.question.traffic.duration = Some(duration.into().0);
        self
    }

    /// The bytes of a packet.
    pub fn packet_size(mut self, bytes: f64) -> Self {
        self.question.traffic.packet_size = Some(bytes);
        self
    }

    /// The bytes that a link carries in a second. It needs a trace.
    pub fn bandwidth(mut self, bytes: f64) -> Self {
        self.question.traffic.bandwidth = Some(bytes);
        self
    }

    /// The bytes that each node can hold.
    pub fn buffer(mut self, bytes: f64) -> Self {
        self.question.traffic.buffer = Some(bytes);
        self
    }

    /// Whether nodes tell each other which packets have reached all their destinations.
    pub fn acknowledge(mut self, acknowledges: bool) -> Self {
        self.question.traffic.acknowledge = acknowledges;
        self
    }

    /// The seed of the random draws.
    pub fn seed(mut self, seed: u64) -> Self {
        self.question.sampling.seed = Some(seed);
        self
    }

    /// The replicates behind each estimate. By default there are as many as can be drawn quickly.
    pub fn replicates(mut self, count: u64) -> Self {
        self.question.sampling.replicates = Some(count);
        self
    }

    /// All that it asks, with the packets of its file.
    pub(super) fn question(&self) -> Result<Question, Error> {
        let mut question = Question { network: self.network.values(), ..self.question.clone() };
        let reading = self.question.trace.as_ref().map(|trace| &*trace.reading);
        if self.packet_clock.is_some() && (self.packet_file.is_none() || reading.is_none()) {
            return Err(idle_clock().into());
        }
        let clock = self.packet_clock.map(PacketClock::of_model);
        let read = |path: &PathBuf| packet_file(path, &shown(path), reading, clock);
        question.traffic.file = self.packet_file.as_ref().map(read).transpose()?;
        Ok(question)
    }
}
