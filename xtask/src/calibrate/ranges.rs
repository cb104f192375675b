//! The range of a tuned value, and the standard error of its row, against the exact best timer.

use relaylab::{Results, Spec};

use super::claims::{AGE, EXAMPLE};
use super::seeds::allowed;
use crate::error::Result;

fn number(results: &Results, column: &str) -> f64 {
    results.rows().find_map(|row| row.number(column)).unwrap_or(f64::NAN)
}

/// Returns whether the ranges hold the best age often enough, and narrow as the replicates grow.
pub(super) fn run(seeds: u64) -> Result<bool> {
    let network = format!("network = {{ {EXAMPLE} }}");
    let exact =
        Spec::parse("truth", &format!("{network}\nrun.policies = ['best-timer']"))?.run()?;
    let (age, copies) = (number(&exact, "stop_time"), number(&exact, "relay_copies"));
    println!(
        "{:<12} {:>24} {:>12} {:>26}",
        "replicates", "range holds the best age", "mean width", "copies: real/stated error"
    );
    let (mut all_held, mut last_width) = (true, f64::INFINITY);
    for replicates in [200, 2000, 20_000] {
        let (mut holding, mut widths, mut real, mut stated) = (0, 0.0, 0.0, 0.0);
        for seed in 1..=seeds {
            let run =
                format!("methods = ['simulate'], policies = [{AGE}], replicates = {replicates}");
            let results =
                Spec::parse("tuned", &format!("seed = {seed}\n{network}\nrun = {{ {run} }}"))?
                    .run()?;
            let [low, high] = ["param_b_low", "param_b_high"].map(|end| number(&results, end));
            holding += u64::from((low..=high).contains(&age));
            widths += high - low;
            real += (number(&results, "relay_copies") - copies).powi(2);
            stated += number(&results, "relay_copies_se").powi(2);
        }
        let (width, share) = (widths / seeds as f64, format!("{holding}/{seeds}"));
        println!("{replicates:<12} {share:>24} {width:>12.1} {:>26.2}", (real / stated).sqrt());
        all_held &= seeds - holding <= allowed(seeds) && width < last_width;
        last_width = width;
    }
    Ok(all_held)
}
