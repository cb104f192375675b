//! The intervals of a sample's mean and spread, and of the difference of two means.

use relaylab_experiment::tails::LEAST_CARRIERS;
use relaylab_model::Estimate;
use relaylab_model::moments::Moments;

use crate::statistics::log_variance_ratio;
use crate::uncertain::Uncertain;

/// Whether enough replicates differ from the rest for a sample's standard error to mean anything.
pub(super) fn has_enough_variation(moments: &Moments) -> bool {
    moments.carriers() >= LEAST_CARRIERS
}

/// A mean with its interval. A quantity with `limits` counts events, each of the size `unit`, so
/// the interval allows for events that the sample missed. If few replicates vary, such an event may
/// span the whole of the limits.
pub(super) fn mean(moments: &Moments, limits: Option<[f64; 2]>, unit: f64) -> Uncertain {
    let Some([least, most]) = limits else { return Uncertain::mean(moments, 0.0) };
    let event = if has_enough_variation(moments) || most.is_infinite() {
        1.0
    } else {
        (most - least).max(1.0)
    };
    Uncertain::mean(moments, event * unit).confined([least, most])
}

/// A ratio of two totals, which is nearly normal if enough replicates add to them.
pub(super) fn ratio(Estimate { value, error }: Estimate, reached: &Moments) -> Option<Uncertain> {
    let adding = reached.count() as f64 / (1.0 + reached.variance() / reached.mean().powi(2));
    let error = error.filter(|_| adding >= LEAST_CARRIERS)?;
    Some(Uncertain::new(value, Some(error), move |critical| [critical * error; 2]))
}

/// A sample's standard deviation, whose logarithm is nearly normal.
pub(super) fn spread(delays: &Moments) -> Uncertain {
    let value = delays.variance().sqrt();
    let share =
        if value > 0.0 { log_variance_ratio(delays, value).error / 2.0 } else { f64::INFINITY };
    Uncertain::new(value, Some(value * share).filter(|error| error.is_finite()), move |critical| {
        match value > 0.0 {
            true => [-critical, critical].map(|z| value * libm::expm1(z * share).abs()),
            false => [0.0, f64::INFINITY],
        }
    })
}

/// The size of a difference between two policies that the pairs may not have shown.
///
/// Two policies that decide alike in most replicates differ there by a hair, if at all. In the rare
/// replicate where they part ways, they differ as two independent draws do.
pub(super) fn unseen_difference([own, other]: [&Uncertain; 2], pairs: &Moments) -> f64 {
    let [own, other] = [own, other].map(|mean| mean.error.unwrap_or(0.0));
    libm::hypot(own, other) * (pairs.count() as f64).sqrt()
}

/// The difference of two means at one point. It comes from the pairs if they tell anything, and else
/// from the two intervals alone. `least_event` is the least size of an event that is counted.
pub(crate) fn difference(
    own: &Uncertain,
    other: &Uncertain,
    pairs: Option<&Moments>,
    least_event: f64,
) -> Uncertain {
    match pairs.filter(|pairs| has_enough_variation(pairs) && !own.is_exact() && !other.is_exact())
    {
        Some(pairs) => {
            Uncertain::mean(pairs, unseen_difference([own, other], pairs).max(least_event))
        }
        None => own.minus(other, false),
    }
}
