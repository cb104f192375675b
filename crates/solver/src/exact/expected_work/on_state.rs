//! The work of a rule that depends on the state alone.

use relaylab_model::threshold::first_false;
use relaylab_model::{Network, Rule, State};

use super::corridor::Corridor;
use super::visits::{STAIR, all_states, asking, unless_quick};
use crate::exact::solution::ROUNDING;
use crate::sketch::Journey;
use crate::sketch::luck::{Luck, holders};

/// Seconds for one state of the frontier, and for one of an anti-diagonal.
const FRONTIER: f64 = 2.7e-7;
const DIAGONAL: f64 = 2.8e-9;
/// Seconds for moving on to the next anti-diagonal, besides those for its states.
const NEXT_DIAGONAL: f64 = 6e-8;

/// The states of the frontier at which a path may leave those that copy. They lie between the exits
/// of the two paths that take the most destinations first, and the most relays.
pub(crate) fn frontier_states(network: &Network, inside: impl Fn(State) -> bool) -> f64 {
    /// The walk along the frontier goes on down to a chance of 1e-24.
    const FAR: Luck = 55.0;
    let takers = network.nodes() - network.sources;
    let [first, last] = [-FAR, FAR].map(|luck| {
        let after = |copies: u64| {
            let hazard = -libm::log1p(-(copies as f64) / takers as f64);
            let m = holders(network.destinations as f64, hazard, luck);
            let n = holders(network.empty_relays() as f64, hazard, -luck);
            State { m: m as u64, n: network.sources + n as u64 }
        };
        // Each state of the last row before the target is on the frontier.
        let stays = |state: State| inside(state) && (luck < 0.0 || state.m + 1 < network.needed());
        after(first_false(0, takers, |copies| stays(after(copies))))
    });
    (1 + first.m.abs_diff(last.m) + first.n.abs_diff(last.n)) as f64
}

fn frontier(network: &Network, copies: impl Fn(State) -> bool) -> f64 {
    let inside =
        |state: State| state.m < network.needed() && state.n < network.relays && copies(state);
    unless_quick(network.nodes() as f64 * FRONTIER, || frontier_states(network, inside) * FRONTIER)
}

/// A sweep over the anti-diagonals, up to the target and then, if the rule goes on, to the end.
fn diagonals(network: &Network, rule: &Rule) -> f64 {
    let needed = network.needed() as f64;
    let each = DIAGONAL + asking(rule);
    let goes_on = matches!(rule, Rule::Custom(program) if !program.sees_target());
    let stairs = if matches!(rule, Rule::Threshold(_)) { needed * STAIR } else { 0.0 };
    let at_most = all_states(network) * each + network.nodes() as f64 * NEXT_DIAGONAL;
    stairs
        + unless_quick(at_most, || {
            let corridor = Corridor::new(network, rule);
            let up_to = |rows: f64| {
                corridor.states(0.0, rows) * each + corridor.diagonals(rows) * NEXT_DIAGONAL
            };
            up_to(needed) + if goes_on { up_to(network.destinations as f64 + 1.0) } else { 0.0 }
        })
}

/// For [`solve`](crate::exact::solve()), with any rule but a timer.
pub fn on_state(network: &Network, rule: &Rule) -> f64 {
    let is_epidemic = network.relaying.relays_forward();
    match rule {
        Rule::Limit(0) => 0.0,
        Rule::Threshold(planned) if !planned.worth_copying(network.start()) => 0.0,
        Rule::Threshold(planned) if is_epidemic => {
            frontier(network, |state| planned.worth_copying(state))
        }
        Rule::Limit(most) if is_epidemic => {
            frontier(network, |state| state.n - network.sources < *most)
        }
        _ => diagonals(network, rule),
    }
}

/// For [`best_copy_limit`](crate::exact::best_copy_limit), which bisects on the limit and solves two
/// neighbours each time.
pub fn best_copy_limit(network: &Network) -> f64 {
    if network.copy_cost == 0.0 {
        return 0.0;
    }
    // A copy must save more than the rounding of the delay, which in a huge network may be its cost.
    let delay = Journey::new(network, &Rule::ALWAYS, None, [0.0; 2]).delay / network.meeting_rate;
    let dearer = network.with(|it| it.copy_cost += ROUNDING * delay).unwrap_or(*network);
    let (near, mut seconds) = (copies_of_optimum(&dearer), 0.0);
    first_false(0, network.empty_relays(), |limit| {
        seconds += 2.0 * on_state(network, &Rule::Limit(limit + 1));
        limit < near
    });
    seconds
}

/// About how many copies the optimal policy makes.
pub fn copies_of_optimum(network: &Network) -> u64 {
    Journey::new(network, &Rule::Threshold(*network), None, [0.0; 2]).copies as u64
}
