//! The ODE of one network, and the paths that it takes.

use relaylab_model::path::PathPoint;
use relaylab_model::scaled::Scaled;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network};

use super::leg::{Leg, Pair, Start};

/// The ODE of one network.
pub(super) struct Flow {
    pub(super) scaled: Scaled,
    /// Y − Y0.
    pub(super) empty: f64,
    /// X − Xα.
    spare: f64,
    /// The value of a at the target.
    pub(super) goal: f64,
}

/// A path up to the target: copying, then not. Either leg may be empty.
pub(super) struct Course {
    pub(super) copying: Leg,
    pub(super) waiting: Leg,
}

impl Flow {
    pub(super) fn new(network: &Network) -> Result<Self, Halt> {
        if network.target == 1.0 {
            return Err(Unsupported::TargetOfOne.into());
        }
        let scaled = network.scaled();
        Ok(Self {
            scaled,
            empty: network.empty_relays() as f64 / network.nodes() as f64,
            spare: scaled.destinations * (1.0 - network.target),
            goal: -libm::log1p(-network.target),
        })
    }

    pub(super) fn start(&self) -> Start {
        Start { time: 0.0, state: [0.0; 2], first_step: 1e-3, smallest: 1e-3 * self.scaled.sources }
    }

    /// The shares x and y of all nodes that are destinations and relays with the packet.
    pub(super) fn shares(&self, [a, b]: Pair) -> Pair {
        [
            -self.scaled.destinations * libm::expm1(-a),
            self.scaled.sources - self.empty * libm::expm1(-b),
        ]
    }

    /// The share of all nodes that may copy to a relay.
    pub(super) fn givers(&self, [x, y]: Pair) -> f64 {
        x + if self.scaled.relaying.relays_forward() { y } else { self.scaled.sources }
    }

    /// Follows the path while it copies to relays, for as long as `event` is positive.
    pub(super) fn copy(&self, start: Start, event: impl Fn(f64, Pair) -> f64) -> Result<Leg, Halt> {
        let drift = |_, state| {
            let [x, y] = self.shares(state);
            [x + y, self.givers([x, y])]
        };
        Leg::integrate(start, drift, event)
    }

    /// Follows the path with no copies to relays, for as long as `event` is positive.
    pub(super) fn wait(&self, start: Start, event: impl Fn(f64, Pair) -> f64) -> Result<Leg, Halt> {
        Leg::integrate(start, |_, state| [self.shares(state).iter().sum(), 0.0], event)
    }

    /// Λ(φ + Γ). Past the target it goes on falling, so that with Γ = 0 the event still has a slope.
    pub(super) fn saving(&self, state: Pair) -> f64 {
        let to_go = self.spare * libm::expm1((self.goal - state[0]).max(-1.0));
        self.scaled.saving(to_go, self.shares(state).iter().sum(), self.spare)
    }

    /// Copies until φ = 0, where ΛΓ = `price`.
    pub(super) fn copy_while_it_pays(&self, price: f64) -> Result<Leg, Halt> {
        self.copy(self.start(), |_, state| self.saving(state) - price)
    }

    /// Copies while `event` is positive and the target is not reached, then waits for the target.
    pub(super) fn course(&self, event: impl Fn(f64, Pair) -> f64) -> Result<Course, Halt> {
        let copying =
            self.copy(self.start(), |time, state| event(time, state).min(self.goal - state[0]))?;
        self.finish(copying)
    }

    /// Completes a leg of copying with the wait for the target.
    pub(super) fn finish(&self, copying: Leg) -> Result<Course, Halt> {
        let waiting = self.wait(copying.end(), |_, [a, _]| self.goal - a)?;
        Ok(Course { copying, waiting })
    }

    pub(super) fn point(&self, (time, state): (f64, Pair)) -> PathPoint {
        let [x, y] = self.shares(state);
        PathPoint { t: time / self.scaled.meeting_rate, x, y }
    }
}

/// ΛΓ, which is all that φ = 0 depends on besides the shares.
pub(super) fn price(network: &Network) -> f64 {
    let scaled = network.scaled();
    scaled.meeting_rate * scaled.copy_cost
}
