//! A network: who is in it, how often its nodes meet, and what a copy costs.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::decimal::{ceil_share, grouped, shortest};

/// The most nodes in a network. Counts up to here are exact as floats, with room to spare.
pub const MAX_NODES: u64 = 1_000_000_000_000;

/// The rates, costs and times that are accepted, besides 0. Their fourth powers, which the spread
/// of a variance needs, neither overflow nor vanish.
pub const MAGNITUDES: RangeInclusive<f64> = 1e-30..=1e30;

/// Who may copy the packet to a relay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Relaying {
    /// Every holder.
    #[default]
    Epidemic,
    /// Only the sources and the destinations.
    TwoHop,
}

impl Relaying {
    /// The name in specs and results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Epidemic => "epidemic",
            Self::TwoHop => "two-hop",
        }
    }

    /// Whether a relay that was given the packet passes it on to other relays.
    pub fn relays_forward(self) -> bool {
        self == Self::Epidemic
    }
}

/// The seven values that define a network, not yet known to be valid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameters {
    /// M.
    pub destinations: u64,
    /// N, the sources included.
    pub relays: u64,
    /// N0: the relays that hold the packet at time 0.
    pub sources: u64,
    /// α: the share of the destinations at which the delay ends.
    pub target: f64,
    /// λ: how often one pair meets.
    pub meeting_rate: f64,
    /// γ: the delay that one copy is worth.
    pub copy_cost: f64,
    /// Who may copy to a relay.
    pub relaying: Relaying,
}

/// A value that the model forbids.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum NetworkError {
    #[error("a network needs at least one destination")]
    NoDestinations,
    #[error("a network needs at least one source")]
    NoSources,
    #[error("there are {sources} sources but only {relays} relays")]
    TooManySources { sources: u64, relays: u64 },
    #[error("{} nodes are past the limit of {}", grouped(*.0), grouped(MAX_NODES))]
    TooManyNodes(u64),
    #[error("the target is {}, but it must be above 0 and at most 1", shortest(*.0))]
    Target(f64),
    #[error("the meeting rate is {}, but it must be positive, from 1e-30 to 1e30", shortest(*.0))]
    MeetingRate(f64),
    #[error("the copy cost is {}, but it must be 0 or positive, from 1e-30 to 1e30", shortest(*.0))]
    CopyCost(f64),
}

impl NetworkError {
    /// What to write instead.
    pub fn remedy(&self) -> String {
        match *self {
            Self::NoDestinations => "raise it until there is at least one destination".into(),
            Self::NoSources => {
                "raise it until at least one relay holds the packet at time 0".into()
            }
            Self::TooManySources { .. } => {
                "the sources are among the relays: lower the sources or raise the relays".into()
            }
            Self::TooManyNodes(_) => {
                "the `fluid` method gives the limit of large networks from a small one".into()
            }
            Self::Target(target) if target > 1.0 && target <= 100.0 => format!(
                "the target is a share, not a percentage or a count: for {target}% write {}",
                crate::decimal::brief(target / 100.0, 12)
            ),
            Self::Target(_) => "write the share of the destinations to reach, such as 0.8".into(),
            Self::MeetingRate(_) => {
                "write how often one pair meets per unit of time, such as 0.001".into()
            }
            Self::CopyCost(_) => "write the delay that one copy is worth, such as 1".into(),
        }
    }
}

/// The counts of the nodes that hold the packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct State {
    /// Destinations.
    pub m: u64,
    /// Relays, the sources included.
    pub n: u64,
}

/// A valid network.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Network {
    parameters: Parameters,
    needed: u64,
}

/// The seven values are read as fields, and only [`Network::new`] can set them.
impl std::ops::Deref for Network {
    type Target = Parameters;

    #[inline]
    fn deref(&self) -> &Parameters {
        &self.parameters
    }
}

impl Network {
    /// Checks the values against the model.
    pub fn new(mut parameters: Parameters) -> Result<Self, NetworkError> {
        let Parameters { destinations, relays, sources, target, meeting_rate, copy_cost, .. } =
            parameters;
        let nodes = destinations.saturating_add(relays);
        if destinations == 0 {
            Err(NetworkError::NoDestinations)
        } else if sources == 0 {
            Err(NetworkError::NoSources)
        } else if sources > relays {
            Err(NetworkError::TooManySources { sources, relays })
        } else if nodes > MAX_NODES {
            Err(NetworkError::TooManyNodes(nodes))
        } else if !(target > 0.0 && target <= 1.0) {
            Err(NetworkError::Target(target))
        } else if !MAGNITUDES.contains(&meeting_rate) {
            Err(NetworkError::MeetingRate(meeting_rate))
        } else if copy_cost != 0.0 && !MAGNITUDES.contains(&copy_cost) {
            Err(NetworkError::CopyCost(copy_cost))
        } else {
            // −0 would key other random streams than 0.
            parameters.copy_cost = copy_cost.abs();
            Ok(Self { parameters, needed: ceil_share(target, destinations) })
        }
    }

    /// This network with some values changed.
    pub fn with(&self, change: impl FnOnce(&mut Parameters)) -> Result<Self, NetworkError> {
        let mut parameters = self.parameters;
        change(&mut parameters);
        Self::new(parameters)
    }

    /// K = M + N.
    #[inline]
    pub fn nodes(&self) -> u64 {
        self.destinations + self.relays
    }

    /// Mα = ⌈αM⌉: the destinations that must hold the packet for the delay to end.
    #[inline]
    pub fn needed(&self) -> u64 {
        self.needed
    }

    /// N − N0: the relays that start without the packet.
    #[inline]
    pub fn empty_relays(&self) -> u64 {
        self.relays - self.sources
    }

    /// The state at time 0.
    pub fn start(&self) -> State {
        State { m: 0, n: self.sources }
    }

    /// The pairs whose meeting serves a destination. Times λ, it is the rate of that event.
    #[inline(always)]
    pub fn destination_pairs(&self, m: f64, n: f64) -> f64 {
        (m + n) * (self.destinations as f64 - m)
    }

    /// The pairs whose meeting may copy to a relay. Times λ, it is the rate of that event.
    #[inline(always)]
    pub fn relay_pairs(&self, m: f64, n: f64) -> f64 {
        let givers = if self.relaying.relays_forward() { n } else { self.sources as f64 };
        (m + givers) * (self.relays as f64 - n)
    }

    /// delay + γ(M + relay_copies). Every destination is served in the end.
    #[inline]
    pub fn cost(&self, delay: f64, relay_copies: f64) -> f64 {
        delay + self.copy_cost * (self.destinations as f64 + relay_copies)
    }
}
