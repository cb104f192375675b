//! Replicates on a recorded trace: each draws its start and its roles, unless they are given.

use relaylab_model::contacts::Replay;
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
    /// How many destinations and how many sources each replicate draws.
    drawn: [usize; 2],
    /// The nodes that were given no role, in order of id.
    free: Vec<u32>,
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
            let Some(nodes) = given else { return Ok(count as usize) };
            nodes.sort_unstable();
            let mut claim = |node: u32| {
                has_role.get_mut(node as usize).is_some_and(|has| !std::mem::replace(has, true))
            };
            let fits = nodes.len() as u64 == count && nodes.iter().all(|&node| claim(node));
            if fits { Ok(0) } else { Err(MISFIT) }
        };
        let drawn = [
            assign(&mut replay.destinations, network.destinations)?,
            assign(&mut replay.sources, network.sources)?,
        ];
        let free = (0..).zip(has_role).filter(|&(_, has)| !has).map(|(node, _)| node).collect();
        let timeline = Timeline::new(replay.trace.contacts());
        Ok(Self { replay, timeline, drawn, free, shuffled: Vec::new() })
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

        // The first places of a Fisher–Yates shuffle.
        let [destinations, sources] = self.drawn;
        self.shuffled.clone_from(&self.free);
        for place in 0..destinations + sources {
            self.shuffled.swap(place, place + below(self.free.len() - place, stream));
        }
        let (destinations, rest) = self.shuffled.split_at_mut(destinations);
        let sources = &mut rest[..sources];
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
