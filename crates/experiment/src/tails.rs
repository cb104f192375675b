//! When a delay's tail is too heavy for its standard error to be trusted.
//!
//! A sample that has missed the tail looks tame: its mean is too low, and so is its standard error.
//! So the two tails that the model is known to have, that of `rate_spread` and that of a timer which
//! runs out before anybody is met, are judged from the network. Any other shows only when a few
//! replicates stand far from the rest.

use relaylab_model::Method;
use relaylab_model::classes::{ClassNetwork, MAX_CLASSES};
use relaylab_model::moments::Moments;
use relaylab_model::quantities::Mean;

use crate::column::Measure;
use crate::job::{Answer, Request};

/// The mean of a law of skewness γ is nearly normal from this many times γ² replicates on (Cochran,
/// 1977). For an exponential delay that is 100.
const REPLICATES_PER_SQUARED_SKEWNESS: f64 = 25.0;

/// A law is heavy-tailed from this skewness or this kurtosis on. The exponential law has 2 and 9.
const HEAVY_SKEWNESS: f64 = 3.0;
const HEAVY_KURTOSIS: f64 = 25.0;

/// A standard error is trusted only if at least this many replicates contribute to the variance. A
/// sample of n with kurtosis κ has about n/κ of them.
pub const LEAST_CARRIERS: f64 = 20.0;

impl Request {
    /// An overestimate of the delay's skewness under `rate_spread`.
    ///
    /// The delay is long when all the sources are quiet, or more destinations are than the target can
    /// spare. The liveliest of k log-normal activities has a lower tail like one with 1/k of their
    /// log-variance. So this takes an exponential delay times such a factor for each of the two groups.
    fn spread_skewness(&self) -> f64 {
        let (network, spread) = (&self.scenario.network, self.scenario.rate_spread());
        let groups = [network.sources, network.destinations - network.needed() + 1];
        let share: f64 = groups.iter().map(|&nodes| 1.0 / nodes as f64).sum();
        let w = libm::pow(1.0 + spread * spread, share);
        (6.0 * w * w * w - 6.0 * w + 2.0) / libm::pow(2.0 * w - 1.0, 1.5)
    }

    /// The chance that a timer runs out before the sources meet anybody, and the mean delay then.
    fn late_start(&self, stop_time: f64) -> (f64, f64) {
        let network = &self.scenario.network;
        let pairs = network.sources as f64 * (network.nodes() - network.sources) as f64;
        let chance = libm::exp(-network.meeting_rate * pairs * stop_time);
        let alone = network.remaining(network.start()).mean() / network.meeting_rate;
        (chance, stop_time + alone)
    }

    /// [`Self::late_start`] for a network with classes. The answer holds the stop time of each
    /// class.
    fn late_start_of_classes(network: &ClassNetwork, answer: &Answer) -> Option<(f64, f64)> {
        let mut stops = [0.0; MAX_CLASSES];
        for (at, measure) in Measure::by_class(Measure::ClassStopTime, network.classes()) {
            stops[at] = answer.get(measure)?.value;
        }
        let (totals, last) = (network.totals(), stops.into_iter().fold(0.0, f64::max));
        let (mut meetings, mut serving) = (0.0, 0.0);
        for group in network.groups() {
            let rate = totals.meeting_rate * group.size as f64 * group.from_sources;
            meetings += rate * if group.is_relays { stops[group.class] } else { last };
            serving += if group.is_relays { 0.0 } else { rate };
        }
        // As if every pair met as often as a source and a destination do on average.
        let rate = serving / (totals.sources as f64 * totals.destinations as f64);
        Some((libm::exp(-meetings), last + totals.remaining(totals.start()).mean() / rate))
    }

    /// The chance that the timer runs out before the first meeting. It is returned only if that is
    /// rare and yet matters: the long delay that follows is a large part of the variance, and moves
    /// the mean by more than a tenth of its standard error.
    fn chance_of_a_late_start(&self, answer: &Answer, delay: &Moments) -> Option<f64> {
        let (chance, late) = match self.scenario.class_network() {
            Some(network) => Self::late_start_of_classes(&network, answer)?,
            None => self.late_start(answer.get(Measure::StopTime)?.value),
        };
        let excess = late - delay.mean();
        let is_rare = chance < 1.0 / HEAVY_KURTOSIS;
        let matters = chance * excess * excess > delay.variance() / 4.0
            && chance * excess > delay.standard_error() / 10.0;
        (is_rare && matters).then_some(chance)
    }

    /// If the standard errors of an answer's delay and cost cannot be trusted: about how many
    /// replicates they need.
    pub fn replicates_for_tail(&self, answer: &Answer) -> Option<f64> {
        let samples = answer.samples.as_deref()?;
        let (delay, reached) = (&samples[Mean::Delay], &samples[Mean::Reached]);
        // A capped delay has no tail. Where the horizon has cut an uncapped one short, the means are
        // marked as bounds instead.
        let is_capped =
            self.scenario.caps_delay() && self.scenario.longest_delay(self.method).is_some();
        if is_capped || (reached.count() > 0 && reached.mean() < 1.0) {
            return None;
        }
        let mut needs =
            vec![(delay.kurtosis() > HEAVY_KURTOSIS).then(|| LEAST_CARRIERS * delay.kurtosis())];
        if self.method == Method::Simulate {
            let skewness = self.spread_skewness();
            needs.push(
                (skewness > HEAVY_SKEWNESS)
                    .then_some(REPLICATES_PER_SQUARED_SKEWNESS * skewness * skewness),
            );
            let late = self.chance_of_a_late_start(answer, delay);
            needs.push(late.map(|chance| LEAST_CARRIERS / chance));
        }
        let needed = needs.into_iter().flatten().reduce(f64::max)?;
        (delay.count() > 1 && needed > delay.count() as f64).then_some(needed)
    }
}
