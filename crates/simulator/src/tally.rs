//! The sums over a run of replicates, and the answer that they give.

use relaylab_model::job::Samples;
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
    on_time: Moments,
    delivered: Moments,
    reached: Moments,
    delays: Histogram,
}

impl Tally {
    /// The sums of a block. `paired` holds the paired policy's samples, or nothing.
    pub(crate) fn of(request: &Request, block: &[Sample], paired: &[Sample]) -> Self {
        let network = &request.scenario.network;
        let cost = |sample: &Sample| network.cost(sample.delay, sample.relay_copies as f64);
        let share = |holds: bool| f64::from(u8::from(holds));
        let each = || block.iter();
        let samples = Samples {
            delay: Moments::of(each().map(|sample| sample.delay)),
            relay_copies: Moments::of(each().map(|sample| sample.relay_copies as f64)),
            cost: Moments::of(each().map(cost)),
            excess: Moments::of(
                each().zip(paired).map(|(sample, other)| cost(sample) - cost(other)),
            ),
        };
        let mut tally = Self { samples, ..Self::default() };
        if let Some(deadline) = request.scenario.deadline {
            tally.on_time =
                Moments::of(each().map(|sample| share(!sample.missed && sample.delay <= deadline)));
            tally.delivered = Moments::of(
                each().map(|sample| sample.served as f64 / network.destinations as f64),
            );
        }
        if request.method == Method::Replay {
            tally.reached = Moments::of(each().map(|sample| share(!sample.missed)));
        }
        if !request.quantiles.is_empty() {
            tally.delays = Histogram::of(each().map(|sample| sample.delay));
        }
        tally
    }

    /// The estimates, with standard errors if there was more than one replicate.
    pub fn answer(&self, levels: &[f64]) -> Answer {
        let count = self.samples.delay.count();
        let estimate = |value, error| Estimate { value, error: (count > 1).then_some(error) };
        let mut answer = Answer { samples: Some(Box::new(self.samples)), ..Answer::default() };
        for (measure, moments) in [
            (Measure::Delay, &self.samples.delay),
            (Measure::RelayCopies, &self.samples.relay_copies),
            (Measure::Cost, &self.samples.cost),
            (Measure::OnTime, &self.on_time),
            (Measure::Delivered, &self.delivered),
            (Measure::Reached, &self.reached),
        ] {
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
                excess: first.excess.merge(second.excess),
            },
            on_time: self.on_time.merge(later.on_time),
            delivered: self.delivered.merge(later.delivered),
            reached: self.reached.merge(later.reached),
            delays: self.delays.merge(later.delays),
        }
    }
}
