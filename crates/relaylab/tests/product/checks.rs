//! Each check passes on right models, and rejects wrong ones.

use relaylab::Verdict::{self, Fail, Inconclusive, Pass};

use crate::support::{EXAMPLE, SCALED, run};

const SIZES: &str =
    "[sweep]\nnodes = [250, 1000, 4000, 16000]\n[run]\nreplicates = 2000\nmethods = ['fluid']\n";
const THEOREMS: [&str; 5] =
    ["optimal-policy", "fluid-limit", "asymptotic-optimality", "fluid-optimality", "agreement"];

#[track_caller]
fn assert_verdicts(spec: &str, checks: &[(&str, Verdict)]) {
    let listed: Vec<String> = checks.iter().map(|(check, _)| format!("{{ {check} }}")).collect();
    let results = run(&format!("check = [{}]\n{spec}", listed.join(", ")));
    assert_eq!(results.checks().len(), checks.len());
    for (found, (check, expected)) in results.checks().iter().zip(checks) {
        assert_eq!(found.verdict, *expected, "{check}: {}\n{spec}", found.reason);
    }
}

#[test]
fn every_theorem_passes_on_the_papers_network_and_on_others() {
    // X, Y0, α, Λ and Γ.
    for [x, y0, target, rate, cost] in [
        [0.2, 0.2, 0.8, 0.05, 50.0],
        // A fractional αM, and shares that are rounded.
        [0.213, 0.171, 0.77, 0.05, 50.0],
        [0.3, 0.1, 0.8, 0.05, 50.0],
        // τ* = 0.
        [0.2, 0.2, 0.8, 5.0, 50.0],
        // Free copies.
        [0.5, 0.1, 0.35, 1e-6, 0.0],
        // Every relay a source.
        [0.6, 0.4, 0.9, 1e4, 1e-4],
    ] {
        let network = format!(
            "[network]\ndestination_share = {x}\nsource_share = {y0}\ntarget = {target}\nscaled_meeting_rate = {rate}\nscaled_copy_cost = {cost}\n"
        );
        let sweep = "[sweep]\nrelaying = ['epidemic', 'two-hop']\nnodes = [250, 700, 2000]\n[run]\nreplicates = 2000";
        let checks = THEOREMS.map(|kind| format!("kind = '{kind}'"));
        assert_verdicts(&(network + sweep), &checks.each_ref().map(|check| (&**check, Pass)));
    }
}

#[test]
fn a_rate_that_is_two_percent_off_fails_the_checks_that_simulate() {
    assert_verdicts(
        &[SCALED, SIZES].concat(),
        &[
            ("kind = 'fluid-limit'", Pass),
            ("kind = 'fluid-limit', perturb.meeting_rate = 1.02", Fail),
            ("kind = 'fluid-limit', perturb.meeting_rate = 0.98", Fail),
            ("kind = 'fluid-limit', perturb.copy_cost = 1.2", Fail),
            ("kind = 'agreement'", Pass),
            ("kind = 'agreement', perturb.meeting_rate = 1.02", Fail),
            ("kind = 'agreement', perturb.meeting_rate = 0.98", Fail),
            ("kind = 'agreement', perturb.copy_cost = 1.02", Fail),
        ],
    );
}

#[test]
fn a_timer_that_is_ten_percent_off_fails_the_checks_of_optimality() {
    assert_verdicts(
        &[SCALED, SIZES].concat(),
        &[
            ("kind = 'asymptotic-optimality'", Pass),
            ("kind = 'asymptotic-optimality', perturb.stop_time = 1.1", Fail),
            ("kind = 'asymptotic-optimality', perturb.stop_time = 0.9", Fail),
            ("kind = 'fluid-optimality', perturb.stop_time = 1.1", Fail),
            ("kind = 'fluid-optimality', perturb.stop_time = 0.9", Fail),
            ("kind = 'fluid-optimality', perturb.stop_time = 5", Fail),
        ],
    );
}

#[test]
fn too_few_replicates_are_inconclusive_and_the_reason_says_how_many_would_do() {
    let spec = |replicates: &str| {
        let checks = "check = [{ kind = 'fluid-limit' }, { kind = 'agreement' }]";
        run(&format!(
            "{checks}\n{SCALED}[sweep]\nnodes = [25, 50, 100]\n[run]\nreplicates = {replicates}"
        ))
    };
    assert!(
        spec("10")
            .checks()
            .iter()
            .all(|check| check.verdict == Inconclusive
                && check.reason.contains("raise `replicates`"))
    );
    for (index, check) in spec("100").checks().iter().enumerate() {
        assert!(
            check.verdict == Inconclusive && check.noticeable_error.unwrap() > 0.05,
            "{check:?}"
        );
        let enough = check
            .reason
            .split("to about ")
            .nth(1)
            .unwrap()
            .split(", ")
            .next()
            .unwrap()
            .replace(',', "");
        assert_eq!(spec(&enough).checks()[index].verdict, Pass, "{check:?}");
    }
}

#[test]
fn a_negative_control_swaps_pass_and_fail_but_not_inconclusive() {
    assert_verdicts(
        &format!("{EXAMPLE}[run]\nreplicates = 10"),
        &[
            ("kind = 'optimal-policy', perturb.copy_cost = 1.1, expect = 'fail'", Pass),
            ("kind = 'optimal-policy', expect = 'fail'", Fail),
            ("kind = 'agreement', expect = 'fail'", Inconclusive),
        ],
    );
}

#[test]
fn a_value_is_judged_within_its_tolerance_and_its_standard_error() {
    // The optimal cost is 84.9150636629, and simulation's standard error is about 0.14.
    let claims = [
        ("exact", "equals = 84.91506", Pass),
        ("exact", "equals = 84.9152", Fail),
        ("exact", "equals = 84.9152, tolerance = 1e-5", Pass),
        ("exact", "equals = 85, absolute_tolerance = 0.1", Pass),
        ("exact", "equals = 85, absolute_tolerance = 0.05", Fail),
        ("exact", "at_least = 84.9, at_most = 84.92", Pass),
        ("exact", "at_most = 84.91", Fail),
        ("exact", "at_least = 84.92", Fail),
        ("simulate", "equals = 84.91506", Pass),
        ("simulate", "equals = 86", Fail),
        ("fluid", "equals = 1", Inconclusive),
    ];
    let checks = claims.map(|(method, claim, verdict)| {
        (format!("kind = 'value', column = 'cost', {claim}, where.method = '{method}'"), verdict)
    });
    let spec = format!("{EXAMPLE}[run]\npolicies = ['optimal']\nmethods = ['exact', 'simulate']");
    assert_verdicts(&spec, &checks.each_ref().map(|(check, verdict)| (&**check, *verdict)));
}

#[test]
fn a_trend_allows_ties_and_noise_unless_it_is_strict() {
    // Dearer copies mean fewer of them, and change nothing for a policy that makes none.
    let claims = [
        ("delay", "increasing", "where.policy = 'optimal', strict = true", Pass),
        ("delay", "decreasing", "where = { policy = 'optimal', method = 'exact' }", Fail),
        ("delay", "decreasing", "where = { policy = 'optimal', method = 'simulate' }", Fail),
        ("delay", "decreasing", "where.policy = 'never'", Pass),
        (
            "delay",
            "decreasing",
            "where = { policy = 'never', method = 'exact' }, strict = true",
            Fail,
        ),
        (
            "delay",
            "decreasing",
            "where = { policy = 'never', method = 'simulate' }, strict = true",
            Inconclusive,
        ),
        ("cost", "increasing", "where.copy_cost = 2", Inconclusive),
    ];
    let checks = claims.map(|(column, direction, more, verdict)| {
        (format!("kind = 'trend', column = '{column}', direction = '{direction}', over = 'copy_cost', {more}"), verdict)
    });
    let spec = format!(
        "{EXAMPLE}[sweep]\ncopy_cost = [4, 1, 2]\n[run]\npolicies = ['optimal', 'never']\nmethods = ['exact', 'simulate']"
    );
    assert_verdicts(&spec, &checks.each_ref().map(|(check, verdict)| (&**check, *verdict)));
}

#[test]
fn a_true_claim_about_a_rare_event_or_a_far_quantile_is_not_rejected() {
    // These are the exact method's values. No replicate in 1,000 is likely to be late by time 160.
    let spec = format!(
        "{EXAMPLE}[sweep]\ndeadline = [5, 10, 160]\n[run]\npolicies = ['optimal']\nmethods = ['simulate']\nreplicates = 1000\nquantiles = [0.5, 0.999]"
    );
    assert_verdicts(
        &spec,
        &[
            ("kind = 'value', column = 'on_time', equals = 0.9999975, where.deadline = 160", Pass),
            ("kind = 'value', column = 'on_time', equals = 0.95, where.deadline = 160", Fail),
            (
                "kind = 'trend', column = 'on_time', direction = 'increasing', over = 'deadline', strict = true",
                Inconclusive,
            ),
            ("kind = 'value', column = 'delay_q99.9', equals = 114.517", Inconclusive),
            ("kind = 'value', column = 'delay_q50', equals = 60", Fail),
        ],
    );
    assert!(run(&spec).notes()[0].contains("`delay_q99.9` is rough"));
}

#[test]
fn a_trend_runs_through_both_methods_of_auto() {
    assert_verdicts(
        &format!(
            "{EXAMPLE}[sweep]\nrate_spread = [0, 1]\n[run]\npolicies = ['optimal']\nmethods = ['auto']"
        ),
        &[
            (
                "kind = 'trend', column = 'cost', direction = 'decreasing', over = 'rate_spread'",
                Fail,
            ),
            (
                "kind = 'trend', column = 'cost', direction = 'increasing', over = 'rate_spread'",
                Pass,
            ),
        ],
    );
}

#[test]
fn a_claim_about_what_the_horizon_cut_off_is_inconclusive() {
    let trace = concat!(env!("CARGO_MANIFEST_DIR"), "/../trace/tests/data/samples.dat");
    let network = format!(
        "[trace]\npath = {trace:?}\nhorizon = 100\n[network]\ndestinations = 3\nsources = 1\ntarget = 1\ncopy_cost = 1\ndeadline = 101\n"
    );
    let settings = "[run]\npolicies = ['always']\nmethods = ['replay']\nquantiles = [0.5]";
    assert_verdicts(
        &[&network, settings].concat(),
        &[
            ("kind = 'value', column = 'delay_q50', at_most = 200", Inconclusive),
            ("kind = 'value', column = 'delay', at_least = 200", Inconclusive),
            ("kind = 'value', column = 'on_time', at_most = 0.5", Inconclusive),
            ("kind = 'value', column = 'delivered', at_most = 0.5", Inconclusive),
            ("kind = 'value', column = 'reached', at_least = 0.9", Fail),
        ],
    );
}
