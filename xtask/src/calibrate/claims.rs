//! `value`, `trend` and `compare` on claims that are only just false and only just true.
//!
//! The truth comes from the exact method or a closed form. Each claim is a spec of its own, so that
//! it has the whole error rate to spend.

use std::path::Path;

use relaylab::{Spec, Verdict};

use super::seeds::allowed;
use crate::error::Result;

pub(super) const EXAMPLE: &str = "destinations = 15, relays = 50, sources = 10, target = 0.8, meeting_rate = 0.001, copy_cost = 1";
const LONE: &str =
    "destinations = 1, relays = 20, sources = 1, target = 1, meeting_rate = 0.01, copy_cost = 2";
const CROWD: &str =
    "destinations = 1, relays = 300, sources = 1, target = 1, meeting_rate = 1, copy_cost = 0";
const PAIR: &str =
    "destinations = 1, relays = 1, sources = 1, target = 1, meeting_rate = 1, copy_cost = 1";

/// A timer as a rule, whose best age is found by sampling.
pub(super) const AGE: &str = "{ name = 'age', copy_if = 't <= b', parameters.b.best = [0, 100] }";

/// A claim misses the truth by this share of it: far more than rounding, and far less than any noise.
const NEAR_MISS: f64 = 1e-6;

/// A claim whose truth turns on one number.
struct Case {
    name: &'static str,
    /// The spec, less its methods and its check.
    spec: String,
    /// The spec that has the exact values, if that is another.
    exact: Option<String>,
    /// The number, from the exact values of a column, or from a closed form if there is no column.
    truth: (&'static str, fn(&[f64]) -> f64),
    /// The check, with `#` for its bound.
    check: &'static str,
    /// 1 if the claim is true for a bound above the number, and −1 if for one below it.
    side: f64,
    /// A share of the number by which the claim should be plainly true.
    plainly: f64,
}

#[rustfmt::skip]
fn cases(burst: &Path) -> Vec<Case> {
    let spec = |network: &str, policies: &str, replicates: u64| {
        format!("network = {{ {network} }}\nrun.policies = [{policies}]\nrun.replicates = {replicates}\n")
    };
    let case = |name, spec, truth, check, side, plainly| Case { name, spec, exact: None, truth, check, side, plainly };
    let tuned = |name, more: &str, truth, check, side, plainly| Case {
        exact: Some(spec(EXAMPLE, "'best-timer'", 2000) + more),
        ..case(name, spec(EXAMPLE, AGE, 2000) + more, truth, check, side, plainly)
    };
    let capped = |rate: f64| format!("network = {{ nodes = 2, meeting_rate = {rate} }}\n\
        traffic = {{ packets = 1, duration = 1, ttl = 1 }}\nrun.policies = ['never']\nrun.replicates = 200\n");
    let ten = "relays = 9, meeting_rate = 1e-4";
    let first: fn(&[f64]) -> f64 = |values| values[0];
    let saving: fn(&[f64]) -> f64 = |values| 1.0 - values[0] / values[1];
    let (late, spread) = (format!("{EXAMPLE}, deadline = 120"), |spread: f64| format!("{PAIR}, rate_spread = {spread}"));
    let compare = "kind = 'compare', policy = 'optimal', is = 'lower', than = 'timer', by = #";
    vec![
        case("a skewed delay at most, 100 replicates", spec(LONE, "'never'", 100), ("delay", first),
            "kind = 'value', column = 'delay', at_most = #", 1.0, 2.0),
        case("a skewed delay at least, 100 replicates", spec(LONE, "'never'", 100), ("delay", first),
            "kind = 'value', column = 'delay', at_least = #", -1.0, 0.6),
        case("a chance of 0.997 at least", spec(&late, "'timer'", 2000), ("on_time", first),
            "kind = 'value', column = 'on_time', at_least = #", -1.0, 0.02),
        case("the 95% delay at most", spec(LONE, "'optimal'", 2000) + "run.quantiles = [0.95]\n", ("delay_q95", first),
            "kind = 'value', column = 'delay_q95', at_most = #", 1.0, 0.3),
        case("the delay's spread at most", spec(LONE, "'never'", 1000), ("delay_sd", first),
            "kind = 'value', column = 'delay_sd', at_most = #", 1.0, 0.4),
        case("a gap at most", spec(EXAMPLE, "'timer', 'optimal'", 1000) + "run.baseline = 'optimal'\n", ("cost_gap", first),
            "kind = 'value', column = 'cost_gap', where.policy = 'timer', at_most = #", 1.0, 4.0),
        // The mean delay of one pair is (1 + spread²)²/λ.
        case("the delay at most, with a spread of 1", spec(&spread(1.0), "'never'", 10_000), ("", |_| 4.0),
            "kind = 'value', column = 'delay', at_most = #", 1.0, 0.4),
        case("the delay at most, with a spread of 5", spec(&spread(5.0), "'never'", 10_000), ("", |_| 676.0),
            "kind = 'value', column = 'delay', at_most = #", 1.0, 2.0),
        case("a timer that rarely runs out too soon", spec(CROWD, "{ fixed_timer = 0.024 }", 1000), ("delay", first),
            "kind = 'value', column = 'delay', at_most = #", 1.0, 0.5),
        case("a trend within a tolerance", spec(EXAMPLE, "'optimal'", 300) + "sweep.sources = [10, 11]\n",
            ("delay", |delays| delays[0] - delays[1]),
            "kind = 'trend', column = 'delay', over = 'sources', direction = 'increasing', absolute_tolerance = #", 1.0, 6.0),
        case("a strict trend on shared draws", spec(EXAMPLE, "{ copy_limit = [5, 20] }", 1000),
            ("delay", |delays| delays[0] - delays[1]),
            "kind = 'trend', column = 'delay', over = 'policy_value', direction = 'decreasing', strict = true, absolute_tolerance = #", -1.0, 0.4),
        case("the optimum lower than the timer", spec(EXAMPLE, "'optimal', 'timer'", 10_000), ("cost", saving), compare, -1.0, 0.95),
        case("two timers that rarely differ", spec(EXAMPLE, "{ fixed_timer = [10, 10.2] }", 2000),
            ("delay", |delays| 1.0 - delays[1] / delays[0]),
            "kind = 'compare', column = 'delay', policy = { fixed_timer = 10.2 }, is = 'lower', than = { fixed_timer = 10 }, by = #", -1.0, 1.0),
        case("two timers that almost never differ", spec(EXAMPLE, "{ fixed_timer = [20, 20.001] }", 200) + "run.baseline.fixed_timer = 20.001\n",
            ("cost_gap", first), "kind = 'value', column = 'cost_gap', where.policy_value = 20, at_most = #", 1.0, 1e5),
        case("on time more often than the timer", spec(&format!("{EXAMPLE}, deadline = 80"), "'always', 'timer'", 2000),
            ("on_time", |chances| chances[0] / chances[1] - 1.0),
            "kind = 'compare', column = 'on_time', policy = 'always', is = 'higher', than = 'timer', by = #", -1.0, 0.9),
        tuned("a tuned value at most", "", ("stop_time", first), "kind = 'value', column = 'param_b', at_most = #", 1.0, 0.8),
        tuned("a tuned value at least", "", ("stop_time", first), "kind = 'value', column = 'param_b', at_least = #", -1.0, 0.6),
        tuned("a trend of tuned values", "sweep.copy_cost = [1, 1.05]\n", ("stop_time", |ages| ages[0] - ages[1]),
            "kind = 'trend', column = 'param_b', over = 'copy_cost', direction = 'increasing', absolute_tolerance = #", 1.0, 50.0),
        tuned("the copies of a tuned row at most", "", ("relay_copies", first), "kind = 'value', column = 'relay_copies', at_most = #", 1.0, 0.9),
        tuned("the delay of a tuned row at most", "", ("delay", first), "kind = 'value', column = 'delay', at_most = #", 1.0, 0.3),
        tuned("the cost of a tuned row at least", "", ("cost", first), "kind = 'value', column = 'cost', at_least = #", -1.0, 0.08),
        // The mean delay of one pair, capped at 1, is (1 − e^−λ)/λ.
        case("a delay that is nearly always capped", capped(0.005), ("", |_| -(-0.005f64).exp_m1() / 0.005),
            "kind = 'value', column = 'delay', at_least = #", -1.0, 0.1),
        case("a delay that is rarely capped", capped(5.0), ("", |_| -(-5f64).exp_m1() / 5.0),
            "kind = 'value', column = 'delay', at_most = #", 1.0, 0.9),
        Case {
            exact: Some(spec(&format!("{ten}, destinations = 1, sources = 1, target = 1, copy_cost = 0, deadline = 9000"), "'always'", 100)),
            ..case("packets that miss together", spec(ten, "'always'", 100) + &format!("traffic = {{ packets = {burst:?}, ttl = 9000 }}\n"),
                ("on_time", first), "kind = 'value', column = 'reached', at_least = #", -1.0, 0.3)
        },
    ]
}

/// Returns whether false claims passed, and true ones failed, no more often than is allowed.
pub(super) fn run(seeds: u64) -> Result<bool> {
    println!(
        "{:<42} {:>18} {:>17} {:>20}",
        "claim", "just false: passes", "just true: fails", "plainly true: passes"
    );
    let mut all_held = true;
    let folder = tempfile::tempdir()?;
    let burst = folder.path().join("burst.csv");
    std::fs::write(&burst, String::from_iter((0..100).map(|time| format!("{time},0,1\n"))))?;
    for Case { name, spec, exact, truth: (column, of), check, side, plainly } in cases(&burst) {
        let mut values = Vec::new();
        if !column.is_empty() {
            let exact = Spec::parse("truth", exact.as_ref().unwrap_or(&spec))?.run()?;
            values.extend(exact.rows().filter_map(|row| row.number(column)));
        }
        let truth = of(&values);
        let count = |share: f64, verdict: Verdict| -> Result<u64> {
            let check = check.replace('#', &format!("{:e}", truth * (1.0 + side * share)));
            let mut count = 0;
            for seed in 1..=seeds {
                let text = format!(
                    "seed = {seed}\n{spec}run.methods = ['simulate']\ncheck = [{{ {check} }}]"
                );
                count +=
                    u64::from(Spec::parse("claim", &text)?.run()?.checks()[0].verdict == verdict);
            }
            Ok(count)
        };
        let counts = [
            count(-NEAR_MISS, Verdict::Pass)?,
            count(NEAR_MISS, Verdict::Fail)?,
            count(plainly, Verdict::Pass)?,
        ];
        let [passes, alarms, plain] = counts.map(|count| format!("{count}/{seeds}"));
        println!("{name:<42} {passes:>18} {alarms:>17} {plain:>20}");
        all_held &= counts[0].max(counts[1]) <= allowed(seeds);
    }
    Ok(all_held)
}
