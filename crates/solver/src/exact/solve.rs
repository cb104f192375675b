//! Chooses the solver for a rule.

use relaylab_model::threshold::first_false;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Rule, State, Watch};

use super::solution::{ROUNDING, Solution};
use super::{diagonal, frontier, late_copies, timer};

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
        Rule::Custom(program) if !program.sees_target() => {
            let solution = diagonal::solve(network, rule, watch.part(0.0, 0.5))?;
            let relay_copies = late_copies::mean(network, program, watch.part(0.5, 1.0))?;
            Ok(Solution { relay_copies, ..solution })
        }
        Rule::Custom(_) => diagonal::solve(network, rule, watch),
        Rule::Protocol(..) | Rule::Adaptive { .. } | Rule::ByClass(_) => {
            Err(Unsupported::Rule.into())
        }
    };
    Ok(solution?.counting_late_copies(network, rule))
}

/// The copy limit of least cost. If several tie, it is the lowest.
///
/// Each further copy comes later and joins more holders, so it saves less than the one before.
/// The cost is therefore convex in the limit.
pub fn best_copy_limit(network: &Network, watch: Watch) -> Result<u64, Halt> {
    if network.copy_cost == 0.0 {
        return Ok(network.empty_relays());
    }
    let (mut halt, mut done) = (None, 0);
    let rounds = u64::from(network.empty_relays().max(1).ilog2() + 1);
    let best = first_false(0, network.empty_relays(), |limit| {
        let delay =
            |limit| Ok(solve(network, &Rule::Limit(limit), watch.nth(done, rounds).aside())?.delay);
        let pays = delay(limit)
            .and_then(|now| Ok(now - delay(limit + 1)? > network.copy_cost + ROUNDING * now));
        done += 1;
        pays.unwrap_or_else(|reason| {
            halt = Some(reason);
            false
        })
    });
    halt.map_or(Ok(best), Err)
}
