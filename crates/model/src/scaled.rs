//! A network in the paper's scaled form, in which the fluid limit is stated.

use crate::network::{Network, Relaying};

/// A network's counts as shares of K, and its rate and cost times K.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaled {
    /// X = M/K.
    pub destinations: f64,
    /// Y = N/K.
    pub relays: f64,
    /// Y0 = N0/K.
    pub sources: f64,
    /// Xα = αM/K, with no ceiling.
    pub needed: f64,
    /// Λ = λK.
    pub meeting_rate: f64,
    /// Γ = γK.
    pub copy_cost: f64,
    /// Who may copy to a relay.
    pub relaying: Relaying,
}

impl Network {
    /// The scaled form, from the actual counts.
    pub fn scaled(&self) -> Scaled {
        let nodes = self.nodes() as f64;
        let destinations = self.destinations as f64 / nodes;
        Scaled {
            destinations,
            relays: self.relays as f64 / nodes,
            sources: self.sources as f64 / nodes,
            needed: self.target * destinations,
            meeting_rate: self.meeting_rate * nodes,
            copy_cost: self.copy_cost * nodes,
            relaying: self.relaying,
        }
    }
}

impl Scaled {
    /// φ(x, y) = ∫ dz / (Λ(y + z)²(X − z)) − Γ, from x to Xα, in closed form. It needs α < 1.
    pub fn phi(&self, x: f64, y: f64) -> f64 {
        self.saving((self.needed - x).max(0.0), x + y, self.destinations - self.needed)
            / self.meeting_rate
            - self.copy_cost
    }

    /// Λ(φ + Γ), given Xα − x, x + y and X − Xα. A caller that has these without subtraction loses
    /// no digits.
    pub fn saving(&self, to_go: f64, holders: f64, spare: f64) -> f64 {
        let group = holders + to_go + spare;
        let logs = libm::log1p(to_go / holders) + libm::log1p(to_go / spare);
        (to_go / (holders * (holders + to_go)) + logs / group) / group
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn phi_is_the_papers_integral() {
        let scaled = Scaled {
            destinations: 0.3,
            relays: 0.7,
            sources: 0.1,
            needed: 0.24,
            meeting_rate: 0.05,
            copy_cost: 50.0,
            relaying: Relaying::Epidemic,
        };
        let (x, y, steps) = (0.04, 0.15, 100_000);
        let width = 0.2 / f64::from(steps);
        let midpoints = (0..steps).map(|i| x + (f64::from(i) + 0.5) * width);
        let integral: f64 = midpoints.map(|z| width / (0.05 * (y + z) * (y + z) * (0.3 - z))).sum();
        assert!((scaled.phi(x, y) - (integral - 50.0)).abs() < 1e-6);
        assert_eq!(scaled.phi(0.25, y), -50.0);
    }
}
