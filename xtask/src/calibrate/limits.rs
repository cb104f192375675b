//! The two limit checks on random networks, far from the paper's.

use std::ops::Range;

use relaylab::{ErrorKind, Spec, Verdict};

use super::seeds::allowed;
use crate::error::Result;

/// The checks of each network, and whether what they claim is true. They are one spec.
const CHECKS: [(&str, &str, bool); 6] = [
    ("Theorem 2", "kind = 'fluid-limit'", true),
    ("with a rate 5% high", "kind = 'fluid-limit', perturb.meeting_rate = 1.05", false),
    ("with a rate 5% low", "kind = 'fluid-limit', perturb.meeting_rate = 0.95", false),
    ("Theorem 3", "kind = 'asymptotic-optimality'", true),
    ("with a timer 10% long", "kind = 'asymptotic-optimality', perturb.stop_time = 1.1", false),
    ("with a timer 10% short", "kind = 'asymptotic-optimality', perturb.stop_time = 0.9", false),
];

/// If this many random specs in a row are refused, the fault is in the spec's text and not in the
/// draws, so it is reported instead of drawing for ever.
const MOST_REFUSALS: u32 = 100;

/// A linear congruential generator, with Knuth's constants.
struct Draws(u64);

impl Draws {
    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A number of two digits whose logarithm is uniform.
    fn between(&mut self, range: Range<f64>) -> String {
        format!("{:.1e}", range.start * (range.end / range.start).powf(self.uniform()))
    }

    fn network(&mut self) -> String {
        let relaying = if self.uniform() < 0.5 { "epidemic" } else { "two-hop" };
        let [x, y0, target, cost] =
            [0.01..0.6, 0.005..0.35, 0.05..0.9, 0.1..3000.0].map(|range| self.between(range));
        format!(
            "destination_share = {x}, source_share = {y0}, target = {target}, scaled_meeting_rate = 0.05, scaled_copy_cost = {cost}, relaying = '{relaying}'"
        )
    }
}

/// Returns whether true theorems failed, and wrong models passed, no more often than is allowed.
pub(super) fn run(networks: u64) -> Result<bool> {
    let checks = CHECKS.map(|check| format!("{{ {} }}", check.1)).join(", ");
    let (mut draws, mut counts, mut done) = (Draws(1), [[0u64; 3]; CHECKS.len()], 0);
    let mut refused_in_a_row = 0;
    while done < networks {
        let text = format!(
            "network = {{ {} }}\nsweep.nodes = [250, 1000, 4000, 16000]\nrun = {{ policies = ['timer'], methods = ['fluid'], replicates = 1000 }}\ncheck = [{checks}]",
            draws.network()
        );
        let results = match Spec::parse("network", &text) {
            // At the smallest size the target rounds up to every destination.
            Err(error)
                if error.kind() == ErrorKind::BadInput && refused_in_a_row < MOST_REFUSALS =>
            {
                refused_in_a_row += 1;
                continue;
            }
            spec => spec?.run()?,
        };
        refused_in_a_row = 0;
        let has_timer = results.rows().any(|row| row.number("stop_time") > Some(0.0));
        for ((counts, check), (_, keys, _)) in counts.iter_mut().zip(results.checks()).zip(CHECKS) {
            // A timer of 0 is right at any multiple.
            if has_timer || !keys.contains("stop_time") {
                counts[match check.verdict {
                    Verdict::Pass => 0,
                    Verdict::Fail => 1,
                    _ => 2,
                }] += 1;
            }
        }
        done += 1;
    }
    println!(
        "{:<42} {:>6} {:>6} {:>13}",
        format!("on {networks} random networks"),
        "pass",
        "fail",
        "inconclusive"
    );
    let mut all_held = true;
    for ((name, _, is_true), [passed, failed, open]) in CHECKS.into_iter().zip(counts) {
        println!("{name:<42} {passed:>6} {failed:>6} {open:>13}");
        all_held &= if is_true { failed } else { passed } <= allowed(networks);
    }
    Ok(all_held)
}
