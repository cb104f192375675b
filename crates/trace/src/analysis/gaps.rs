//! Are the gaps between a pair's meetings exponential?
//!
//! Given their number, a Poisson pair's meetings are uniform on [0, T], whatever its rate. With k
//! still to come after one at t, and the next at t′, k·ln((T − t)/(T − t′)) is then exponential
//! with mean 1, independently for every gap. So this test is blind to the spread between pairs, and
//! is not misled by the long gaps that the trace's end cuts off.

use relaylab_model::contacts::Trace;

use super::finding::{Finding, Plot, Verdict, judge, percent};

/// The least Kolmogorov distance that matters. Rounded times and short contacts stay below it.
const THRESHOLD: f64 = 0.05;

/// With this many gaps, a distance of 0.2 is just beyond chance.
const LEAST_GAPS: usize = 100;

/// A gap is short if it is under this share of its pair's mean.
const SHORT: f64 = 0.1;

/// `pairs` has each contact's pair, and `meetings` each pair's count.
pub(super) fn test(trace: &Trace, pairs: &[u32], meetings: &[u64]) -> Finding {
    let mut state: Vec<(f64, u64)> = meetings.iter().map(|&count| (f64::NAN, count)).collect();
    let mut gaps = Vec::new();
    for (contact, &pair) in trace.contacts().iter().zip(pairs) {
        let (left_before, to_come) = &mut state[pair as usize];
        let left = trace.duration() - contact.start;
        // The last contact may define T, and so is not uniform below it.
        if !left_before.is_nan() && left > 0.0 {
            gaps.push(*to_come as f64 * (*left_before / left).ln());
        }
        (*left_before, *to_come) = (left, *to_come - 1);
    }
    gaps.sort_unstable_by(f64::total_cmp);

    let count = gaps.len().max(1) as f64;
    let expected = |gap: f64| -(-gap).exp_m1();
    let observed = |gap: f64| gaps.partition_point(|&other| other <= gap) as f64 / count;
    let distance = gaps.iter().enumerate().fold(0.0, |distance: f64, (rank, &gap)| {
        let excess = expected(gap) - rank as f64 / count;
        distance.max(excess).max(1.0 / count - excess)
    });
    // The Dvoretzky–Kiefer–Wolfowitz bound, which holds for any count.
    let p_value = (2.0 * (-2.0 * count * distance * distance).exp()).min(1.0);
    let verdict = judge(trace, p_value, distance > THRESHOLD, gaps.len() >= LEAST_GAPS);

    let short = format!(
        "{} of the gaps between a pair's meetings are under a tenth of its mean gap, against {} \
         for Poisson contacts",
        percent(observed(SHORT)),
        percent(expected(SHORT))
    );
    let sentence = match verdict {
        Verdict::Poisson => format!("The gaps are close to exponential: {short}."),
        Verdict::TooLittleData => {
            format!("There are too few gaps between a pair's meetings to judge: {}.", gaps.len())
        }
        Verdict::NotPoisson if observed(SHORT) > expected(SHORT) => {
            format!("Meetings come in bursts: {short}.")
        }
        Verdict::NotPoisson => format!("The gaps are not exponential: {short}."),
    };
    let x: Vec<f64> = (-40..=10).map(|tenth| 10f64.powf(f64::from(tenth) / 10.0)).collect();
    let plot = Plot {
        x_label: "gap, in mean gaps of its pair",
        y_label: "share of gaps up to this",
        log_x: true,
        observed: x.iter().map(|&gap| observed(gap)).collect(),
        expected: x.iter().map(|&gap| expected(gap)).collect(),
        x,
    };
    let (name, title) = ("gaps", "Gaps between meetings");
    Finding {
        name,
        title,
        verdict,
        statistic: distance,
        threshold: THRESHOLD,
        p_value,
        sentence,
        plot,
    }
}
