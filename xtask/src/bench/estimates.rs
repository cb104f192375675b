//! Sets the engine's expected seconds beside the real ones, on random jobs.
//!
//! Each random shape is grown until it takes about a time that is drawn for it. Only the clock
//! picks the size, so a job cannot be left out because its estimate is wrong.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::shapes::{FAMILIES, Shape};
use super::timing::{Stopwatch, Timing};
use crate::error::Result;

/// The seed of the jobs that the targets are judged on.
pub(crate) const SEED: u32 = 1;

const JOBS: usize = 200;
const SECONDS: RangeInclusive<f64> = 0.2..=10.0;

/// At least this share of the jobs must be within this factor.
const MOST: f64 = 0.95;
const CLOSE: f64 = 3.0;
/// The seconds that the pilots of one job may take.
const LONGEST_PILOT: f64 = 1.0;

const SIZES: RangeInclusive<f64> = 16.0..=1e12;

/// How a limit words a refusal that rests on an estimate.
const REFUSED_AS_SLOW: &str = "would ";

/// The spec of a shape at the size at which it takes about `aim` seconds, with its timing. Some
/// shapes are quick at every size that is allowed, and have none.
fn grow(
    stopwatch: &mut Stopwatch,
    spec_at: impl Fn(f64) -> String,
    aim: f64,
) -> Option<(String, Timing)> {
    /// Up to this much of a time may be the setting up, which says nothing of its growth.
    const NOISE: f64 = 0.004;
    let (mut size, mut too_large) = (*SIZES.start(), *SIZES.end());
    let (mut before, mut best) = (None::<[f64; 2]>, None);
    loop {
        let spec = spec_at(size);
        match (stopwatch.time(&spec, *SECONDS.end()), before) {
            (Ok(timing), _) if timing.real <= *SECONDS.end() => {
                let seconds = timing.real.max(NOISE);
                if SECONDS.contains(&seconds) {
                    best = Some((spec, timing));
                    if seconds >= aim / 1.5 {
                        return best;
                    }
                }
                // The time grows as some power of the size, which the last two sizes give.
                let power = before
                    .filter(|&[_, time]| time > NOISE)
                    .map_or(4.0, |[at, time]| libm::log(seconds / time) / libm::log(size / at));
                before = Some([size, seconds]);
                size *= libm::pow(aim / seconds, 1.0 / power.clamp(0.5, 6.0)).clamp(1.1, 8.0);
            }
            // A job that is refused as too slow just above a quick one counts as a miss.
            (Err(cause), Some([at, real]))
                if cause.contains(REFUSED_AS_SLOW) && size < 1.3 * at =>
            {
                return Some((spec, Timing { expected: f64::INFINITY, real, pilot: 0.0 }));
            }
            _ => too_large = size,
        }
        let [quick, _] = before?;
        if too_large < 1.15 * quick {
            return best;
        } else if size >= too_large {
            size = (quick * too_large).sqrt();
        }
    }
}

/// Returns whether both targets held.
pub(crate) fn run(seed: u32) -> Result<bool> {
    let traces = std::env::var_os("RELAYLAB_TRACES");
    if traces.is_none() {
        println!("Replays of traces are left out: RELAYLAB_TRACES names no folder of them.");
    }
    let families = FAMILIES.iter().filter(|(_, needs_traces, _)| !needs_traces || traces.is_some());
    let mut stopwatch = Stopwatch::new(traces.clone().unwrap_or_default().into());
    let mut ratios = BTreeMap::<&str, Vec<f64>>::new();
    let mut longest_pilot = 0.0f64;
    let mut shapes = u64::from(seed) << 32..;
    for (index, (name, _, write)) in families.cycle().take(JOBS).enumerate() {
        // The golden ratio spreads the aims evenly over the logarithm of the seconds.
        let place = (index as f64 * 0.618_034).fract();
        let aim = SECONDS.start() * libm::pow(0.7 * SECONDS.end() / SECONDS.start(), place);
        let mut tries = shapes.by_ref().take(100);
        let (spec, Timing { expected, real, pilot }) = tries
            .find_map(|shape| grow(&mut stopwatch, |size| write(&mut Shape::new(shape, size)), aim))
            .ok_or_else(|| format!("no shape of the family `{name}` takes long enough"))?;
        let ratio = expected / real;
        longest_pilot = longest_pilot.max(pilot);
        if !(1.0 / CLOSE..=CLOSE).contains(&ratio) || pilot > LONGEST_PILOT {
            println!(
                "\nA pilot of {pilot:.3} s expected {expected:.3} s, and this took {real:.3} s:"
            );
            println!("{spec}");
        }
        ratios.entry(name).or_default().push(ratio);
    }

    println!("\nExpected over real time: the least, the median and the greatest.");
    for (name, ratios) in &mut ratios {
        ratios.sort_by(f64::total_cmp);
        let [least, median, most] = [0, ratios.len() / 2, ratios.len() - 1].map(|at| ratios[at]);
        println!("{name:<20} {:>3} jobs  {least:.2}  {median:.2}  {most:.2}", ratios.len());
    }
    let within = |ratio: &&f64| (1.0 / CLOSE..=CLOSE).contains(*ratio);
    let count = ratios.values().flatten().filter(within).count();
    let scores = [
        (
            format!("expected time, within {CLOSE} ×"),
            format!("{count} of {JOBS} jobs"),
            format!("{}%", 100.0 * MOST),
            count as f64 >= MOST * JOBS as f64,
        ),
        (
            "the longest pilot".to_owned(),
            format!("{longest_pilot:.2} s"),
            format!("at most {LONGEST_PILOT} s"),
            longest_pilot <= LONGEST_PILOT,
        ),
    ];
    for (name, measured, target, holds) in &scores {
        println!(
            "{name:<40} {measured:<36} {target:<20} {}",
            if *holds { "holds" } else { "MISSED" }
        );
    }
    Ok(scores.iter().all(|score| score.3))
}
