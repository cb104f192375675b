//! The packets of a replicate: when each is born, at which nodes, and for which.

use relaylab_model::contacts::{Draw, Replay, Role};
use relaylab_model::traffic::{PacketList, Packets};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network};

use crate::nodes::draws::below;
use crate::stream::Stream;

/// The packets of the current replicate, numbered in order of birth.
#[derive(Clone, Debug)]
pub(super) struct Births {
    packets: Packets,
    /// How many sources and how many destinations each packet has.
    counts: [usize; 2],
    /// The roles that are drawn for each packet, in their order.
    draws: [Draw; 2],
    /// The sources and the destinations that every packet has, if they were given by their ids.
    given: [Vec<u32>; 2],
    nodes: usize,
    current: PacketList,
}

impl Births {
    /// A trace may fix the roles, or the pools that they are drawn from.
    pub(super) fn new(
        packets: &Packets,
        network: &Network,
        replay: Option<&Replay>,
    ) -> Result<Self, Halt> {
        let counts = [network.sources as usize, network.destinations as usize];
        if let Packets::Listed(list) = packets
            && (list.counts() != counts || list.least_nodes() > network.nodes())
        {
            return Err(Unsupported::Contacts.into());
        }
        let of_all =
            |role, count| Draw { role, count, pool: (0..network.nodes() as u32).collect() };
        let (draws, given) = match replay {
            Some(replay) => (
                replay
                    .role_draws(network.destinations, network.sources)
                    .map_err(|_| Unsupported::Contacts)?,
                [&replay.sources, &replay.destinations].map(|ids| ids.clone().unwrap_or_default()),
            ),
            None => (
                [of_all(Role::Destination, counts[1]), of_all(Role::Source, counts[0])],
                Default::default(),
            ),
        };
        let (packets, nodes) = (packets.clone(), network.nodes() as usize);
        Ok(Self { packets, counts, draws, given, nodes, current: PacketList::default() })
    }

    /// Makes the packets of a replicate that starts at `origin`.
    pub(super) fn begin(&mut self, origin: f64, stream: &mut Stream) {
        match self.packets {
            Packets::Listed(ref list) => self.current.clone_from(list),
            Packets::Drawn { count, duration } => {
                let births = &mut self.current.births;
                births.clear();
                births.extend((0..count).map(|_| duration * stream.uniform()));
                births.sort_unstable_by(f64::total_cmp);
                self.draw_roles(count, stream);
            }
        }
        self.current.births.iter_mut().for_each(|birth| *birth += origin);
    }

    /// Draws the sources and the destinations of every packet. Each draw takes the first places of
    /// a Fisher–Yates shuffle, and skips the nodes that already have the other role for this
    /// packet.
    fn draw_roles(&mut self, packets: u64, stream: &mut Stream) {
        let PacketList { sources, destinations, .. } = &mut self.current;
        let (mut draws, mut taken_by) = (self.draws.clone(), vec![u64::MAX; self.nodes]);
        sources.clear();
        destinations.clear();
        for packet in 0..packets {
            sources.extend(&self.given[0]);
            destinations.extend(&self.given[1]);
            for Draw { role, count, pool } in &mut draws {
                let chosen = match role {
                    Role::Source => &mut *sources,
                    Role::Destination => &mut *destinations,
                };
                let (wanted, mut place) = (chosen.len() + *count, 0);
                while chosen.len() < wanted {
                    let drawn = place + below(pool.len() - place, stream);
                    pool.swap(place, drawn);
                    if std::mem::replace(&mut taken_by[pool[place] as usize], packet) != packet {
                        chosen.push(pool[place]);
                    }
                    place += 1;
                }
            }
            sources[packet as usize * self.counts[0]..].sort_unstable();
        }
    }

    /// When each packet is born, on the clock of the contacts.
    #[inline]
    pub(super) fn times(&self) -> &[f64] {
        &self.current.births
    }

    /// A packet's sources, in order of index.
    #[inline]
    pub(super) fn sources(&self, packet: u32) -> &[u32] {
        &self.current.sources[packet as usize * self.counts[0]..][..self.counts[0]]
    }

    #[inline]
    pub(super) fn destinations(&self, packet: u32) -> &[u32] {
        &self.current.destinations[packet as usize * self.counts[1]..][..self.counts[1]]
    }
}
