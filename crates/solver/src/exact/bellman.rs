//! Solves the Bellman equation without using Φ, and compares its decisions with those of a rule.

use relaylab_model::quantities::Bellman;
use relaylab_model::{Halt, Network, Pace, State, Watch};

/// Two actions tie if their costs differ by less than this share of the cost to go. Rounding in
/// the recursion stays a hundred times below it, up to the largest size that is solved.
const TIE: f64 = 1e-11;

const STEPS_PER_STATE: usize = 40;

/// The least cost of any policy, the cost of the rule `copies`, and the states in which the two
/// decide differently.
///
/// With V the cost to go, and a and b the rates of meeting a destination and an empty relay,
/// V(m, n) = min( 1/a + V(m+1, n), [1 + a·V(m+1, n) + b·(γ + V(m, n+1))] / (a + b) ).
pub fn bellman(
    network: &Network,
    copies: impl Fn(State) -> bool,
    watch: Watch,
) -> Result<Bellman, Halt> {
    let price = network.copy_cost * network.meeting_rate;
    let mut found = Bellman {
        optimal_cost: 0.0,
        rule_cost: 0.0,
        states: 0,
        ties: 0,
        disagreements: 0,
        example: None,
    };
    let mut best = vec![0.0; network.empty_relays() as usize + 2];
    let mut ruled = best.clone();
    let mut pace = Pace::new(watch);
    for m in (0..network.needed()).rev() {
        for n in (network.sources..=network.relays).rev() {
            let at = (n - network.sources) as usize;
            let (a, b) = (
                network.destination_pairs(m as f64, n as f64),
                network.relay_pairs(m as f64, n as f64),
            );
            let pass = |to_go: &[f64]| 1.0 / a + to_go[at];
            let copy =
                |to_go: &[f64]| (1.0 + a * to_go[at] + b * (price + to_go[at + 1])) / (a + b);
            let rule_copies = copies(State { m, n });
            ruled[at] = if rule_copies { copy(&ruled) } else { pass(&ruled) };
            best[at] = pass(&best).min(copy(&best));
            if n < network.relays {
                let gain = best[at] - (price + best[at + 1]);
                found.states += 1;
                if gain.abs() <= TIE * best[at] {
                    found.ties += 1;
                } else if (gain > 0.0) != rule_copies {
                    found.disagreements += 1;
                    found.example = Some(State { m, n });
                }
            }
            pace.advance(STEPS_PER_STATE, 1.0 - m as f64 / network.needed() as f64)?;
        }
    }
    let cost = |to_go: f64| network.cost(to_go / network.meeting_rate, 0.0);
    Ok(Bellman { optimal_cost: cost(best[0]), rule_cost: cost(ruled[0]), ..found })
}
