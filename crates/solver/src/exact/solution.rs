//! The result that every exact solver returns for a rule.

use relaylab_model::{Network, Rule};

/// A copy that saves less than this share of the delay saves nothing but rounding.
pub(super) const ROUNDING: f64 = 1e-13;

/// The exact means of a rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Solution {
    /// The mean delay.
    pub delay: f64,
    /// The delay's standard deviation. It is known only for a rule that does not depend on time.
    pub delay_sd: Option<f64>,
    /// The mean copies to relays.
    pub relay_copies: f64,
    /// A bound on the probability of the paths that were left out.
    pub left_out: f64,
}

impl Solution {
    /// Builds a solution from the delay's mean and variance at λ = 1.
    pub(super) fn new(
        network: &Network,
        [mean, variance]: [f64; 2],
        relay_copies: f64,
        left_out: f64,
    ) -> Self {
        let delay_sd = Some(variance.max(0.0).sqrt() / network.meeting_rate);
        Self { delay: mean / network.meeting_rate, delay_sd, relay_copies, left_out }
    }

    /// With no relay copied, the delay is a sum of independent waits.
    pub(super) fn without_copies(network: &Network) -> Self {
        let rest = network.remaining(network.start());
        Self::new(network, [rest.mean(), rest.variance()], 0.0, 0.0)
    }

    /// Corrects the copies of a copy limit, which goes on copying after the target until it is used
    /// up.
    pub(super) fn counting_late_copies(self, network: &Network, rule: &Rule) -> Self {
        match *rule {
            Rule::Limit(most) => {
                Self { relay_copies: most.min(network.empty_relays()) as f64, ..self }
            }
            _ => self,
        }
    }
}
