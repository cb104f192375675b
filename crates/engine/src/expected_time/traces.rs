//! How fast a packet spreads on a real trace, beside Poisson meetings at the trace's mean rate.

use relaylab_model::{Network, Rule};
use relaylab_solver::sketch::holders_by;

/// Real contacts come in bursts and within groups, so most packets spread as if pairs met at this
/// share of their rate.
const USUAL_PACE: f64 = 0.3;
/// This share of the packets meets a busy spell, in which pairs meet at so many times their rate.
const BUSY_SHARE: f64 = 0.15;
const BUSY_PACE: f64 = 1.5;

fn at_pace(network: &Network, pace: f64) -> Network {
    network.with(|it| it.meeting_rate *= pace).unwrap_or(*network)
}

/// The network in which Poisson meetings spread a typical packet as fast as the trace does.
pub(super) fn usual(network: &Network) -> Network {
    at_pace(network, USUAL_PACE)
}

/// The mean of [`holders_by`] over the packets on a trace.
pub(super) fn mean_holders_by(network: &Network, rule: &Rule, time: f64) -> f64 {
    let [usual, busy] =
        [USUAL_PACE, BUSY_PACE].map(|pace| holders_by(&at_pace(network, pace), rule, time));
    usual + BUSY_SHARE * (busy - usual)
}
