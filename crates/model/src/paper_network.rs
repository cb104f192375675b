//! The network that the paper's theorems and figures are about.

use serde::Serialize;

use crate::network::{Network, NetworkError, Parameters};
use crate::results::Key;
use crate::scenario::Scenario;

/// A network whose pairs all meet at one rate, which the policies know.
///
/// It comes only from [`Scenario::paper_network`], so whatever takes one has not dropped a part of
/// the scenario without being told.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct PaperNetwork(Network);

impl std::ops::Deref for PaperNetwork {
    type Target = Network;

    fn deref(&self) -> &Network {
        &self.0
    }
}

impl PaperNetwork {
    /// This network with some values changed.
    pub fn with(&self, change: impl FnOnce(&mut Parameters)) -> Result<Self, NetworkError> {
        self.0.with(change).map(Self)
    }
}

/// How a scenario departs from the paper's model.
#[derive(Clone, Debug, PartialEq)]
pub struct Departure {
    /// The keys that the paper's model has no place for. There is at least one.
    pub keys: Vec<Key>,
    /// The network without them. Whoever shows it must say that it leaves them out.
    pub without_them: PaperNetwork,
}

impl Scenario {
    /// The paper's network, if this scenario is one. Its contacts play no part, since they belong to
    /// the method `replay` and not to the model.
    pub fn paper_network(&self) -> Result<PaperNetwork, Departure> {
        // Every field is named, so that a new one does not compile until it is considered here.
        let Self { network, assumed, rate_spread, deadline: _, copy_budget: _, contacts: _ } = self;
        let departures = [
            (Key::RateSpread, *rate_spread > 0.0),
            (Key::AssumedMeetingRate, assumed.is_some_and(|assumed| assumed != *network)),
        ];
        let keys: Vec<Key> =
            departures.into_iter().filter_map(|(key, departs)| departs.then_some(key)).collect();
        let network = PaperNetwork(*network);
        if keys.is_empty() { Ok(network) } else { Err(Departure { keys, without_them: network }) }
    }
}
