//! Replicates on a recorded trace: each draws its start and its roles, unless they are given.

use relaylab_model::contacts::{Draw, Replay, Role};
use relaylab_model::{Halt, Network};

use super::below;
use super::pace::Pace;
use super::packet::Packet;
use super::timeline::Timeline;
use crate::Stream;

/// A trace, ready to be played many times.
#[derive(Clone, Debug)]
pub(super) struct Playback {
    replay: Replay,
    timeline: Timeline,
    /// The roles that each replicate draws, in their order.
    draws: [Draw; 2],
    /// Whether both are drawn from the same nodes.
    has_one_pool: bool,
    shuffled: Vec<u32>,
}

impl Playback {
    pub(super) fn new(replay: &Replay, network: &Network) -> Result<Self, Halt> {
        const MISFIT: Halt =
            Halt::Unsupported("the trace's nodes and roles are not those of the network");
        let mut replay = replay.clone();
        let mut has_role = vec![false; replay.trace.names().len()];
        if has_role.len() as u64 != network.nodes() {
            return Err(MISFIT);
        }
        let mut assign = |given: &mut Option<Vec<u32>>, count: u64| {
            let Some(nodes) = given else { return Ok(()) };
            nodes.sort_unstable();
            let mut claim = |node: u32| {
                has_role.get_mut(node as usize).is_some_and(|has| !std::mem::replace(has, true))
            };
            let fits = nodes.len() as u64 == count && nodes.iter().all(|&node| claim(node));
            if fits { Ok(()) } else { Err(MISFIT) }
        };
        assign(&mut replay.destinations, network.destinations)?;
        assign(&mut replay.sources, network.sources)?;
        let draws = replay.role_draws(network.destinations, network.sources).map_err(|_| MISFIT)?;
        let has_one_pool = draws[0].pool == draws[1].pool;
        let timeline = Timeline::new(replay.trace.contacts());
        Ok(Self { replay, timeline, draws, has_one_pool, shuffled: Vec::new() })
    }

    /// Plays one replicate, and returns its horizon.
    pub(super) fn play(
        &mut self,
        packet: &mut Packet,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<f64, Halt> {
        let Replay { ref trace, start: [earliest, latest], horizon, .. } = self.replay;
        let origin = earliest + (latest - earliest) * stream.uniform();
        let contacts = trace.contacts();
        let next = contacts.partition_point(|contact| contact.start <= origin);

        if let Some(estimates) = packet.estimates() {
            let since = origin - estimates.reset(origin);
            let history = contacts[..next].iter().rev().take_while(|contact| contact.start > since);
            history.for_each(|contact| estimates.count(contact.a, contact.b));
        }

        // The first places of a Fisher–Yates shuffle. Behind those of the first role stands what
        // is left of the second's pool.
        let [first, second] = &self.draws;
        let mut shuffle = |nodes: &mut [u32], count| {
            (0..count)
                .for_each(|place| nodes.swap(place, place + below(nodes.len() - place, stream)));
        };
        self.shuffled.clone_from(&first.pool);
        shuffle(&mut self.shuffled, first.count);
        if !self.has_one_pool {
            self.shuffled.truncate(first.count);
            self.shuffled.sort_unstable();
            for &node in &second.pool {
                if self.shuffled[..first.count].binary_search(&node).is_err() {
                    self.shuffled.push(node);
                }
            }
        }
        let (earlier, rest) = self.shuffled.split_at_mut(first.count);
        shuffle(rest, second.count);
        let (destinations, sources) = match first.role {
            Role::Destination => (earlier, &mut rest[..second.count]),
            Role::Source => (&mut rest[..second.count], earlier),
        };
        sources.sort_unstable();
        packet.start(
            self.replay.destinations.as_deref().unwrap_or(destinations).iter().copied(),
            self.replay.sources.as_deref().unwrap_or(sources).iter().copied(),
        );

        self.timeline.open(contacts, origin, packet, pace)?;
        self.timeline.play(contacts, next, [origin, horizon], packet, pace)?;
        Ok(horizon)
    }
}
