//! The keys that define a point.
//!
//! Each is declared once, at the end of this file. The reader, the schema, the results and their
//! labels all go by that declaration.

use std::fmt;

use relaylab_model::Network;

use super::class::{ClassKey, ClassName};
use crate::cell::Cell;

/// What a key holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// A whole number.
    Count,
    /// A real number.
    Number,
    /// A number, or seconds if it has a unit.
    Time,
    /// A number for each unit of time.
    Rate,
    /// One of these words.
    Word(&'static [&'static str]),
    /// A name of the user's own.
    Name,
}

/// Where a key gets its value.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
    /// Every network has it, however the spec gave it, so it is a column of every `results.csv`.
    Always(fn(&Network) -> Cell),
    /// `[network]` may set it.
    Optional,
    /// `[traffic]` may set it.
    Traffic,
    /// `[trace]` or `[mobility]` gives it. The text is the remedy for a spec that lacks it.
    Contacts(&'static str),
    /// A `[[class]]` gives it.
    Class,
}

/// All that is declared of a key.
#[derive(Debug)]
pub struct KeyTraits {
    /// Its name in specs and results.
    pub name: &'static str,
    /// A sentence about it, for the schema.
    pub about: &'static str,
    /// Its header in a table.
    pub label: &'static str,
    /// Its symbol in the paper, in LaTeX.
    pub symbol: Option<&'static str>,
    /// What it holds.
    pub holds: Holds,
    /// Where it gets its value.
    pub origin: Origin,
}

macro_rules! keys {
    ($(#[doc = $about:literal] $key:ident = $name:literal, $label:literal, $symbol:expr, $holds:expr, $origin:expr;)*) => {
        /// A value that defines a point.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key {
            $(#[doc = $about] $key,)*
            /// A key of the class of this name.
            OfClass(ClassName, ClassKey),
        }

        impl Key {
            /// Every key but those of the classes, in the order of the columns.
            pub const ALL: &[Self] = &[$(Self::$key,)*];

            /// Its declaration.
            pub const fn traits(self) -> &'static KeyTraits {
                match self {
                    Self::OfClass(_, key) => key.traits(),
                    $(
                    Self::$key => &const {
                        KeyTraits {
                            name: $name,
                            about: $about.trim_ascii(),
                            label: $label,
                            symbol: $symbol,
                            holds: $holds,
                            origin: $origin,
                        }
                    },
                )*}
            }
        }
    };
}

impl Key {
    /// The name in its section of a spec.
    pub const fn name(self) -> &'static str {
        self.traits().name
    }

    /// The keys of `[network]`.
    pub fn of_network() -> impl Iterator<Item = Self> + Clone {
        Self::sweepable().filter(|key| !matches!(key.traits().origin, Origin::Traffic))
    }

    /// The keys of `[traffic]`.
    pub fn of_traffic() -> impl Iterator<Item = Self> + Clone {
        Self::sweepable().filter(|key| matches!(key.traits().origin, Origin::Traffic))
    }

    /// The keys that `[sweep]` takes: those of `[network]` and of `[traffic]`.
    pub fn sweepable() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.iter().copied().filter(|key| !matches!(key.traits().origin, Origin::Contacts(_)))
    }

    /// Its full name as a key of its section, by which a [`Problem`](crate::Problem) blames it.
    pub fn path(self) -> String {
        let section = match self.traits().origin {
            Origin::Always(_) | Origin::Optional | Origin::Contacts(_) => "network",
            Origin::Traffic => "traffic",
            Origin::Class => "class",
        };
        format!("{section}.{self}")
    }

    /// The values that every network has, in a form to group networks by. They select the random
    /// streams, so two rows share their draws just when this is equal for their networks.
    pub fn network_identity(network: &Network) -> Vec<impl Ord + use<>> {
        let values = Self::ALL.iter().filter_map(|key| match key.traits().origin {
            Origin::Always(of) => Some(of(network).identity()),
            Origin::Optional | Origin::Class | Origin::Traffic | Origin::Contacts(_) => None,
        });
        values.collect()
    }

    /// The key of a class that a name such as `buses.activity` stands for.
    pub fn parse_of_class(name: &str) -> Option<Self> {
        let (class, key) = name.split_once('.')?;
        Some(Self::OfClass(
            ClassName::new(class)?,
            ClassKey::numeric().find(|it| it.name() == key)?,
        ))
    }
}

/// Its name in a sweep and in the results.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::OfClass(class, key) => write!(f, "{class}.{}", key.name()),
            _ => f.write_str(self.name()),
        }
    }
}

macro_rules! class_keys {
    ($(#[doc = $about:literal] $key:ident = $name:literal, $label:literal, $holds:expr;)*) => {
        impl ClassKey {
            /// Its declaration.
            pub const fn traits(self) -> &'static KeyTraits {
                match self {$(
                    Self::$key => &const {
                        KeyTraits {
                            name: $name,
                            about: $about.trim_ascii(),
                            label: $label,
                            symbol: None,
                            holds: $holds,
                            origin: Origin::Class,
                        }
                    },
                )*}
            }

            /// Its name in a `[[class]]`.
            pub const fn name(self) -> &'static str {
                self.traits().name
            }
        }
    };
}

class_keys! {
    /// Its name, which becomes part of columns such as `stop_time_buses`.
    Name = "name", "Name", Holds::Name;
    /// Its nodes that want the packet. Default 0.
    Destinations = "destinations", "Destinations", Holds::Count;
    /// Its other nodes, the sources included. Default 0.
    Relays = "relays", "Relays", Holds::Count;
    /// Its relays that hold the packet at time 0. Default 0.
    Sources = "sources", "Sources", Holds::Count;
    /// Its destinations as a share of all `nodes`. Default 0.
    DestinationShare = "destination_share", "Destination share", Holds::Number;
    /// Its relays, the sources included, as a share of all `nodes`. Default 0.
    RelayShare = "relay_share", "Relay share", Holds::Number;
    /// Its sources as a share of all `nodes`. Default 0.
    SourceShare = "source_share", "Source share", Holds::Number;
    /// The factor on the rate of every meeting of one of its nodes. Default 1.
    Activity = "activity", "Activity", Holds::Number;
}

keys! {
    /// K, instead of `destinations`, `relays` and `sources`.
    Nodes = "nodes", "Nodes", Some("K"), Holds::Count,
        Origin::Always(|network| Cell::Count(network.nodes()));
    /// M: the nodes that want the packet.
    Destinations = "destinations", "Destinations", Some("M"), Holds::Count,
        Origin::Always(|network| Cell::Count(network.destinations));
    /// N: the other nodes, the sources included.
    Relays = "relays", "Relays", Some("N"), Holds::Count,
        Origin::Always(|network| Cell::Count(network.relays));
    /// N0: the relays that hold the packet at time 0.
    Sources = "sources", "Sources", Some("N_0"), Holds::Count,
        Origin::Always(|network| Cell::Count(network.sources));
    /// α in (0, 1]: the share of the destinations at which the delay ends.
    Target = "target", "Target", Some(r"\alpha"), Holds::Number,
        Origin::Always(|network| Cell::Number(network.target));
    /// λ: how often one pair meets.
    MeetingRate = "meeting_rate", "Meeting rate", Some(r"\lambda"), Holds::Rate,
        Origin::Always(|network| Cell::Number(network.meeting_rate));
    /// γ: the delay that one copy is worth.
    CopyCost = "copy_cost", "Copy cost", Some(r"\gamma"), Holds::Time,
        Origin::Always(|network| Cell::Number(network.copy_cost));
    /// Who may copy to a relay. Default epidemic.
    Relaying = "relaying", "Relaying", None, Holds::Word(&["epidemic", "two-hop"]),
        Origin::Always(|network| network.relaying.name().into());
    /// X: the destinations as a share of `nodes`.
    DestinationShare = "destination_share", "Destination share", Some("X"), Holds::Number,
        Origin::Optional;
    /// Y0: the sources as a share of `nodes`.
    SourceShare = "source_share", "Source share", Some("Y_0"), Holds::Number, Origin::Optional;
    /// Λ = λK, instead of `meeting_rate`.
    ScaledMeetingRate = "scaled_meeting_rate", "Scaled meeting rate", Some(r"\Lambda"),
        Holds::Rate, Origin::Optional;
    /// Γ = γK, instead of `copy_cost`.
    ScaledCopyCost = "scaled_copy_cost", "Scaled copy cost", Some(r"\Gamma"), Holds::Time,
        Origin::Optional;
    /// Adds the columns `on_time` and `delivered`.
    Deadline = "deadline", "Deadline", None, Holds::Time, Origin::Optional;
    /// The mean relay copies that a budget policy may spend.
    CopyBudget = "copy_budget", "Copy budget", None, Holds::Number, Origin::Optional;
    /// The rate that policies are worked out for.
    AssumedMeetingRate = "assumed_meeting_rate", "Assumed rate", None, Holds::Rate,
        Origin::Optional;
    /// The standard deviation of the nodes' activities, whose mean is 1.
    RateSpread = "rate_spread", "Rate spread", None, Holds::Number, Origin::Optional;
    /// The factor on the rate at which nodes of different classes meet. Default 1.
    Mixing = "mixing", "Mixing", None, Holds::Number, Origin::Optional;
    /// A count of served destinations, for the columns `phi` and `last_copy_at`.
    ProbeM = "probe_m", "Destinations served", Some("m"), Holds::Count, Origin::Optional;
    /// A count of relays that hold the packet, for the column `phi`.
    ProbeN = "probe_n", "Relays holding", Some("n"), Holds::Count, Origin::Optional;
    /// The name of the trace.
    Trace = "trace", "Trace", None, Holds::Name, Origin::Contacts("add a [trace]");
    /// How nodes move.
    Mobility = "mobility", "Mobility", None, Holds::Word(&["random-waypoint", "random-direction"]),
        Origin::Contacts("add a [mobility]");
    /// r: how near two nodes must be.
    RadioRange = "radio_range", "Radio range", Some("r"), Holds::Number,
        Origin::Contacts("add a [mobility]");
    /// How long after the start a replicate ends.
    Horizon = "horizon", "Horizon", None, Holds::Time,
        Origin::Contacts("give `horizon` in [trace] a list or a range");
    /// How many packets each replicate draws. In `[traffic]` it may also name a file of them.
    Packets = "packets", "Packets", None, Holds::Count, Origin::Traffic;
    /// For how long packets are born. On a trace it defaults to its length less the `ttl`.
    Duration = "duration", "Duration", None, Holds::Time, Origin::Traffic;
    /// How long a packet lives.
    Ttl = "ttl", "Time to live", None, Holds::Time, Origin::Traffic;
    /// The bytes of a packet.
    PacketSize = "packet_size", "Packet size", None, Holds::Number, Origin::Traffic;
    /// The bytes that a link carries in a second. Without it a transfer takes no time.
    Bandwidth = "bandwidth", "Bandwidth", None, Holds::Number, Origin::Traffic;
    /// The bytes that each node can hold. Without it there is no limit.
    Buffer = "buffer", "Buffer", None, Holds::Number, Origin::Traffic;
}
