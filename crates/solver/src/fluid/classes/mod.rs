//! The fluid limit of a network with classes.
//!
//! A copy costs the same whenever it is made, and an earlier one helps every class sooner. So the
//! best control copies to each class at full speed and then stops, and is one stop time for each.

mod costate;
mod flow;
mod stop_times;

pub use costate::costates;
use flow::{Flow, Stop};
use relaylab_model::classes::{ClassNetwork, ClassPath, ClassRule, MAX_CLASSES, PerClass};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Rule};
pub(crate) use stop_times::first_guess;
pub use stop_times::stop_times;

/// What the fluid limit says about a rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClassLimit {
    /// τ: when the target is reached.
    pub delay: f64,
    /// The copies to the relays of each class, once copying has stopped.
    pub relay_copies: PerClass<f64>,
}

/// The fluid limit of timers or of a copy limit.
pub fn limit(network: &ClassNetwork, rule: &Rule) -> Result<ClassLimit, Halt> {
    let flow = Flow::new(network)?;
    let stop = match *rule {
        Rule::Until(time) => flow.timers(&[time; MAX_CLASSES]),
        Rule::ByClass(ClassRule::Until(ref times)) => flow.timers(times),
        Rule::Limit(most) if most >= network.most_copies() => Stop::Never,
        Rule::Limit(most) => Stop::AtCopies(most as f64),
        Rule::ByClass(ClassRule::ByState(_))
        | Rule::Threshold(_)
        | Rule::Custom(_)
        | Rule::Protocol(..)
        | Rule::Adaptive { .. } => return Err(Unsupported::Rule.into()),
    };
    let delivery = flow.course(&stop)?.end;
    let holders = match stop {
        Stop::Never => flow.holders(&[f64::INFINITY; _]),
        Stop::AtTimes(_) | Stop::AtCopies(_) => {
            flow.holders(&flow.follow(delivery, &stop, None)?.end.state)
        }
    };
    let mut relay_copies = [0.0; MAX_CLASSES];
    network.relay_groups().for_each(|(at, group)| relay_copies[group.class] = holders[at]);
    Ok(ClassLimit { delay: delivery.time / flow.time_scale, relay_copies })
}

/// An estimate of a rule's mean delay. It also works for a target of 1, which the fluid limit never
/// reaches.
pub(crate) fn rough_delay(network: &ClassNetwork, rule: &Rule) -> Result<f64, Halt> {
    Ok(limit(&network.within_fluid_reach(), rule)?.delay)
}

/// The path under some timers up to 1.5τ, in `steps` steps between two events.
pub fn path(
    network: &ClassNetwork,
    stop_times: PerClass<f64>,
    steps: usize,
) -> Result<ClassPath, Halt> {
    let flow = Flow::new(network)?;
    let stop = flow.timers(&stop_times);
    let course = flow.course(&stop)?;
    let beyond = flow.follow(course.end, &stop, Some(&|time, _| 1.5 * course.end.time - time))?;
    let samples = course.legs.iter().chain(&beyond.legs).flat_map(|(leg, _)| leg.samples(steps));
    let mut points: Vec<_> =
        samples.map(|(time, hazards)| (time / flow.time_scale, flow.holders(&hazards))).collect();
    points.dedup_by(|later, earlier| later.0 <= earlier.0);
    Ok(ClassPath { points, stop_times, delivery: course.end.time / flow.time_scale })
}
