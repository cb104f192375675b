//! Timers, by uniformization.
//!
//! While it copies, the chain is made to take steps at a constant rate, some of them idle. A timer
//! then ends after a Poisson number of steps. One pass keeps each step's delay and copies, and any
//! timer is a reweighting of those.

use relaylab_model::{Halt, Network, Pace, Watch};

use super::births::Births;
use super::copying::CopyingGrid;
use super::poisson::{self, Series};
use super::solution::Solution;
use super::uniformized::Chain;

/// The chain that suits the network's kind of relaying. It may be read up to the time `horizon`.
pub(super) fn chain(network: &Network, horizon: f64) -> Result<Box<dyn Chain + '_>, Halt> {
    Ok(if network.relaying.relays_forward() {
        Box::new(Births::new(network, horizon))
    } else {
        Box::new(CopyingGrid::new(network)?)
    })
}

/// The delay and copies of the timer that stops at `time`.
pub(super) fn solve(network: &Network, time: f64, watch: Watch) -> Result<Solution, Halt> {
    if time == 0.0 || network.empty_relays() == 0 {
        return Ok(Solution { delay_sd: None, ..Solution::without_copies(network) });
    }
    let (mut chain, mut pace) = (chain(network, time * network.meeting_rate)?, Pace::new(watch));
    let steps = chain.rate() * network.meeting_rate * time;
    let (start, last) = (poisson::first(steps), poisson::last(steps));
    let mut values = Vec::new();
    for step in 0.. {
        let settled = chain.is_settled();
        if step >= start || settled {
            values.push(chain.value());
        }
        if step == last || settled {
            break;
        }
        pace.advance(chain.step()?, step as f64 / last as f64)?;
    }
    let [delay, relay_copies] = Series { start, values }.mean(steps);
    let left_out = chain.left_out() + poisson::LEFT_OUT;
    Ok(Solution { delay: delay / network.meeting_rate, delay_sd: None, relay_copies, left_out })
}
