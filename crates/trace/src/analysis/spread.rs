//! Do all pairs meet at one rate?
//!
//! The test counts the ways to pick two contacts of one pair. With n contacts over P pairs that
//! meet alike, that count has mean n(n − 1)/2P. Unequal rates raise it by the factor 1 + c², where
//! c is their coefficient of variation.

use relaylab_model::contacts::Trace;
use statrs::distribution::{DiscreteCDF, Poisson};

use super::finding::{Finding, Plot, Verdict, chi_squared_tail, judge, percent};

/// The least coefficient of variation that matters. It lengthens a pair's mean wait by about 4%.
const THRESHOLD: f64 = 0.2;

/// With this mean count, a coefficient of variation of 1 is just beyond chance.
const LEAST_MEAN: f64 = 20.0;

/// The most steps in the plot.
const STEPS: u64 = 100;

/// `meetings` has the count of each pair that met.
pub(super) fn test(trace: &Trace, meetings: &[u64]) -> Finding {
    let (nodes, contacts) = (trace.names().len() as f64, trace.contacts().len() as f64);
    let pairs = (nodes * (nodes - 1.0) / 2.0).max(1.0);
    let count: f64 = meetings.iter().map(|&n| n as f64 * (n as f64 - 1.0) / 2.0).sum();
    let mean = contacts * (contacts - 1.0) / 2.0 / pairs;
    let variation = (count / mean - 1.0).max(0.0).sqrt();

    // The count is like a χ² when pairs meet often, and like a Poisson variable when they seldom
    // do. A χ² with the skewness of both together serves for either, and for all between.
    let skewness = (8.0 / (pairs - 1.0)).sqrt() + 1.0 / mean.sqrt();
    let freedom = 8.0 / (skewness * skewness);
    // Half a count is taken off, since the count is a whole number.
    let errors = (count - 0.5 - mean) / (mean * (1.0 - 1.0 / pairs)).sqrt();
    let p_value = chi_squared_tail(freedom, freedom + errors * (2.0 * freedom).sqrt());
    let verdict = judge(trace, p_value, variation > THRESHOLD, mean >= LEAST_MEAN && pairs > 1.0);

    let mut sorted = meetings.to_vec();
    sorted.sort_unstable();
    let strangers = pairs - sorted.len() as f64;
    let observed = |most: u64| (strangers + sorted.partition_point(|&n| n <= most) as f64) / pairs;
    let law = Poisson::new(contacts / pairs).ok();
    let expected = |most: u64| law.map_or(1.0, |law| law.cdf(most));
    let evidence = format!(
        "their rates vary by {} of the mean, and {} of them never meet, against {} for Poisson \
         contacts",
        percent(variation),
        percent(observed(0)),
        percent(expected(0))
    );
    let sentence = match verdict {
        Verdict::Poisson => format!("Pairs meet about equally often: {evidence}."),
        Verdict::TooLittleData => "Too few pairs meet often enough to compare their rates.".into(),
        Verdict::NotPoisson => format!("Some pairs meet far more often than others: {evidence}."),
    };
    // The busiest hundredth of the pairs that meet would squeeze the rest into a corner.
    let top = sorted.get(sorted.len() * 99 / 100).map_or(1, |&top| top + 1);
    let counts = (0..=top).step_by(top.div_ceil(STEPS) as usize);
    let plot = Plot {
        x_label: "contacts of a pair",
        y_label: "share of pairs with up to this many",
        log_x: false,
        x: counts.clone().map(|count| count as f64).collect(),
        observed: counts.clone().map(observed).collect(),
        expected: counts.map(expected).collect(),
    };
    let (name, title) = ("spread", "Spread between pairs");
    Finding {
        name,
        title,
        verdict,
        statistic: variation,
        threshold: THRESHOLD,
        p_value,
        sentence,
        plot,
    }
}
