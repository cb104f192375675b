//! Many packets that compete for buffers and airtime.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use xxhash_rust::xxh3::Xxh3;

/// The most packets in a replicate.
pub const MAX_PACKETS: u64 = 10_000_000;

/// The limit on nodes × packets. Each pair of a node and a packet takes five bits on each thread.
pub const MAX_NODE_PACKETS: u64 = 1_000_000_000;

/// What the sizes in a buffer of so many bytes may add up to. In floating point 3 × 0.1 is just above
/// 0.3, and three such packets must still fit.
pub fn room_in(buffer: f64) -> f64 {
    const ROUNDING: f64 = 1.0 + 1e-12;
    buffer * ROUNDING
}

/// The packets of a replicate, and what is scarce. The network's counts describe each packet.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Traffic {
    /// When each is born, and where it goes.
    pub packets: Packets,
    /// How long a packet lives.
    pub ttl: f64,
    /// The bytes of a packet. It may be 0 if nothing is scarce.
    pub packet_size: f64,
    /// The bytes that a link carries in a unit of time, if that is limited.
    pub bandwidth: Option<f64>,
    /// How long a contact lasts beyond its last sample.
    pub sample_length: f64,
    /// The bytes that a node can hold, if that is limited. At least one packet fits.
    pub buffer: Option<f64>,
    /// Whether nodes tell each other which packets have reached all their destinations.
    pub acknowledge: bool,
}

/// Where the packets come from.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Packets {
    /// Each replicate draws its own, with uniform roles and births.
    Drawn {
        /// How many.
        count: u64,
        /// The births lie between 0 and this.
        duration: f64,
    },
    /// Every replicate has these.
    Listed(Arc<PacketList>),
}

impl Packets {
    /// How many there are.
    pub fn count(&self) -> u64 {
        match self {
            Self::Drawn { count, .. } => *count,
            Self::Listed(list) => list.births.len() as u64,
        }
    }

    /// The latest time at which one may be born.
    pub fn duration(&self) -> f64 {
        match self {
            Self::Drawn { duration, .. } => *duration,
            Self::Listed(list) => list.births.last().copied().unwrap_or(0.0),
        }
    }
}

impl Traffic {
    /// Whether packets can be in each other's way.
    pub fn is_scarce(&self) -> bool {
        self.buffer.is_some() || self.bandwidth.is_some()
    }

    /// About the most packets that are alive at one time.
    pub fn alive_at_once(&self) -> f64 {
        match &self.packets {
            Packets::Drawn { count, duration } => *count as f64 * (self.ttl / duration).min(1.0),
            Packets::Listed(list) => {
                let alive = |(last, birth): (usize, &f64)| {
                    last + 1 - list.births.partition_point(|earlier| earlier + self.ttl < *birth)
                };
                list.births.iter().enumerate().map(alive).max().unwrap_or(0) as f64
            }
        }
    }

    /// The packets that fit into a buffer, if that is limited.
    pub fn packets_in_buffer(&self) -> Option<u64> {
        self.buffer.map(|bytes| (room_in(bytes) / self.packet_size) as u64)
    }

    /// From the start of a replicate to the latest time at which a packet may expire.
    pub fn span(&self) -> f64 {
        self.packets.duration() + self.ttl
    }
}

/// What the numbers count from that a file of packets gives as times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PacketClock {
    /// They are on the clock of the trace's own file.
    Trace,
    /// They count from the first contact in that file.
    FirstContact,
}

impl PacketClock {
    /// Both.
    pub const ALL: [Self; 2] = [Self::Trace, Self::FirstContact];

    /// The name in specs.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Trace => "trace",
            Self::FirstContact => "first-contact",
        }
    }
}

/// Packets in order of birth, which all have as many sources and as many destinations.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PacketList {
    /// When each is born.
    pub births: Vec<f64>,
    /// The sources of the first packet in order of index, then those of the second, and so on.
    pub sources: Vec<u32>,
    /// The destinations of the first packet, then those of the second, and so on.
    pub destinations: Vec<u32>,
}

impl PacketList {
    /// How many sources and how many destinations each packet has.
    pub fn counts(&self) -> [usize; 2] {
        [&self.sources, &self.destinations].map(|nodes| nodes.len() / self.births.len().max(1))
    }

    /// The fewest nodes that a network must have for these packets.
    pub fn least_nodes(&self) -> u64 {
        self.sources.iter().chain(&self.destinations).max().map_or(0, |&last| u64::from(last) + 1)
    }

    /// A hash of the packets.
    pub fn digest(&self) -> u128 {
        let mut hash = Xxh3::new();
        self.counts().iter().for_each(|&count| hash.update(&(count as u64).to_le_bytes()));
        self.births.iter().for_each(|birth| hash.update(&birth.to_le_bytes()));
        let nodes = self.sources.iter().chain(&self.destinations);
        nodes.for_each(|node| hash.update(&node.to_le_bytes()));
        hash.digest128()
    }
}

/// A job's key holds the digest of its packets, which stands for them.
impl Serialize for PacketList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u128(self.digest())
    }
}
