//! What a plan is asked for.

use std::path::PathBuf;

use relaylab_experiment::replay::ReplayOptions;
use relaylab_model::traffic;

use crate::network::{NetworkBuilder, Relaying};
use crate::time::Time;
use crate::trace::Trace;

/// A network and an aim, for [`Runner::plan`](crate::Runner::plan). Each method is the option of
/// `relaylab plan` of the same name. With neither a copy cost nor a deadline, the plan shows the
/// trade-off between delay and copies. With packets, it finds the best policy under that load.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PlanRequest {
    pub(super) network: NetworkBuilder,
    pub(super) copy_cost: Option<Time>,
    /// The deadline, and the chance with which it must be met.
    pub(super) deadline: Option<(Time, f64)>,
    pub(super) trace: Option<Trace>,
    /// The ids and the pools of the roles. The starts and the horizon have fields of their own,
    /// since they may have units.
    pub(super) replay: ReplayOptions,
    pub(super) start: Option<[Time; 2]>,
    pub(super) tune_start: Option<[Time; 2]>,
    pub(super) horizon: Option<Time>,
    pub(super) min_reached: Option<f64>,
    pub(super) seed: Option<u64>,
    pub(super) replicates: Option<u64>,
    pub(super) traffic: TrafficOptions,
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
    pub(super) fn of_model(self) -> traffic::PacketClock {
        match self {
            Self::Trace => traffic::PacketClock::Trace,
            Self::FirstContact => traffic::PacketClock::FirstContact,
        }
    }
}

/// The keys of `[traffic]`.
#[derive(Clone, Debug, Default)]
pub(super) struct TrafficOptions {
    pub(super) packets: Option<u64>,
    pub(super) file: Option<PathBuf>,
    pub(super) clock: Option<PacketClock>,
    pub(super) ttl: Option<Time>,
    pub(super) duration: Option<Time>,
    pub(super) packet_size: Option<f64>,
    pub(super) bandwidth: Option<f64>,
    pub(super) buffer: Option<f64>,
    pub(super) acknowledge: bool,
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
    pub fn copy_cost(self, cost: impl Into<Time>) -> Self {
        Self { copy_cost: Some(cost.into()), deadline: None, ..self }
    }

    /// Aims at the shortest timer that reaches the target by a deadline with this chance. It replaces
    /// a copy cost.
    pub fn deadline(self, deadline: impl Into<Time>, confidence: f64) -> Self {
        Self { deadline: Some((deadline.into(), confidence)), copy_cost: None, ..self }
    }

    /// Tunes on this trace, which gives the nodes and the meeting rate.
    pub fn trace(self, trace: &Trace) -> Self {
        Self { trace: Some(trace.clone()), ..self }
    }

    /// The sources in the trace, which each replicate otherwise draws.
    pub fn source_ids(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.replay.source_ids = ids.into_iter().map(Into::into).collect();
        self
    }

    /// The destinations in the trace, which each replicate otherwise draws.
    pub fn destination_ids(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.replay.destination_ids = ids.into_iter().map(Into::into).collect();
        self
    }

    /// The ids from which each replicate draws its sources.
    pub fn source_pool(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.replay.source_pool = ids.into_iter().map(Into::into).collect();
        self
    }

    /// The ids from which each replicate draws its destinations.
    pub fn destination_pool(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.replay.destination_pool = ids.into_iter().map(Into::into).collect();
        self
    }

    /// The window, after the trace's first contact, from which each replicate draws its start. Both
    /// ends are the same for a fixed one.
    pub fn start(self, from: impl Into<Time>, to: impl Into<Time>) -> Self {
        Self { start: Some([from.into(), to.into()]), ..self }
    }

    /// The window of starts on which the timer and the other values are chosen. They are then
    /// reported on those of [`Self::start`].
    pub fn tune_start(self, from: impl Into<Time>, to: impl Into<Time>) -> Self {
        Self { tune_start: Some([from.into(), to.into()]), ..self }
    }

    /// How long after the start a replicate ends.
    pub fn horizon(self, horizon: impl Into<Time>) -> Self {
        Self { horizon: Some(horizon.into()), ..self }
    }

    /// On a trace, picks only among timers that reach the target this often.
    pub fn min_reached(self, share: f64) -> Self {
        Self { min_reached: Some(share), ..self }
    }

    /// Plans under load, with this many drawn packets. That needs a [`Self::ttl`]. A copy cost is
    /// optional.
    pub fn packets(mut self, count: u64) -> Self {
        (self.traffic.packets, self.traffic.file) = (Some(count), None);
        self
    }

    /// Plans under load, with the packets of a file instead of drawn ones.
    pub fn packet_file(mut self, path: impl Into<PathBuf>) -> Self {
        (self.traffic.packets, self.traffic.file) = (None, Some(path.into()));
        self
    }

    /// The clock of the times in that file. It is needed only if they fit both.
    pub fn packet_clock(mut self, clock: PacketClock) -> Self {
        self.traffic.clock = Some(clock);
        self
    }

    /// How long a packet lives.
    pub fn ttl(mut self, ttl: impl Into<Time>) -> Self {
        self.traffic.ttl = Some(ttl.into());
        self
    }

    /// For how long packets are born. On a trace it defaults to its length less the `ttl`.
    pub fn duration(mut self, duration: impl Into<Time>) -> Self {
        self.traffic.duration = Some(duration.into());
        self
    }

    /// The bytes of a packet.
    pub fn packet_size(mut self, bytes: f64) -> Self {
        self.traffic.packet_size = Some(bytes);
        self
    }

    /// The bytes that a link carries in a second. It needs a trace.
    pub fn bandwidth(mut self, bytes: f64) -> Self {
        self.traffic.bandwidth = Some(bytes);
        self
    }

    /// The bytes that each node can hold.
    pub fn buffer(mut self, bytes: f64) -> Self {
        self.traffic.buffer = Some(bytes);
        self
    }

    /// Whether nodes tell each other which packets have reached all their destinations.
    pub fn acknowledge(mut self, acknowledges: bool) -> Self {
        self.traffic.acknowledge = acknowledges;
        self
    }

    /// The seed of the random draws.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// The replicates behind each estimate. By default there are as many as can be drawn quickly.
    pub fn replicates(self, count: u64) -> Self {
        Self { replicates: Some(count), ..self }
    }
}
