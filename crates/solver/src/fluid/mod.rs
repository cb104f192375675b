//! The limit of large networks: the paper's ODE, with τ* and τ as its events.
//!
//! Time is scaled to Λt, so that one tolerance suits every λ. The variables are the two hazards
//! a = −ln(1 − x/X) and b = −ln((Y − y)/(Y − Y0)). Then a′ = x + y, and b′ = x + y under epidemic
//! relaying or x + Y0 under two-hop. These keep their digits when a share is tiny or α is near 1.

mod costate;
mod leg;

pub use costate::costates;
use leg::{Leg, Pair, Start};
use relaylab_model::path::{Path, PathPoint};
use relaylab_model::rule::TimerCurve;
use relaylab_model::scaled::Scaled;
use relaylab_model::{Halt, Network, Rule};

/// What the fluid limit says about a rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    /// τ: when x reaches Xα.
    pub delay: f64,
    /// K(y − Y0) once copying has stopped.
    pub relay_copies: f64,
    /// When a timer or a threshold stops copying. For the network's own threshold it is τ*.
    pub stop_time: Option<f64>,
}

/// The ODE of one network.
struct Flow {
    scaled: Scaled,
    /// Y − Y0.
    empty: f64,
    /// X − Xα.
    spare: f64,
    /// The value of a at the target.
    goal: f64,
}

/// A path up to the target: copying, then not. Either leg may be empty.
struct Course {
    copying: Leg,
    waiting: Leg,
}

impl Flow {
    fn new(network: &Network) -> Result<Self, Halt> {
        if network.target == 1.0 {
            return Err(Halt::Unsupported("the fluid limit never reaches a target of 1"));
        }
        let scaled = network.scaled();
        Ok(Self {
            scaled,
            empty: network.empty_relays() as f64 / network.nodes() as f64,
            spare: scaled.destinations * (1.0 - network.target),
            goal: -libm::log1p(-network.target),
        })
    }

    fn start(&self) -> Start {
        Start { time: 0.0, state: [0.0; 2], first_step: 1e-3, smallest: 1e-3 * self.scaled.sources }
    }

    /// x and y.
    fn shares(&self, [a, b]: Pair) -> Pair {
        [
            -self.scaled.destinations * libm::expm1(-a),
            self.scaled.sources - self.empty * libm::expm1(-b),
        ]
    }

    /// The share of all nodes that may copy to a relay.
    fn givers(&self, [x, y]: Pair) -> f64 {
        x + if self.scaled.relaying.relays_forward() { y } else { self.scaled.sources }
    }

    fn copy(&self, start: Start, event: impl Fn(f64, Pair) -> f64) -> Result<Leg, Halt> {
        let drift = |_, state| {
            let [x, y] = self.shares(state);
            [x + y, self.givers([x, y])]
        };
        Leg::integrate(start, drift, event)
    }

    fn wait(&self, start: Start, event: impl Fn(f64, Pair) -> f64) -> Result<Leg, Halt> {
        Leg::integrate(start, |_, state| [self.shares(state).iter().sum(), 0.0], event)
    }

    /// Λ(φ + Γ). Past the target it goes on falling, so that with Γ = 0 the event still has a slope.
    fn saving(&self, state: Pair) -> f64 {
        let to_go = self.spare * libm::expm1((self.goal - state[0]).max(-1.0));
        self.scaled.saving(to_go, self.shares(state).iter().sum(), self.spare)
    }

    /// Copies until φ = 0, where ΛΓ = `price`.
    fn copy_while_it_pays(&self, price: f64) -> Result<Leg, Halt> {
        self.copy(self.start(), |_, state| self.saving(state) - price)
    }

    /// Copies while `event` is positive and the target is not reached, then waits for the target.
    fn course(&self, event: impl Fn(f64, Pair) -> f64) -> Result<Course, Halt> {
        let copying =
            self.copy(self.start(), |time, state| event(time, state).min(self.goal - state[0]))?;
        self.finish(copying)
    }

    fn finish(&self, copying: Leg) -> Result<Course, Halt> {
        let waiting = self.wait(copying.end(), |_, [a, _]| self.goal - a)?;
        Ok(Course { copying, waiting })
    }

    fn point(&self, (time, state): (f64, Pair)) -> PathPoint {
        let [x, y] = self.shares(state);
        PathPoint { t: time / self.scaled.meeting_rate, x, y }
    }
}

/// ΛΓ, which is all that φ = 0 depends on besides the shares.
fn price(network: &Network) -> f64 {
    let scaled = network.scaled();
    scaled.meeting_rate * scaled.copy_cost
}

/// τ*: the time at which φ reaches 0, or 0 if it starts at or below 0.
pub fn stop_time(network: &Network) -> Result<f64, Halt> {
    let flow = Flow::new(network)?;
    Ok(flow.copy_while_it_pays(price(network))?.duration / flow.scaled.meeting_rate)
}

/// The fluid limit of a threshold, a timer or a copy limit.
pub fn limit(network: &Network, rule: &Rule) -> Result<Limit, Halt> {
    let flow = Flow::new(network)?;
    let (rate, empty) = (flow.scaled.meeting_rate, network.empty_relays());
    let copies = |stop: &Leg| -(empty as f64) * libm::expm1(-stop.end().state[1]);
    let (course, relay_copies, stop_time) = match *rule {
        Rule::Threshold(planned) => {
            let stop = flow.copy_while_it_pays(price(&planned))?;
            let (copies, time) = (copies(&stop), stop.duration / rate);
            (flow.finish(stop)?, copies, Some(time))
        }
        Rule::Until(time) => {
            let running = |now, _| time * rate - now;
            let course = flow.course(running)?;
            let past_target = flow.copy(course.copying.end(), running)?;
            (course, copies(&past_target), Some(time))
        }
        Rule::Limit(most) => {
            let hazard =
                if most < empty { -libm::log1p(-(most as f64) / empty as f64) } else { f64::MAX };
            (flow.course(|_, [_, b]| hazard - b)?, most.min(empty) as f64, None)
        }
        Rule::Custom(_) | Rule::Spray(_) | Rule::Adaptive { .. } => {
            return Err(Halt::Unsupported("this policy has no fluid limit"));
        }
    };
    Ok(Limit { delay: course.waiting.end().time / rate, relay_copies, stop_time })
}

/// The optimal fluid path up to 1.5τ, in `steps` steps each to τ*, to τ and to the end.
pub fn path(network: &Network, steps: usize) -> Result<Path, Halt> {
    let flow = Flow::new(network)?;
    let Course { copying, waiting } = flow.finish(flow.copy_while_it_pays(price(network))?)?;
    let delivery = waiting.end();
    let beyond = flow.wait(delivery, |time, _| 1.5 * delivery.time - time)?;
    let legs = [&copying, &waiting, &beyond].into_iter();
    let mut points: Vec<_> =
        legs.flat_map(|leg| leg.samples(steps)).map(|at| flow.point(at)).collect();
    points.dedup_by(|later, earlier| later.t <= earlier.t);
    let [stop, delivery] = [copying.end(), delivery].map(|end| flow.point((end.time, end.state)));
    Ok(Path { points, stop, delivery })
}

/// τ* as a function of the meeting rate, for nodes that have to estimate it.
pub fn timer_curve(network: &Network) -> Result<TimerCurve, Halt> {
    /// Enough for the curve to be within 0.1% of τ*, away from the cutoff.
    const STEPS: u32 = 128;
    let flow = Flow::new(network)?;
    let (nodes, most) = (network.nodes() as f64, flow.saving([0.0; 2]));
    let scaled_timers = (0..=STEPS).map(|step| {
        let u = f64::from(step) / f64::from(STEPS);
        Ok(flow.copy_while_it_pays(most * (u * u) * (u * u))?.duration / nodes)
    });
    let cutoff = most / flow.scaled.copy_cost / nodes;
    Ok(TimerCurve { cutoff, scaled_timers: scaled_timers.collect::<Result<_, _>>()? })
}
