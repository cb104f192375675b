//! A network together with the optional conditions that it runs under.

use serde::Serialize;

use crate::contacts::Replay;
use crate::mobility::Mobility;
use crate::network::Network;

/// The greatest `rate_spread`. Here the median node is already ten times less active than the mean,
/// and the meetings that pass before the quietest are served grow without bound beyond it.
pub const MAX_RATE_SPREAD: f64 = 10.0;

/// Where the `replay` method gets its contacts.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Contacts {
    /// From a recorded trace.
    Trace(Replay),
    /// From movement that is generated anew for each replicate.
    Mobility(Mobility),
}

impl Contacts {
    /// What they are, for a sentence.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Trace(_) => "trace",
            Self::Mobility(_) => "movement",
        }
    }
}

/// One point of an experiment.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Scenario {
    /// The true network.
    pub network: Network,
    /// The network that policies are worked out for, if it is not the true one.
    pub assumed: Option<Network>,
    /// The time by which `on_time` and `delivered` are measured.
    pub deadline: Option<f64>,
    /// The mean relay copies that a budget policy may spend.
    pub copy_budget: Option<f64>,
    /// The standard deviation of the nodes' log-normal activities, whose mean is 1.
    pub rate_spread: f64,
    /// What `replay` plays.
    pub contacts: Option<Contacts>,
}

impl Scenario {
    /// The network that policies are worked out for.
    pub fn planned(&self) -> &Network {
        self.assumed.as_ref().unwrap_or(&self.network)
    }
}

impl From<Network> for Scenario {
    fn from(network: Network) -> Self {
        Self {
            network,
            assumed: None,
            deadline: None,
            copy_budget: None,
            rate_spread: 0.0,
            contacts: None,
        }
    }
}
