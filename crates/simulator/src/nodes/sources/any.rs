//! The source that a scenario and a method call for.

use relaylab_model::scenario::Contacts;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Method, Scenario};

use super::moving_nodes::MovingNodes;
use super::poisson::Poisson;
use super::recordings::Recordings;
use super::replay::Playback;

/// A protocol is compiled for each of these, since it asks for millions of contacts a second.
#[derive(Clone, Debug)]
pub(in crate::nodes) enum AnySource {
    Poisson(Box<Poisson>),
    Trace(Box<Playback>),
    Mobility(Box<MovingNodes>),
}

impl AnySource {
    pub(in crate::nodes) fn share(&mut self, recordings: Option<&Recordings>) {
        match self {
            Self::Mobility(nodes) => nodes.recordings = recordings.cloned(),
            Self::Poisson(_) | Self::Trace(_) => {}
        }
    }

    pub(in crate::nodes) fn new(scenario: &Scenario, method: Method) -> Result<Self, Halt> {
        let network = &scenario.network;
        Ok(match (method, scenario.contacts.as_deref()) {
            (Method::Simulate, _) => {
                Self::Poisson(Poisson::new(network, scenario.rate_spread)?.into())
            }
            (Method::Replay, Some(Contacts::Trace(replay))) => {
                Self::Trace(Playback::new(replay, network)?.into())
            }
            (Method::Replay, Some(Contacts::Mobility(mobility))) => {
                Self::Mobility(MovingNodes::new(mobility, network)?.into())
            }
            (Method::Replay, None) | (Method::Exact | Method::Fluid, _) => {
                return Err(Unsupported::Contacts.into());
            }
        })
    }
}
