//! How many nodes of a group hold the packet on a path that is lucky, typical or unlucky.

/// How far a path lies in a tail. A path with a luck of ±L is among the earliest or the latest
/// share e⁻ᴸ of all paths, and 0 is a typical one.
pub type Luck = f64;

/// The luck at the edges of a solver's window, which keeps the states with a chance of about 1e-18.
pub(crate) const EDGE: Luck = 41.0;

/// The luck of the earliest path in a window. An early path has its luck anew at each step of its
/// growth, so it needs less of it to stay at the edge.
pub(crate) const EARLIEST: Luck = EDGE / 2.0;

/// A quantile of the holders among `size` nodes, each of which is still empty with the chance
/// e^−hazard. It is a whole number.
pub(crate) fn holders(size: f64, hazard: f64, luck: Luck) -> f64 {
    // The smaller of the two counts is nearly Poisson, so the quantile is taken of that one.
    if hazard < std::f64::consts::LN_2 {
        minority(size, -libm::expm1(-hazard), luck)
    } else {
        size - minority(size, libm::exp(-hazard), -luck)
    }
}

/// A quantile of the binomial distribution, for a chance of at most one half.
///
/// It is the normal quantile with the Cornish–Fisher term L/3 for skewness. Where the variance is
/// far below L, the upper tail is Poisson's, and that term fades to L / ln(L / variance).
fn minority(size: f64, chance: f64, luck: Luck) -> f64 {
    /// e³, which makes the term L/3 where the variance is large.
    const CUBED_E: f64 = 20.085_536_923_187_668;
    let (mean, tail) = (size * chance, luck.abs());
    let variance = mean * (1.0 - chance);
    let deviation = (2.0 * tail * variance).sqrt();
    let count = if luck == 0.0 || variance == 0.0 {
        mean.round()
    } else if luck > 0.0 {
        (mean + deviation + tail / libm::log(CUBED_E + tail / variance)).floor()
    } else if mean > tail {
        (mean - deviation + tail / 3.0).ceil().min(mean.ceil())
    } else {
        0.0
    };
    count.clamp(0.0, size)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The least and the greatest count whose binomial probability is at least e^−[`EDGE`].
    fn edges(size: u32, hazard: f64) -> [f64; 2] {
        let total = f64::from(size);
        let log_chance = |count: &f64| {
            libm::lgamma(total + 1.0)
                - libm::lgamma(count + 1.0)
                - libm::lgamma(total - count + 1.0)
                + count * libm::log(-libm::expm1(-hazard))
                - (total - count) * hazard
        };
        let mut kept = (0..=size).map(f64::from).filter(|count| log_chance(count) >= -EDGE);
        let least = kept.next().unwrap();
        [least, kept.next_back().unwrap_or(least)]
    }

    #[test]
    fn the_edges_are_near_those_of_the_binomial_distribution() {
        for size in [1, 9, 100, 30_000] {
            for hazard in [1e-9, 1e-4, 0.01, 0.5, 1.0, 5.0, 20.0, 70.0] {
                let [least, most] = edges(size, hazard);
                let [low, high] = [-EDGE, EDGE].map(|luck| holders(size.into(), hazard, luck));
                let error = (low - least).abs() + (high - most).abs();
                assert!(error <= 1.0 + 0.3 * (most - least), "{size}, {hazard}: {low} to {high}");
            }
        }
    }
}
