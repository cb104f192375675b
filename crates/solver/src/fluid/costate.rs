//! Appendix D: the co-states of the fluid control problem, along a timer's path.
//!
//! In scaled time the Hamiltonian is H = 1 + p1·x′ + p2·y′. The co-states follow p′ = −∂H/∂(x, y)
//! backwards from the target, where p2 = ΛΓ and H = 0. Nothing here uses φ.

use relaylab_model::path::Costate;
use relaylab_model::{Halt, Network};

use super::flow::{Course, Flow, price};
use super::leg::{Leg, Pair, Start};

/// The steps in which each leg is sampled.
const STEPS: usize = 200;

impl Flow {
    /// X − x, and Y − y while copying or else 0: the shares that may be given the packet.
    fn takers(&self, [a, b]: Pair, copying: bool) -> Pair {
        [
            self.scaled.destinations * libm::exp(-a),
            if copying { self.empty * libm::exp(-b) } else { 0.0 },
        ]
    }

    /// x′ and y′.
    fn velocity(&self, state: Pair, copying: bool) -> Pair {
        let ([x, y], [destinations, relays]) = (self.shares(state), self.takers(state, copying));
        [(x + y) * destinations, self.givers([x, y]) * relays]
    }

    /// ∂H/∂x and ∂H/∂y.
    fn gradient(&self, state: Pair, copying: bool, [p1, p2]: Pair) -> Pair {
        let ([x, y], [destinations, relays]) = (self.shares(state), self.takers(state, copying));
        let forwarding = if self.scaled.relaying.relays_forward() { relays } else { 0.0 };
        let givers = if copying { self.givers([x, y]) } else { 0.0 };
        [
            p1 * (destinations - (x + y)) + p2 * relays,
            p1 * destinations + p2 * (forwarding - givers),
        ]
    }
}

/// The co-state p2 and the Hamiltonian from time 0 to the target, if copying stops at `stop_time`.
pub fn costates(network: &Network, stop_time: f64) -> Result<Vec<Costate>, Halt> {
    let flow = Flow::new(network)?;
    let rate = flow.scaled.meeting_rate;
    let Course { copying, waiting } = flow.course(|now, _| stop_time * rate - now)?;
    // A leg so short that only rounding made it is skipped, since it would hide that the timer
    // copies right up to the target.
    let shortest = 1e-12 * waiting.end().time;
    let legs =
        [(&waiting, false), (&copying, true)].into_iter().filter(|leg| leg.0.duration > shortest);

    let mut ends = None;
    let mut samples = Vec::new();
    for (leg, copying) in legs {
        let state = *ends.get_or_insert_with(|| {
            let ([dx, dy], p2) = (flow.velocity(leg.end().state, copying), price(network));
            [-(1.0 + p2 * dy) / dx, p2]
        });
        let path = |back: f64| leg.after(leg.duration - back);
        let first_step = 1e-3 * leg.duration.min(1.0);
        let start = Start { time: 0.0, state, first_step, smallest: 1e-3 * leg.duration };
        let drift = |back, costates| flow.gradient(path(back), copying, costates);
        let backwards = Leg::integrate(start, drift, |back, _| leg.duration - back)?;
        samples.extend(backwards.samples(STEPS).map(|(back, [p1, p2])| {
            let [dx, dy] = flow.velocity(path(back), copying);
            let t = (leg.end().time - back).max(0.0) / rate;
            Costate { t, copying, p2: p2 / rate, hamiltonian: 1.0 + p1 * dx + p2 * dy }
        }));
        ends = Some(backwards.end().state);
    }
    samples.reverse();
    Ok(samples)
}
