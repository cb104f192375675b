//! Scores the candidates of a search, and ranks them.

use relaylab_experiment::{Request, Sampling};
use relaylab_model::quantities::{Mean, Samples};
use relaylab_model::{Halt, Rule, Watch};
use relaylab_simulator::{Kernel, Purpose, Simulation};

/// A candidate should exceed `min_reached` by this many standard errors. The reported draws have
/// their own error, so it then falls short on them in about one run in 25 at worst.
const MARGIN: f64 = 2.5;
/// The mean of 9 ones and a zero may fall short of 0.9 by rounding.
const ROUNDING: f64 = 1e-12;

/// A rule's replicates on the draws that are kept for tuning.
pub(super) fn sample(
    request: &Request,
    rule: &Rule,
    kernel: Kernel,
    watch: Watch,
) -> Result<Samples, Halt> {
    let simulation = Simulation {
        scenario: &request.scenario,
        method: request.method,
        seed: request.sampling.seed,
        keeps_delays: false,
        rule,
        paired: None,
        purpose: Purpose::Tuning,
        kernel,
    };
    Ok(*simulation.tally(&(0..request.sampling.replicates), watch)?.samples())
}

/// What a candidate is judged by.
#[derive(Clone, Copy)]
pub(super) struct Score {
    pub(super) cost: f64,
    /// How often it reaches the target.
    pub(super) reached: f64,
}

impl From<&Samples> for Score {
    fn from(samples: &Samples) -> Self {
        let reached = samples[Mean::Reached];
        let reached = if reached.count() > 0 { reached.mean() } else { 1.0 };
        Self { cost: samples[Mean::Cost].mean(), reached }
    }
}

/// The indices of the candidates that reach the target often enough, by cost and then in order.
///
/// Where copies are expensive, the cheapest candidate is one that only just reaches it often
/// enough, and on other draws that would fall short half the time. So candidates must exceed
/// `min_reached` by a margin. If none does, the margin shrinks to what the most reliable one
/// achieves.
pub(super) fn ranking(scores: &[Score], sampling: Sampling) -> Vec<usize> {
    let (asked, most) =
        (sampling.min_reached, scores.iter().map(|it| it.reached).fold(0.0, f64::max));
    let error = (asked * (1.0 - asked) / sampling.replicates as f64).sqrt();
    let bar = (asked + MARGIN * error).min(most).max(asked);
    let mut eligible: Vec<usize> =
        (0..scores.len()).filter(|&index| scores[index].reached >= bar - ROUNDING).collect();
    eligible.sort_by(|&a, &b| scores[a].cost.total_cmp(&scores[b].cost));
    eligible
}
