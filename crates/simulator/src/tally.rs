//! The sums over a run of replicates, and the answer that they give.

use relaylab_model::job::{Contrast, Samples};
use relaylab_model::moments::Moments;
use relaylab_model::results::Measure;
use relaylab_model::{Answer, Estimate, Method, Request};
use serde::{Deserialize, Serialize};

use crate::Sample;
use crate::blocks::Merge;
use crate::histogram::Histogram;

/// With fewer replicates beyond a quantile than ten, up to rounding, their spacing says little about
/// its error.
const LEAST_BEYOND: f64 = 9.999;

/// Everything that is kept of some replicates. Sums that nobody asked for stay empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    samples: Samples,
    delays: Histogram,
}

impl Tally {
    /// The sums of a block. `paired` holds the paired policy's samples, or nothing.
    pub(crate) fn of(request: &Request, block: &[Sample], paired: &[Sample]) -> Self {
        let (network, deadline) = (&request.scenario.network, request.scenario.deadline);
        let share = |holds: bool| f64::from(u8::from(holds));
        let value = |measure, sample: &Sample| match measure {
            Measure::Delay => sample.delay,
            Measure::RelayCopies => sample.relay_copies as f64,
            Measure::Cost => network.cost(sample.delay, sample.relay_copies as f64),
            Measure::OnTime => share(!sample.missed && Some(sample.delay) <= deadline),
            Measure::Delivered => sample.served as f64 / network.destinations as f64,
            Measure::Reached => share(!sample.missed),
            _ => f64::NAN,
        };
        let mean = |measure, is_wanted: bool| {
            let wanted = if is_wanted { block } else { &[] };
            Moments::of(wanted.iter().map(|sample| value(measure, sample)))
        };
        let Contrast { measure, factor } = request.contrast;
        let pairs = block.iter().zip(paired);
        let samples = Samples {
            delay: mean(Measure::Delay, true),
            relay_copies: mean(Measure::RelayCopies, true),
            cost: mean(Measure::Cost, true),
            on_time: mean(Measure::OnTime, deadline.is_some()),
            delivered: mean(Measure::Delivered, deadline.is_some()),
            reached: mean(Measure::Reached, request.method == Method::Replay),
            contrast: Moments::of(
                pairs.map(|(own, other)| value(measure, own) - factor * value(measure, other)),
            ),
        };
        let delays = if request.quantiles.is_empty() { &[] } else { block };
        Self { samples, delays: Histogram::of(delays.iter().map(|sample| sample.delay)) }
    }

    /// The estimates, with standard errors if there was more than one replicate.
    pub fn answer(&self, levels: &[f64]) -> Answer {
        let count = self.samples.delay.count();
        let estimate = |value, error| Estimate { value, error: (count > 1).then_some(error) };
        let mut answer = Answer { samples: Some(Box::new(self.samples)), ..Answer::default() };
        for (measure, moments) in self.samples.means() {
            if moments.count() > 0 {
                answer.push(measure, estimate(moments.mean(), moments.standard_error()));
            }
        }
        if count > 1 {
            answer.push(Measure::DelaySd, self.samples.delay.variance().sqrt());
        }
        for &level in levels {
            // The share of replicates below the true quantile is binomial. Two of its standard
            // deviations on each side span four standard errors of the quantile.
            let reach = 2.0 * (level * (1.0 - level) / count as f64).sqrt();
            let [low, value, high] =
                [level - reach, level, level + reach].map(|level| self.delays.quantile(level));
            let is_covered = count as f64 * level.min(1.0 - level) >= LEAST_BEYOND;
            let measure = Measure::quantile(level);
            answer
                .push(measure, Estimate { value, error: is_covered.then_some((high - low) / 4.0) });
            if !is_covered && count > 1 {
                answer.note = Some(format!(
                    "`{measure}` is rough and has no standard error, since fewer than ten replicates lie beyond it"
                ));
            }
        }
        answer
    }
}

impl Merge for Tally {
    fn merge(self, later: Self) -> Self {
        let (first, second) = (self.samples, later.samples);
        Self {
            samples: Samples {
                delay: first.delay.merge(second.delay),
                relay_copies: first.relay_copies.merge(second.relay_copies),
                cost: first.cost.merge(second.cost),
                on_time: first.on_time.merge(second.on_time),
                delivered: first.delivered.merge(second.delivered),
                reached: first.reached.merge(second.reached),
                contrast: first.contrast.merge(second.contrast),
            },
            delays: self.delays.merge(later.delays),
        }
    }
}
