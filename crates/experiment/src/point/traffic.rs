//! From the keys of `[traffic]` to valid traffic.

use relaylab_model::Network;
use relaylab_model::contacts::{Pools, Replay};
use relaylab_model::traffic::{MAX_NODE_PACKETS, MAX_PACKETS, Packets, Traffic, room_in};
use relaylab_wording::{counted, grouped, shortest};

use super::given::Given;
use crate::column::Key;
use crate::problem::Problem;
use crate::traffic::{Load, PacketFile};
use crate::values::positive;

/// A problem blames the whole section if no single key is at fault.
const SECTION: &str = "traffic";

impl Given<'_> {
    fn positive(&self, key: Key) -> Result<Option<f64>, Problem> {
        self.number(key).map(|number| positive(&key.path(), number)).transpose()
    }

    /// The point's traffic, if the spec has any.
    pub(super) fn traffic(&self, network: &Network) -> Result<Option<Traffic>, Problem> {
        let Some(load) = self.load else {
            let Some(key) = Key::of_traffic().find(|&key| self.get(key).is_some()) else {
                return Ok(None);
            };
            let remedy = "add a [traffic] with `packets` and `ttl`";
            return Err(Problem::of(
                &key.path(),
                "is about many packets, but there is one",
                remedy,
            ));
        };
        let ttl = self.positive(Key::Ttl)?.ok_or_else(|| {
            Problem::of(SECTION, "needs `ttl`", "add how long a packet lives, as in `ttl = \"6h\"`")
        })?;
        let packets = match &load.file {
            Some(file) => self.listed(file, network)?,
            None => self.drawn(ttl)?,
        };
        let (nodes, count) = (network.nodes(), packets.count());
        if nodes.saturating_mul(count) > MAX_NODE_PACKETS {
            let [nodes, count, most] = [nodes, count, MAX_NODE_PACKETS].map(grouped);
            let cause = format!("{nodes} nodes × {count} packets are past the limit of {most}");
            let remedy = "use fewer packets over a shorter time, and more replicates";
            return Err(Problem::whole(cause, remedy).about(&Key::Packets.path()));
        }
        let (bandwidth, buffer) = (self.positive(Key::Bandwidth)?, self.positive(Key::Buffer)?);
        if bandwidth.is_some() && load.has_other_unit {
            return Err(Problem::of(
                &Key::Bandwidth.path(),
                "is in bytes a second, but the trace's times are not seconds",
                "say what 1 is in that file with `time_unit` (--time-unit), such as ms or 5min",
            ));
        }
        let has_only_instants =
            |replay: &Replay| replay.trace.contacts().iter().all(|it| it.end == it.start);
        if bandwidth.is_some()
            && load.sample_length == 0.0
            && self.replay().is_some_and(has_only_instants)
        {
            return Err(Problem::of(
                &Key::Bandwidth.path(),
                "lets nothing through, since no contact of the trace has a length",
                "say how long each row stands for with `step` (--step), or remove the bandwidth",
            ));
        }
        let size = self.packet_size(load, bandwidth.or(buffer).is_some())?;
        Ok(Some(Traffic {
            packets,
            ttl,
            packet_size: size,
            bandwidth,
            sample_length: bandwidth.map_or(0.0, |_| load.sample_length),
            buffer: buffer.map(|buffer| large_enough(buffer, size)).transpose()?,
            acknowledge: load.acknowledge,
        }))
    }

    /// The value of `packet_size`, or else the size that all the packets of the file have. It is
    /// needed only beside a `bandwidth` or a `buffer`.
    fn packet_size(&self, load: &Load, is_needed: bool) -> Result<f64, Problem> {
        match (self.positive(Key::PacketSize)?, load.file.as_ref().and_then(|file| file.sizes)) {
            (Some(size), _) => Ok(size),
            (None, _) if !is_needed => Ok(0.0),
            (None, Some([least, most])) if least == most && least > 0.0 => Ok(least),
            (None, Some(sizes)) => {
                let [least, most] = sizes.map(shortest);
                Err(Problem::of(
                    &Key::Packets.path(),
                    format!(
                        "names packets of {least} to {most} bytes, but all must have one positive size"
                    ),
                    "give `packet_size` (--packet-size), such as their mean",
                ))
            }
            (None, None) => Err(Problem::of(
                SECTION,
                "needs `packet_size` beside `bandwidth` or `buffer`",
                "add the bytes of a packet, as in `packet_size = 250e3` (--packet-size)",
            )),
        }
    }

    /// The packets that each replicate draws for itself.
    fn drawn(&self, ttl: f64) -> Result<Packets, Problem> {
        let count = self.number(Key::Packets).ok_or_else(|| {
            Problem::of(
                SECTION,
                "needs `packets`",
                "add their number, as in `packets = 2000`, or a file",
            )
        })? as u64;
        if !(1..=MAX_PACKETS).contains(&count) {
            let remedy = format!("write a number from 1 to the limit of {}", grouped(MAX_PACKETS));
            return Err(Problem::of(
                &Key::Packets.path(),
                format!("cannot be {}", grouped(count)),
                remedy,
            ));
        }
        // What is left of a trace after the latest start.
        let rest = self.replay().map(|replay| {
            replay.trace.duration() - replay.tune_start.map_or(0.0, |it| it[1]).max(replay.start[1])
        });
        let duration = match (self.positive(Key::Duration)?, rest) {
            (Some(duration), Some(rest)) if duration > rest => Err(Problem::of(
                &Key::Duration.path(),
                format!("is {}, but the trace ends after {}", shortest(duration), shortest(rest)),
                "shorten it, or remove it to have the trace's length less the `ttl`",
            )),
            (Some(duration), _) => Ok(duration),
            (None, Some(rest)) if ttl < rest => Ok(rest - ttl),
            (None, Some(rest)) => Err(Problem::of(
                &Key::Ttl.path(),
                format!(
                    "is {}, which leaves no time for births in a trace that ends after {}",
                    shortest(ttl),
                    shortest(rest)
                ),
                "shorten it, or say for how long packets are born with `duration` (--duration)",
            )),
            (None, None) => Err(Problem::of(
                SECTION,
                "needs `duration`, since there is no trace to take it from",
                "add for how long packets are born, as in `duration = \"12h\"` (--duration)",
            )),
        }?;
        Ok(Packets::Drawn { count, duration })
    }

    /// The packets of a file. Any key that the file makes pointless, or contradicts, is refused.
    fn listed(&self, file: &PacketFile, network: &Network) -> Result<Packets, Problem> {
        const REMOVE: &str = "remove it, or give `packets` as a number to have them drawn";
        const NO_USE: &str = "is of no use, since the file gives the packets";
        if let Some(key) =
            [Key::Packets, Key::Duration].into_iter().find(|&key| self.get(key).is_some())
        {
            return Err(Problem::of(&key.path(), NO_USE, REMOVE));
        }
        if let Some(replay) = self.replay() {
            let has_ids = replay.sources.is_some() || replay.destinations.is_some();
            let has_start = replay.start != [0.0; 2] || replay.tune_start.is_some();
            if has_ids || has_start || replay.pools != Pools::default() {
                return Err(Problem::of(
                    &Key::Packets.path(),
                    "gives each packet's time and roles, so the trace can have no start, ids or pools",
                    "remove those, or give `packets` as a number to have them drawn",
                ));
            }
        }
        let [sources, destinations] = file.packets.counts();
        for (keys, listed, stated, role) in [
            ([Key::Sources, Key::SourceShare], sources, network.sources, "source"),
            (
                [Key::Destinations, Key::DestinationShare],
                destinations,
                network.destinations,
                "destination",
            ),
        ] {
            if listed as u64 != stated {
                let cause =
                    format!("the file gives each packet {}, not {stated}", counted(listed, role));
                return Err(self.blame(&keys, cause, REMOVE));
            }
        }
        // On a trace, the reader of the file has already refused any node that the trace lacks.
        let named = if self.replay().is_some() { 0 } else { file.packets.least_nodes() };
        if named > network.nodes() {
            let cause = format!(
                "the file of packets names {named} nodes, but there are {}",
                network.nodes()
            );
            return Err(self.blame(
                &[Key::Nodes, Key::Relays],
                cause,
                "give the network more nodes",
            ));
        }
        Ok(Packets::Listed(file.packets.clone()))
    }
}

/// A buffer's bytes, if a packet fits into it.
fn large_enough(buffer: f64, size: f64) -> Result<f64, Problem> {
    Some(buffer).filter(|&buffer| size <= room_in(buffer)).ok_or_else(|| {
        Problem::of(
            &Key::Buffer.path(),
            format!(
                "is {} bytes, so a packet of {} does not fit",
                shortest(buffer),
                shortest(size)
            ),
            "write the buffer in bytes, not in packets, and make it at least `packet_size`",
        )
    })
}
