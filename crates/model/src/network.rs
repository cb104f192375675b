//! A network: who is in it, how often its nodes meet, and what a copy costs.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::decimal::ceil_share;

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
    /// Both.
    pub const ALL: [Self; 2] = [Self::Epidemic, Self::TwoHop];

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
    /// M: the nodes that want the packet.
    pub destinations: u64,
    /// N: the other nodes, the sources included.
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
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NetworkError {
    /// There is no destination.
    NoDestinations,
    /// There is no source.
    NoSources,
    /// The sources are not among the relays.
    TooManySources {
        /// N0.
        sources: u64,
        /// N.
        relays: u64,
    },
    /// These nodes are more than [`MAX_NODES`].
    TooManyNodes {
        /// M.
        destinations: u64,
        /// N.
        relays: u64,
    },
    /// This target is not in (0, 1].
    Target(f64),
    /// This meeting rate is not within [`MAGNITUDES`].
    MeetingRate(f64),
    /// This copy cost is neither 0 nor within [`MAGNITUDES`].
    CopyCost(f64),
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
            Err(NetworkError::TooManyNodes { destinations, relays })
        } else if !(target > 0.0 && target <= 1.0) {
            Err(NetworkError::Target(target))
        } else if !MAGNITUDES.contains(&meeting_rate) {
            Err(NetworkError::MeetingRate(meeting_rate))
        } else if copy_cost != 0.0 && !MAGNITUDES.contains(&copy_cost) {
            Err(NetworkError::CopyCost(copy_cost))
        } else {
            // Random streams are keyed by the bits of these values, so −0 must become 0.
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
