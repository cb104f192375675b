//! How often the checks that simulate reject a right model, and how often they notice the error that
//! they say they would.

use relaylab::{Check, Spec, Verdict};

use super::seeds::allowed;
use crate::error::Result;

/// The least share of the seeds at which the stated error must be noticed.
const POWER: f64 = 0.95;

const PAPER: &str = "destination_share = 0.2, source_share = 0.2, target = 0.8, scaled_meeting_rate = 0.05, scaled_copy_cost = 50";
const UNLIKE: &str = "destination_share = 0.31, source_share = 0.1, target = 0.65, scaled_meeting_rate = 2, scaled_copy_cost = 3, relaying = 'two-hop'";
const LONE: &str =
    "destinations = 1, relays = 20, sources = 1, target = 1, meeting_rate = 0.01, copy_cost = 2";
const POLICIES: &str = "['optimal', 'best-timer', 'never', 'always', { copy_limit = 5 }]";

/// A check on a network, and the rest of its spec.
const CASES: [(&str, &str, &str, &str); 5] = [
    (
        "fluid-limit",
        "the paper's network",
        PAPER,
        "sweep.nodes = [250, 1000, 4000, 16000]\nrun.replicates = 2000",
    ),
    (
        "fluid-limit",
        "two-hop, X ≠ Y0, fractional αM",
        UNLIKE,
        "sweep.nodes = [230, 770, 3100]\nrun.replicates = 1000",
    ),
    (
        "agreement",
        "the paper's network",
        PAPER,
        "sweep.nodes = [50, 250, 1000]\nrun.replicates = 2000",
    ),
    (
        "agreement",
        "two-hop, X ≠ Y0, 200 replicates",
        UNLIKE,
        "sweep.nodes = [100, 300]\nrun.replicates = 200",
    ),
    ("agreement", "one destination, skewed delay", LONE, "run.replicates = 5000"),
];

/// Returns whether there was at most one false alarm in 200 seeds, and enough power, in each case.
pub(super) fn run(seeds: u64) -> Result<bool> {
    println!(
        "{:<12} {:<32} {:>12} {:>13} {:>14} {:>13}",
        "check", "network", "false alarms", "stated error", "noticed, high", "noticed, low"
    );
    let mut all_held = true;
    for (kind, name, network, rest) in CASES {
        let check = |seed: u64, factor: f64| -> Result<Check> {
            let policies = if kind == "agreement" { POLICIES } else { "['optimal']" };
            let check = format!("check = [{{ kind = '{kind}', perturb.meeting_rate = {factor} }}]");
            let text = format!(
                "seed = {seed}\nnetwork = {{ {network} }}\n{rest}\nrun.policies = {policies}\n{check}"
            );
            Ok(Spec::parse("calibration", &text)?.run()?.checks()[0].clone())
        };
        let (mut rejected, mut stated) = ([0u64; 3], 0.0);
        for seed in 1..=seeds {
            let right = check(seed, 1.0)?;
            let error = right.noticeable_error.ok_or("the check stated no error")?;
            // A changed rate selects other streams, so these draws are independent of the first.
            for (count, check) in rejected.iter_mut().zip([
                right,
                check(seed, 1.0 + error)?,
                check(seed, 1.0 - error)?,
            ]) {
                *count += u64::from(check.verdict == Verdict::Fail);
            }
            stated += error / seeds as f64;
        }
        let [alarms, high, low] = rejected.map(|count| format!("{count}/{seeds}"));
        println!(
            "{kind:<12} {name:<32} {alarms:>12} {:>12.2}% {high:>14} {low:>13}",
            100.0 * stated
        );
        all_held &= rejected[0] <= allowed(seeds)
            && rejected[1].min(rejected[2]) as f64 >= POWER * seeds as f64;
    }
    Ok(all_held)
}
