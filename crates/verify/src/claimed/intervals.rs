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

/// A ratio of two totals, which is nearly normal if enough replicates add to them. It allows for
/// replicates that the sample missed, as a mean does.
pub(super) fn ratio(
    Estimate { value, error }: Estimate,
    reached: &Moments,
    unseen: [f64; 2],
) -> Option<Uncertain> {
    let adding = reached.count() as f64 / (1.0 + reached.variance() / reached.mean().powi(2));
    let error = error.filter(|_| adding >= LEAST_CARRIERS)?;
    Some(Uncertain::new(value, Some(error), move |critical| {
        unseen.map(|unseen| critical * error + critical * critical * unseen / adding)
    }))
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

/// How far below and above its mean the difference of two policies may lie in a replicate that the
/// pairs lack. `unseen` holds the same for each policy alone.
///
/// Two policies that decide alike in most replicates differ there by a hair, if at all. In the rare
/// replicate where they part ways, they differ as two independent draws do, or one of them has a
/// rare event of its own.
pub(super) fn unseen_difference(
    [own, other]: [&Uncertain; 2],
    unseen: [[f64; 2]; 2],
    pairs: &Moments,
) -> [f64; 2] {
    let [own, other] = [own, other].map(|mean| mean.error.unwrap_or(0.0));
    let independent = libm::hypot(own, other) * (pairs.count() as f64).sqrt();
    [0, 1].map(|side| independent.max(unseen[0][side]).max(unseen[1][1 - side]))
}

/// The difference of two means at one point. It comes from the pairs if they tell anything, and else
/// from the two intervals alone.
pub(crate) fn difference(
    [own, other]: [&Uncertain; 2],
    unseen: [[f64; 2]; 2],
    pairs: Option<&Moments>,
) -> Uncertain {
    match pairs
        .filter(|pairs| has_enough_variation(pairs) && own.is_sampled() && other.is_sampled())
    {
        Some(pairs) => Uncertain::mean(pairs, unseen_difference([own, other], unseen, pairs))
            .swayed_as_difference(own, other),
        None => own.minus(other, false),
    }
}
