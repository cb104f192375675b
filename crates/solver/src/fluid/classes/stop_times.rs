//! The stop time of each class that gives the least fluid cost.

use relaylab_model::classes::{ClassNetwork, MAX_CLASSES, PerClass};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Watch};

use super::flow::{Flow, Stop};
use crate::brent;
use crate::stop_search::{Search, Slopes};

/// The relative accuracy to which the stop times are found.
const TOLERANCE: f64 = 1e-10;
/// The search has failed if a stop time is further from the zero of its co-state than this share of
/// the cost.
const UNSETTLED: f64 = 1e-7;
/// The search also starts from copying to one class alone, for this many classes. They are those
/// that give the shortest delay on their own.
const STARTS_ALONE: usize = 3;

/// The steps of work for each group, in integrating the equations forwards and backwards once.
const STEPS_PER_GROUP: u64 = 60_000;

/// The stop times of least fluid cost. A class with no relay to copy to gets the time 0.
pub fn stop_times(network: &ClassNetwork, watch: Watch) -> Result<PerClass<f64>, Halt> {
    let flow = Flow::new(network)?;
    let by_class = |times: &[f64]| {
        let mut by_class = [0.0; MAX_CLASSES];
        network.relay_groups().zip(times).for_each(|((_, it), &time)| by_class[it.class] = time);
        by_class
    };
    // The cost rises with a stop time just if that lies after the moment at which its co-state
    // turns positive. So the time's distance past that moment serves as its slope.
    let evaluate = |times: &[f64]| {
        watch.step(STEPS_PER_GROUP * network.groups().len() as u64)?;
        let course = flow.course(&Stop::AtTimes(by_class(times)))?;
        let (backwards, delay) = (flow.backwards(&course)?, course.end.time);
        let past_zero = |((at, _), &time): ((usize, _), &f64)| {
            let (costate, stop) =
                (|time| backwards.before_target(delay - time)[at], time.min(delay));
            time - match (costate(0.0) < 0.0, costate(stop) < 0.0) {
                (_, true) => brent::root(costate, stop, delay),
                (true, false) => brent::root(costate, 0.0, stop),
                (false, false) => 0.0,
            }
        };
        let slopes = network.relay_groups().zip(times).map(past_zero).collect();
        Ok(Slopes { cost: delay + flow.price() * flow.copies(&course.end.state), slopes })
    };
    let flooding = flow.course(&Stop::Never)?.end.time;
    let mut starts = Search::corners(network.relay_groups().count(), flooding);
    // Where the target can be met in one class or in another, each way may have a minimum of its own.
    let is_choice = network.groups().iter().filter(|group| !group.is_relays).count() > 1;
    let delay = |times: &[f64]| flow.course(&Stop::AtTimes(by_class(times))).map(|it| it.end.time);
    let alone = starts.drain(2..).filter(|_| is_choice).map(|times| Ok((delay(&times)?, times)));
    let mut alone = alone.collect::<Result<Vec<_>, Halt>>()?;
    alone.sort_by(|a, b| a.0.total_cmp(&b.0));
    starts.extend(alone.into_iter().take(STARTS_ALONE).map(|(_, times)| times));
    let best = Search {
        scale: flooding,
        tolerance: TOLERANCE,
        least_gain: 0.0,
        slopes_are_times: true,
        jumps: Vec::new(),
    }
    .least(evaluate, starts)?;
    if best.residual() > UNSETTLED * best.found.cost {
        return Err(Unsupported::UnsettledStopTimes.into());
    }
    Ok(by_class(&best.times).map(|time| time / flow.time_scale))
}

/// The stop times from which a search for the exact ones starts. With `is_shared`, all classes have
/// the same time.
pub(crate) fn first_guess(
    network: &ClassNetwork,
    is_shared: bool,
    watch: Watch,
) -> Result<PerClass<f64>, Halt> {
    /// The number of steps between the shared times that are tried, which are evenly spaced in
    /// their square root.
    const STEPS: u32 = 64;
    let network = network.within_fluid_reach();
    let times = stop_times(&network, watch)?;
    if !is_shared {
        return Ok(times);
    }
    let (flow, longest) = (Flow::new(&network)?, times.into_iter().fold(0.0, f64::max));
    let mut best = (f64::INFINITY, times);
    for step in 0..=STEPS {
        let times = [longest * f64::from(step * step) / f64::from(STEPS * STEPS); MAX_CLASSES];
        let end = flow.course(&flow.timers(&times))?.end;
        let cost = end.time + flow.price() * flow.copies(&end.state);
        best = if cost < best.0 { (cost, times) } else { best };
    }
    Ok(best.1)
}
