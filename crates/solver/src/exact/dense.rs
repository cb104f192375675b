//! The plain solver, which visits all M × N states. It is the oracle for the fast ones, so it
//! shares none of their shortcuts.

use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Rule, State};

use super::solution::Solution;

/// The mean delay and copies of a rule.
pub fn solve(network: &Network, rule: &Rule) -> Result<Solution, Halt> {
    let solution = match rule {
        Rule::Threshold(planned) => {
            by_state(network, |state| Ok(planned.worth_copying(state).into()))
        }
        Rule::Limit(most) => {
            by_state(network, |state| Ok((state.n - network.sources < *most).into()))
        }
        Rule::Custom(program) => by_state(network, |state| program.chance(state, 0.0)),
        Rule::Until(time) => Ok(by_time(network, *time)),
        Rule::Protocol(..) | Rule::Adaptive { .. } | Rule::ByClass(_) => {
            Err(Unsupported::Rule.into())
        }
    };
    Ok(solution?.counting_late_copies(network, rule))
}

/// Solves the first-step equations for the remaining delay, its square and the remaining copies,
/// from the last state back. `chance` gives the probability that a meeting leads to a copy.
fn by_state(
    network: &Network,
    chance: impl Fn(State) -> Result<f64, Halt>,
) -> Result<Solution, Halt> {
    let mut left = vec![[0.0; 3]; network.empty_relays() as usize + 2];
    for m in (0..=network.destinations).rev() {
        for n in (network.sources..=network.relays).rev() {
            let at = (n - network.sources) as usize;
            let serve = network.destination_pairs(m as f64, n as f64);
            let copy = chance(State { m, n })? * network.relay_pairs(m as f64, n as f64);
            if serve + copy == 0.0 {
                continue;
            }
            let wait = 1.0 / (serve + copy);
            let counted = if m < network.needed() { wait } else { 0.0 };
            let [delay, square, copied] =
                [0, 1, 2].map(|i| (serve * left[at][i] + copy * left[at + 1][i]) * wait);
            left[at] =
                [delay + counted, square + 2.0 * counted * (delay + counted), copied + copy * wait];
        }
    }
    let [delay, square, copied] = left[0];
    Ok(Solution::new(network, [delay, square - delay * delay], copied, 0.0))
}

/// The backward equations of a timer, from its end back to time 0, by Taylor series in short steps.
fn by_time(network: &Network, stop_time: f64) -> Solution {
    /// In a step no rate exceeds 1, so the generator's norm is at most 2 and 2³⁰/30! < 1e-23.
    const TERMS: u32 = 30;
    let width = network.empty_relays() as usize + 1;
    let states = (0..=network.destinations)
        .flat_map(|m| (network.sources..=network.relays).map(move |n| (m, n)));
    let states: Vec<(f64, f64)> = states.map(|(m, n)| (m as f64, n as f64)).collect();
    let waiting = |m: f64| m < network.needed() as f64;
    let left = |&(m, n): &(f64, f64)| {
        let waits =
            (m as u64..network.needed()).map(|j| 1.0 / network.destination_pairs(j as f64, n));
        [waits.sum(), n - network.sources as f64]
    };
    let mut values: Vec<[f64; 2]> = states.iter().map(left).collect();

    let rates =
        states.iter().map(|&(m, n)| network.destination_pairs(m, n) + network.relay_pairs(m, n));
    let time = stop_time * network.meeting_rate;
    let steps = (time * rates.fold(0.0, f64::max)).ceil();
    for _ in 0..steps as u64 {
        let mut term = values.clone();
        for order in 1..=TERMS {
            // Each state looks only at later ones, so the term is updated in place.
            for (at, &(m, n)) in states.iter().enumerate() {
                let flow = |rate: f64, to: usize, i: usize| {
                    term.get(to).map_or(0.0, |next| rate * (next[i] - term[at][i]))
                };
                term[at] = [0, 1].map(|i| {
                    let clock = f64::from(u8::from(i == 0 && order == 1 && waiting(m)));
                    let drift = flow(network.destination_pairs(m, n), at + width, i)
                        + flow(network.relay_pairs(m, n), at + 1, i);
                    (clock + drift) * time / steps / f64::from(order)
                });
                values[at] = [0, 1].map(|i| values[at][i] + term[at][i]);
            }
        }
    }
    let [delay, relay_copies] = values[0];
    Solution { delay: delay / network.meeting_rate, delay_sd: None, relay_copies, left_out: 0.0 }
}
