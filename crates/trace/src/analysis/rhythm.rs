//! Is the rate the same at every hour of the day?
//!
//! Hours count from the first contact. A trace that is shorter than a day, or whose times are not
//! seconds, is cut into 24 equal parts instead. The test is Pearson's χ².

use relaylab_model::contacts::Trace;

use super::finding::{Finding, Plot, Verdict, chi_squared_tail, judge, percent};
use crate::time::DAY;

const PARTS: usize = 24;

/// The least coefficient of variation of the rate that matters, as for the spread between pairs.
const THRESHOLD: f64 = 0.2;

pub(super) fn test(trace: &Trace, in_seconds: bool) -> Finding {
    let (duration, contacts) = (trace.duration(), trace.contacts().len() as f64);
    let is_daily = in_seconds && duration >= DAY;
    let period = if is_daily { DAY } else { duration };
    let width = period / PARTS as f64;
    let mut counts = [0.0; PARTS];
    // Links that are up when the recording begins did not all start then.
    for contact in trace.contacts().iter().filter(|contact| contact.start > 0.0) {
        counts[(((contact.start % period) / width) as usize).min(PARTS - 1)] += 1.0;
    }
    let total: f64 = counts.iter().sum();
    let share = |part: usize| {
        let last_day = (duration % period - part as f64 * width).clamp(0.0, width);
        ((duration / period).floor() * width + last_day) / duration
    };
    let rate = |part: usize| if total > 0.0 { counts[part] / (total * share(part)) } else { 1.0 };
    let rates: Vec<f64> = (0..PARTS).map(rate).collect();
    let pearson: f64 =
        (0..PARTS).map(|part| total * share(part) * (rates[part] - 1.0).powi(2)).sum();
    let freedom = (PARTS - 1) as f64;
    let variation = ((pearson - freedom) / total).max(0.0).sqrt();
    let p_value = chi_squared_tail(freedom, pearson);
    let verdict = judge(trace, p_value, variation > THRESHOLD, 2.0 * total >= contacts);

    let [least, most] =
        [f64::min, f64::max].map(|pick| percent(rates.iter().copied().fold(1.0, pick)));
    let (when, part) = if is_daily {
        ("over the day", "hour")
    } else if in_seconds {
        ("over the trace, which is shorter than a day", "24th")
    } else {
        ("over the trace, whose days are not known", "24th")
    };
    let evidence =
        format!("the quietest {part} has {least} of the mean rate, and the busiest {most}");
    let sentence = match verdict {
        Verdict::Poisson => format!("The rate is about steady {when}: {evidence}."),
        Verdict::TooLittleData => "There are too few contacts to see a rhythm.".into(),
        Verdict::NotPoisson => format!("The rate rises and falls {when}: {evidence}."),
    };
    let plot = Plot {
        x_label: if is_daily { "hour of the day, from the first contact" } else { "time" },
        y_label: "rate, over its mean",
        log_x: false,
        x: (0..PARTS)
            .map(|part| (part as f64 + 0.5) * if is_daily { 1.0 } else { width })
            .collect(),
        observed: rates,
        expected: vec![1.0; PARTS],
    };
    let (name, title) = ("rhythm", "Daily rhythm");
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
