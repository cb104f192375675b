//! The best policy that real nodes can follow: the timer, spray, or a timer with a hop limit.
//!
//! These need only what a packet's header can carry.

use relaylab_experiment::own_rules::WrittenRule;
use relaylab_experiment::results::ACCURACY;
use relaylab_experiment::{Column, Measure, Request};
use relaylab_model::network::MAGNITUDES;
use relaylab_model::own_rule::Setting;
use relaylab_model::{Estimate, Policy, PolicyKind};

use crate::choice::Choice;
use crate::evaluator::Evaluator;
use crate::row::{PlanRow, gives_up};
use crate::stop::Stop;

/// The greatest hop limit that is tried. Few copies travel farther.
const MOST_HOPS: f64 = 4.0;
/// The standard errors from which a gain is beyond the noise. The better of two policies that gain
/// nothing gets there about 3 times in 1,000.
const NOISE: f64 = 3.0;

/// The rule that copies up to some hops and some age, both of least cost. A hop limit alone would
/// never stop the sources, and so would reach every relay in the end.
pub(crate) fn hop_limit(longest: f64) -> Result<Policy, Stop> {
    limited(Setting::Best([1.0, MOST_HOPS]), Setting::Best([0.0, longest]))
}

fn limited(hops: Setting, age: Setting) -> Result<Policy, Stop> {
    let rule = WrittenRule {
        copy_if: Some("hops < max_hops and t <= max_age".into()),
        parameters: vec![("max_hops".into(), vec![hops]), ("max_age".into(), vec![age])],
        sees_target: None,
        ..WrittenRule::new("hop-limit")
    };
    Ok(rule.policies()?.remove(0))
}

/// The hops and the age of a row of [`hop_limit`].
pub(crate) fn hops_and_age(row: &PlanRow) -> Option<[f64; 2]> {
    let mut values =
        Column::parameters_of(&row.request.policy).map(|it| row.cells().get(it).number());
    Some([values.next()??, values.next()??])
}

/// How the other policies that real nodes can follow stand against the timer.
pub(crate) struct Practical {
    timer: PlanRow,
    /// The policy that saves the most against the timer, if any does, with the share of the timer's
    /// cost that it saves.
    pub(crate) rival: Option<(PlanRow, Estimate)>,
    /// The names of all that were tuned.
    pub(crate) tried: Vec<String>,
}

impl Practical {
    /// Compares the rivals with the timer. It returns `None` if no timer was chosen or no rival was
    /// tuned.
    pub(crate) fn of(choice: &Choice, evaluator: Evaluator) -> Result<Option<Self>, Stop> {
        let is_rival = |row: &&PlanRow| {
            matches!(row.request.policy.kind(), PolicyKind::Spray | PolicyKind::OwnRule)
        };
        let rivals = choice.rows.iter().filter(is_rival);
        let tried: Vec<String> =
            rivals.clone().map(|row| row.request.policy.name().into()).collect();
        let Some(timer) = choice.chosen().filter(|_| !tried.is_empty()) else { return Ok(None) };
        // On the model the timer is written as a rule that follows single nodes. It then runs in
        // the same simulator as its rivals, and sees the same meetings.
        let paired = if evaluator.on_trace {
            choice.policy()
        } else {
            let endless = *MAGNITUDES.end();
            limited(
                Setting::Given(endless),
                Setting::Given(choice.stop_time().unwrap_or(endless).min(endless)),
            )?
        };
        let (cost, mut rival) =
            (timer.value(Measure::Cost).unwrap_or(f64::NAN), None::<(PlanRow, Estimate)>);
        for row in rivals.filter(|row| row.value(Measure::Cost).is_some() && !gives_up(row)) {
            let both = evaluator
                .row(Request { paired_with: Some(paired.clone()), ..row.request.clone() })?;
            let Some(excess) = both.paired_difference() else { continue };
            let error = excess.error.map(|error| error / cost);
            let gain = Estimate { value: -excess.value / cost, error };
            if gain.value > rival.as_ref().map_or(ACCURACY, |(_, best)| best.value) {
                rival = Some((row.clone(), gain));
            }
        }
        Ok(Some(Self { timer: timer.clone(), rival, tried }))
    }

    /// Whether a rival gains more than chance would give. One replay cannot tell.
    pub(crate) fn is_beyond_noise(&self) -> Option<bool> {
        let Some((row, gain)) = &self.rival else { return Some(false) };
        exceeds_noise(*gain, row.request.sampling.replicates)
    }

    /// The best policy. It is the timer unless a rival gains more than the noise.
    pub(crate) fn best(&self) -> &PlanRow {
        let rival = self.rival.as_ref().filter(|_| self.is_beyond_noise() != Some(false));
        rival.map_or(&self.timer, |(row, _)| row)
    }
}

/// Whether a gain that was measured on this many replicates is more than chance would give. Without
/// a standard error that cannot be told.
pub(crate) fn exceeds_noise(gain: Estimate, replicates: u64) -> Option<bool> {
    // Few replicates give a rough standard error, so they must clear a higher bar.
    let freedom = (replicates - 1) as f64;
    Some(gain.value > NOISE * (1.0 + NOISE * NOISE / freedom) * gain.error?)
}
