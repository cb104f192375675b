//! No aim: the delay and the copies of a ladder of timers, from never copying to always.

use relaylab_experiment::Measure;
use relaylab_model::Policy;
use relaylab_model::decimal::rounded;

use crate::choice::Choice;
use crate::evaluator::{Allowance, Evaluator, timer};
use crate::stop::Stop;

/// About how many timers are shown.
const RUNGS: u8 = 8;
/// Together the rungs should take under a second.
const EACH: Allowance = Allowance { exact: 0.03, simulated: 0.02 };

pub(crate) fn choose(evaluator: Evaluator) -> Result<Choice, Stop> {
    let always = evaluator.row(evaluator.request(&Policy::ALWAYS, Allowance::ONCE))?;
    // A copy that is made after the shortest mean delay seldom helps.
    let top = always.value(Measure::Delay).unwrap_or(0.0);
    let mut times: Vec<f64> = if top == 0.0 || evaluator.asked.network().empty_relays() == 0 {
        Vec::new()
    } else if evaluator.on_trace {
        // Delays on a trace span hours and days, so its timers double.
        let round = |time: f64| {
            let (unit, _) = evaluator.asked.units.unit(time);
            unit * rounded(time / unit, 1)
        };
        (0..RUNGS).rev().map(|rung| round(2.0 * top / f64::from(1 << rung))).collect()
    } else {
        let step = rounded(1.25 * top / f64::from(RUNGS), 1);
        (1..=RUNGS).map(|rung| rounded(step * f64::from(rung), 2)).collect()
    };
    times.dedup();
    let policies = [Policy::NEVER].into_iter().chain(times.into_iter().map(timer));
    let requests: Vec<_> = policies.map(|policy| evaluator.request(&policy, EACH)).collect();
    let mut rows = evaluator.rows(&requests)?;
    rows.push(always);
    Ok(Choice { rows, chosen: None, notes: Vec::new() })
}
