//! The limit of large networks: the paper's ODE, with τ* and τ as its events.
//!
//! Time is scaled to Λt, so that one tolerance suits every λ. The variables are the two hazards
//! a = −ln(1 − x/X) and b = −ln((Y − y)/(Y − Y0)). Then a′ = x + y, and b′ = x + y under epidemic
//! relaying or x + Y0 under two-hop. These keep their digits when a share is tiny or α is near 1.

pub mod classes;
mod costate;
mod flow;
mod leg;

pub use costate::costates;
use flow::{Course, Flow, price};
use leg::Leg;
use relaylab_model::path::Path;
use relaylab_model::rule::TimerCurve;
use relaylab_model::watch::Unsupported;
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
        Rule::Custom(_) | Rule::Protocol(..) | Rule::Adaptive { .. } | Rule::ByClass(_) => {
            return Err(Unsupported::Rule.into());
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
        Ok::<_, Halt>(flow.copy_while_it_pays(most * (u * u) * (u * u))?.duration / nodes)
    });
    let cutoff = most / flow.scaled.copy_cost / nodes;
    Ok(TimerCurve { cutoff, scaled_timers: scaled_timers.collect::<Result<_, _>>()? })
}
