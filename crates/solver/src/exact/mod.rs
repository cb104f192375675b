//! Answers from the Markov chain itself.
//!
//! | Rule | Epidemic | Two-hop |
//! | --- | --- | --- |
//! | threshold, copy limit | `frontier` | `diagonal` |
//! | `copy_if` | `diagonal` | `diagonal` |
//! | timer | `timer` on `births` | `timer` on `copying` |
//! | deadline, quantiles | `timeline` on `grid` | `timeline` on `grid` |
//!
//! Each keeps only the states that hold probability, and reports a bound on what it left out.
//! [`dense`] visits every state, and is their test oracle. Inside this module λ = 1.

mod bellman;
mod births;
mod budget;
mod copying;
pub mod dense;
mod diagonal;
mod frontier;
mod gate;
mod grid;
mod hypergeometric;
mod lanes;
mod poisson;
mod timeline;
mod timer;
mod window;
pub mod work;

pub use bellman::bellman;
pub use budget::most_delivered;
use relaylab_model::threshold::first_false;
use relaylab_model::{Halt, Network, Rule, State, Watch};
pub use timeline::{Delivery, delivery};
pub use timer::{best_timer, budget_timer};

/// The exact means of a rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Solution {
    /// The mean delay.
    pub delay: f64,
    /// Its standard deviation, for a rule that does not depend on time.
    pub delay_sd: Option<f64>,
    /// The mean copies to relays.
    pub relay_copies: f64,
    /// A bound on the probability of the paths that were left out.
    pub left_out: f64,
}

impl Solution {
    /// From the delay's mean and variance at λ = 1.
    fn new(
        network: &Network,
        [mean, variance]: [f64; 2],
        relay_copies: f64,
        left_out: f64,
    ) -> Self {
        let delay_sd = Some(variance.max(0.0).sqrt() / network.meeting_rate);
        Self { delay: mean / network.meeting_rate, delay_sd, relay_copies, left_out }
    }

    /// With no relay copied, the delay is a sum of independent waits.
    fn without_copies(network: &Network) -> Self {
        let rest = network.remaining(network.start());
        Self::new(network, [rest.mean(), rest.variance()], 0.0, 0.0)
    }

    /// A copy limit goes on copying after the target, until it is used up.
    fn counting_late_copies(self, network: &Network, rule: &Rule) -> Self {
        match *rule {
            Rule::Limit(most) => {
                Self { relay_copies: most.min(network.empty_relays()) as f64, ..self }
            }
            _ => self,
        }
    }
}

/// The mean delay and copies of a rule, by the fastest solver that takes it.
pub fn solve(network: &Network, rule: &Rule, watch: Watch) -> Result<Solution, Halt> {
    let monotone = |copies: &dyn Fn(State) -> bool| {
        if network.empty_relays() == 0 || !copies(network.start()) {
            Ok(Solution::without_copies(network))
        } else if network.relaying.relays_forward() {
            frontier::solve(network, copies, watch)
        } else {
            diagonal::solve(network, rule, watch)
        }
    };
    let solution = match rule {
        Rule::Threshold(planned) => monotone(&|state| planned.worth_copying(state)),
        Rule::Limit(most) => monotone(&|state| state.n - network.sources < *most),
        Rule::Until(time) => timer::solve(network, *time, watch),
        Rule::Custom(_) | Rule::Spray(_) | Rule::Adaptive { .. } => {
            diagonal::solve(network, rule, watch)
        }
    };
    Ok(solution?.counting_late_copies(network, rule))
}

/// The copy limit of least cost, and the lowest such.
///
/// Each further copy comes later and joins more holders, so it saves less than the one before.
/// The cost is therefore convex in the limit.
pub fn best_copy_limit(network: &Network, watch: Watch) -> Result<u64, Halt> {
    /// A copy that saves less than this share of the delay saves nothing but rounding.
    const ROUNDING: f64 = 1e-13;
    if network.copy_cost == 0.0 {
        return Ok(network.empty_relays());
    }
    let (mut halt, mut done) = (None, 0.0);
    let rounds = f64::from(network.empty_relays().max(1).ilog2() + 1);
    let best = first_false(0, network.empty_relays(), |limit| {
        let delay =
            |limit| Ok(solve(network, &Rule::Limit(limit), &|_| watch(done / rounds))?.delay);
        let pays = delay(limit)
            .and_then(|now| Ok(now - delay(limit + 1)? > network.copy_cost + ROUNDING * now));
        done += 1.0;
        pays.unwrap_or_else(|reason| {
            halt = Some(reason);
            false
        })
    });
    halt.map_or(Ok(best), Err)
}

/// Calls a watch once for every few milliseconds of work, however that is divided.
struct Pacer<'a> {
    watch: Watch<'a>,
    since: usize,
}

impl<'a> Pacer<'a> {
    fn new(watch: Watch<'a>) -> Self {
        Self { watch, since: 0 }
    }

    /// Notes that so many more states were visited, and that this share of the whole is done.
    fn advance(&mut self, states: usize, done: f64) -> Result<(), Halt> {
        const STATES_PER_CALL: usize = 1 << 17;
        self.since += states + 1;
        if self.since < STATES_PER_CALL {
            return Ok(());
        }
        self.since = 0;
        (self.watch)(done.min(1.0))
    }
}
