//! The node-level simulator: any rule, on any stream of contacts.
//!
//! The count chain knows only how many nodes hold the packet. This module knows which, so it can
//! play a trace or generated movement, give nodes unequal rates, and run rules that keep state in
//! each holder.
//!
//! No draw depends on the rule. Policies that are given the same stream therefore see the same
//! roles, start and contacts, and the gap between them can be estimated from pairs.

mod encounters;
mod estimates;
mod movement;
mod pace;
mod packet;
mod poisson;
mod record;
mod replay;
mod timeline;

use relaylab_model::scenario::Contacts;
use relaylab_model::{Halt, Method, Network, Rule, Scenario, Watch};

use crate::{Purpose, Sample, Stream, Streams};
use encounters::Encounters;
use pace::Pace;
use packet::Packet;
use poisson::Poisson;
pub use record::{mobility_trace, poisson_trace};
use replay::Playback;

/// The most nodes that are followed one by one. Each takes tens of bytes on each thread.
pub const MAX_NODES: u64 = 10_000_000;

/// Draws replicates of one rule in one scenario.
#[derive(Clone, Debug)]
pub struct Replicator {
    network: Network,
    packet: Packet,
    source: Source,
}

/// Where the contacts come from.
#[derive(Clone, Debug)]
enum Source {
    Poisson(Poisson),
    Trace(Playback),
    Mobility(Encounters),
}

impl Replicator {
    /// [`Method::Simulate`] draws Poisson meetings, and [`Method::Replay`] plays the scenario's
    /// contacts. This reads a trace once from end to end, so keep the result for many replicates.
    pub fn new(scenario: &Scenario, rule: &Rule, method: Method) -> Result<Self, Halt> {
        let network = scenario.network;
        let nodes = node_count(network.nodes())?;
        let source = match (method, &scenario.contacts) {
            (Method::Simulate, _) => Source::Poisson(Poisson::new(&network, scenario.rate_spread)?),
            (Method::Replay, Some(Contacts::Trace(replay))) => {
                Source::Trace(Playback::new(replay, &network)?)
            }
            (Method::Replay, Some(Contacts::Mobility(mobility))) => {
                Source::Mobility(Encounters::new(mobility, nodes)?)
            }
            (Method::Replay, None) => {
                return Err(Halt::Unsupported("`replay` needs a [trace] or a [mobility] table"));
            }
            (Method::Exact | Method::Fluid, _) => {
                return Err(Halt::Unsupported("only `simulate` and `replay` draw replicates"));
            }
        };
        let endless = !matches!(source, Source::Trace(_));
        Ok(Self { network, packet: Packet::new(scenario, rule, endless), source })
    }

    /// Runs one replicate, which depends on the stream alone. A long one calls `watch(0.0)` every
    /// few milliseconds.
    pub fn sample(&mut self, stream: &mut Stream, watch: Watch) -> Result<Sample, Halt> {
        let (packet, pace) = (&mut self.packet, &mut Pace::new(watch));
        let horizon = match &mut self.source {
            Source::Trace(playback) => playback.play(packet, stream, pace)?,
            Source::Poisson(poisson) => {
                poisson.play(packet, stream, pace)?;
                f64::INFINITY
            }
            Source::Mobility(encounters) => {
                encounters.play(packet, forks(&self.network, stream), pace)?;
                f64::INFINITY
            }
        };
        Ok(packet.sample(horizon))
    }

    /// Runs one replicate, and returns the time of each copy to a relay, in order.
    pub fn copy_times(&mut self, stream: &mut Stream, watch: Watch) -> Result<Vec<f64>, Halt> {
        self.packet.copy_times = Some(Vec::new());
        let sample = self.sample(stream, watch);
        let times = self.packet.copy_times.take();
        sample.map(|_| times.unwrap_or_default())
    }
}

/// Independent streams for the parts of a replicate, so that a rule which needs more or less of one
/// part leaves the draws of the others as they are. It takes one draw.
fn forks<const N: usize>(network: &Network, stream: &mut Stream) -> [Stream; N] {
    let streams = Streams::new(stream.bits(), network, Purpose::Report);
    std::array::from_fn(|part| streams.replicate(part as u64))
}

/// Uniform on `0..count`, up to a bias below 2⁻⁴⁰. It takes one draw.
#[inline]
fn below(count: usize, stream: &mut Stream) -> usize {
    ((u128::from(stream.bits()) * count as u128) >> 64) as usize
}

fn node_count(nodes: u64) -> Result<u32, Halt> {
    if nodes > MAX_NODES {
        return Err(Halt::Unsupported(
            "nodes are followed one by one only up to the limit of 10,000,000: use fewer",
        ));
    }
    Ok(nodes as u32)
}
