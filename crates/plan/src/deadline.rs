//! The aim `--deadline`: the shortest timer that is on time often enough.
//!
//! A longer timer only adds holders, so the chance of being on time rises with it, up to that of
//! always copying. Where that chance is exact, a search for its root finds the timer. Where it is
//! sampled, the engine's tuner does.

use relaylab_engine::expected_seconds;
use relaylab_experiment::{Column, Measure, Request, Sampling};
use relaylab_model::{Method, Policy, PolicyKind};

use crate::choice::Choice;
use crate::evaluator::{Allowance, Evaluator, timer};
use crate::row::{PlanRow, surplus};
use crate::stop::Stop;

/// A search takes about a dozen answers, which together should take under a second.
const EACH: Allowance = Allowance { exact: 0.06, simulated: 0.02 };
/// On the model, the least copy limit is sought too if each answer takes at most this long.
const BASELINE_SECONDS: f64 = 0.01;

/// The relative width at which a search ends, which is below the printed digits.
const PRECISE: f64 = 1e-7;
/// Below this share of its range a search's width shrinks no further, or a least value next to 0
/// would never be reached.
const NEAR_ZERO: f64 = 0.05;

pub(crate) fn choose(
    evaluator: Evaluator,
    deadline: f64,
    confidence: f64,
    with_baselines: bool,
) -> Result<Choice, Stop> {
    // One method for all, or a timer could pass by one and fail by another.
    let template = evaluator.request(&timer(deadline), EACH);
    let run = |policy| evaluator.row(Request { policy, ..template.clone() });
    let margin = |row: &PlanRow| deadline_margin(row, deadline, confidence);
    let always = run(Policy::ALWAYS)?;
    // The least value of a kind of policy that meets the aim, if any does.
    let least = |kind: PolicyKind, most: f64| {
        if template.method.samples() {
            let sampling = Sampling { min_on_time: Some(confidence), ..template.sampling };
            let tuned = evaluator.row(Request {
                policy: Policy::best(kind),
                sampling,
                ..template.clone()
            })?;
            return Ok(tuned.cells().get(Column::PolicyValue).number());
        }
        let search = Search { most, is_count: kind == PolicyKind::CopyLimit };
        let meets = |value| Ok(margin(&run(Policy::given(kind, value))?));
        (margin(&always) >= 0.0).then(|| search.least(margin(&always), meets)).transpose()
    };
    let (mut rows, mut notes, mut chosen) = (Vec::new(), Vec::new(), None);
    if template.method == Method::Fluid {
        notes.push(
            "This network is too large for anything but the fluid limit, in which the delay has no \
             spread. So the timer brings the mean delay to the deadline, whatever the confidence: \
             leave a margin."
                .to_owned(),
        );
    }
    if let Some(time) = least(PolicyKind::FixedTimer, deadline)? {
        rows.push(run(timer(time))?);
        chosen = Some(0);
        let most = evaluator.asked.network().empty_relays() as f64;
        if with_baselines
            && (evaluator.on_trace || expected_seconds(&template) <= BASELINE_SECONDS)
            && let Some(count) = least(PolicyKind::CopyLimit, most)?
        {
            rows.push(run(Policy::given(PolicyKind::CopyLimit, count))?);
        }
    }
    rows.extend([run(Policy::NEVER)?, always]);
    Ok(Choice { rows, chosen, notes })
}

/// By how much a row meets a deadline, which is negative if it misses it. This compares the chance
/// of being on time with the confidence. The fluid limit has no such chance, so there its one delay
/// is compared with the deadline.
pub(crate) fn deadline_margin(row: &PlanRow, deadline: f64, confidence: f64) -> f64 {
    match row.value(Measure::OnTime) {
        Some(on_time) => surplus(on_time, confidence),
        None => deadline - row.value(Measure::Delay).unwrap_or(f64::INFINITY),
    }
}

/// Looks for the least value from 0 to `most` at which a rising function is not negative.
struct Search {
    most: f64,
    is_count: bool,
}

impl Search {
    /// Regula falsi in its Illinois form, with a bisection after each step that gained little.
    fn least(&self, at_most: f64, f: impl Fn(f64) -> Result<f64, Stop>) -> Result<f64, Stop> {
        let mut ends = [(0.0, f(0.0)?), (self.most, at_most)];
        if ends[0].1 >= 0.0 {
            return Ok(0.0);
        }
        let (mut last_moved, mut repeats) = (0, 2);
        loop {
            let [(low, below), (high, above)] = ends;
            let room = if self.is_count { 1.0 } else { PRECISE * high.max(NEAR_ZERO * self.most) };
            if high - low <= room {
                break;
            }
            let share = if repeats >= 2 { 0.5 } else { below / (below - above) };
            let guess = (low + share * (high - low)).max(low + room / 2.0).min(high - room / 2.0);
            let guess = if self.is_count { guess.round().min(high - 1.0) } else { guess };
            let found = f(guess)?;
            let moved = usize::from(found >= 0.0);
            repeats = if moved == last_moved { repeats + 1 } else { 0 };
            (ends[moved], last_moved) = ((guess, found), moved);
            if repeats > 0 {
                ends[1 - moved].1 /= 2.0;
            }
        }
        Ok(ends[1].0)
    }
}
