//! A user's own claims pass on evidence only.

use relaylab::Verdict::{Fail, Inconclusive, Pass};
use relaylab::{ErrorKind, Spec};

use crate::support::{EXAMPLE, Folder, TRACE, advised_replicates, assert_verdicts, column, run};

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
        ("simulate", "equals = 84.91506, tolerance = 0.001", Inconclusive),
        ("simulate", "equals = 84.91506, tolerance = 0.02", Pass),
        ("simulate", "at_most = 84.92", Inconclusive),
        ("simulate", "at_most = 84.92, absolute_tolerance = 1.5", Pass),
        ("simulate", "at_least = 84, at_most = 86", Pass),
        ("fluid", "equals = 1", Inconclusive),
    ];
    let checks = claims.map(|(method, claim, verdict)| {
        (format!("kind = 'value', column = 'cost', {claim}, where.method = '{method}'"), verdict)
    });
    let spec = format!("{EXAMPLE}[run]\npolicies = ['optimal']\nmethods = ['exact', 'simulate']");
    assert_verdicts(&spec, &checks.each_ref().map(|(check, verdict)| (&**check, *verdict)));
}

#[test]
fn a_trend_allows_ties_unless_it_is_strict_and_noise_only_within_a_tolerance() {
    // Dearer copies mean fewer of them, and change nothing for a policy that makes none.
    let claims = [
        ("delay", "increasing", "where.policy = 'optimal', strict = true", Pass),
        ("delay", "decreasing", "where = { policy = 'optimal', method = 'exact' }", Fail),
        ("delay", "decreasing", "where = { policy = 'optimal', method = 'simulate' }", Fail),
        ("delay", "decreasing", "where = { policy = 'never', method = 'exact' }", Pass),
        ("delay", "decreasing", "where.policy = 'never'", Inconclusive),
        ("delay", "decreasing", "where.policy = 'never', tolerance = 0.04", Pass),
        ("relay_copies", "decreasing", "where.policy = 'never'", Pass),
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
    let network = format!(
        "[trace]\npath = {TRACE:?}\nhorizon = 100\n[network]\ndestinations = 3\nsources = 1\ntarget = 1\ncopy_cost = 1\ndeadline = 101\n"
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

#[test]
fn equals_alone_needs_an_interval_within_five_percent() {
    // The delay is 55.85 with a spread of 14, so 200 replicates leave it open by 6%.
    let spec = |replicates| {
        let check = "check = [{ kind = 'value', column = 'delay', equals = 55.85 }]";
        run(&format!(
            "{check}\n{EXAMPLE}[run]\npolicies = ['optimal']\nmethods = ['simulate']\nreplicates = {replicates}"
        ))
    };
    let few = spec(200).checks()[0].clone();
    assert_eq!(few.verdict, Inconclusive);
    assert!(spec(advised_replicates(&few.reason)).passed());
}

#[test]
fn a_sample_that_never_varied_proves_only_what_the_policy_guarantees() {
    // The second timer copies more in one replicate in 2,000, and the rule in far fewer.
    let policies = "['never', 'always', { fixed_timer = [20, 20.001] }, { name = 'rare', copy_if = 'm == 0 and t > 90' }]";
    let spec = format!(
        "{EXAMPLE}[run]\npolicies = {policies}\nmethods = ['simulate']\nreplicates = 100\nbaseline = {{ fixed_timer = 20 }}"
    );
    assert_verdicts(
        &spec,
        &[
            ("kind = 'value', column = 'relay_copies', equals = 0, where.policy = 'never'", Pass),
            ("kind = 'value', column = 'relay_copies', equals = 40, where.policy = 'always'", Pass),
            (
                "kind = 'value', column = 'relay_copies', at_most = 0, where.policy = 'rare'",
                Inconclusive,
            ),
            ("kind = 'value', column = 'cost_gap', equals = 0, where.policy_value = 20", Pass),
            (
                "kind = 'value', column = 'cost_gap', at_least = 0, where.policy_value = 20.001",
                Inconclusive,
            ),
        ],
    );
}

#[test]
fn a_quantity_that_does_not_exist_is_left_out_and_one_that_was_not_found_is_not() {
    let results = run(&format!(
        "check = [{{ kind = 'value', column = 'stop_time', at_most = 25 }}]\n{EXAMPLE}"
    ));
    let check = &results.checks()[0];
    assert!(
        results.passed() && check.reason.contains("leaves out 1 row in which `stop_time`"),
        "{check:?}"
    );

    // No timer reaches all three destinations within this horizon.
    let trace = format!(
        "[trace]\npath = {TRACE:?}\nhorizon = 100\n[network]\ndestinations = 3\nsources = 1\ntarget = 1\ncopy_cost = 1\n"
    );
    assert_verdicts(
        &(trace + "[run]\npolicies = [{ fixed_timer = 5 }, 'best-timer']\nmethods = ['replay']"),
        &[("kind = 'value', column = 'stop_time', at_most = 10", Inconclusive)],
    );
}

#[test]
fn a_gap_is_judged_relative_to_itself() {
    // Among these 100,000 nodes the timer's gap is 6e-6. This one differs from it by less than 1e-9.
    let network = "[network]\ndestination_share = 0.2\nsource_share = 0.2\ntarget = 0.8\nscaled_meeting_rate = 0.05\nscaled_copy_cost = 50\n";
    assert_verdicts(
        &format!("{network}[sweep]\nnodes = [100_000, 100_010]\n[run]\nbaseline = 'optimal'"),
        &[("kind = 'trend', column = 'cost_gap', over = 'nodes', direction = 'increasing'", Fail)],
    );
}

fn compare(policy: &str, is: &str, than: &str, more: &str) -> String {
    format!("kind = 'compare', policy = {policy}, is = '{is}', than = {than}{more}")
}

#[test]
fn on_exact_rows_compare_is_a_plain_comparison() {
    // The optimum costs 84.915 and the timer 85.860, so it is lower by 1.1%.
    let policies =
        "['optimal', 'timer', { copy_limit = [5, 40] }, { name = 'Same', copy_if = 'phi > 0' }]";
    assert_verdicts(
        &format!("{EXAMPLE}[run]\npolicies = {policies}"),
        &[
            (&compare("'optimal'", "lower", "'timer'", ""), Pass),
            (&compare("'optimal'", "higher", "'timer'", ""), Fail),
            (&compare("'optimal'", "lower", "'timer'", ", by = 0.0109"), Pass),
            (&compare("'optimal'", "lower", "'timer'", ", by = 0.0111"), Fail),
            (&compare("'timer'", "higher", "'optimal'", ", by = 0.0111"), Pass),
            (&compare("'optimal'", "lower", "'Same'", ""), Fail),
            (&compare("'optimal'", "lower", "'copy-limit'", ""), Pass),
            (&compare("'optimal'", "lower", "'copy-limit'", ", column = 'delay'"), Fail),
            (&compare("'optimal'", "lower", "{ copy_limit = 5 }", ", column = 'delay'"), Pass),
        ],
    );
}

#[test]
fn pairs_establish_a_difference_that_two_separate_intervals_cannot() {
    // A limit of 14 has a delay about 1 below that of 13, and each has a standard error of 0.23.
    let spec = format!(
        "{EXAMPLE}deadline = 60\n[run]\npolicies = [{{ copy_limit = [13, 14] }}, 'never']\nmethods = ['simulate']\nreplicates = 4000"
    );
    let (more, fewer) = ("{ copy_limit = 14 }", "{ copy_limit = 13 }");
    assert_verdicts(
        &spec,
        &[
            (&compare(more, "lower", fewer, ", column = 'delay'"), Pass),
            (&compare(fewer, "lower", more, ", column = 'delay'"), Fail),
            (&compare(more, "lower", fewer, ", column = 'delay', by = 0.05"), Fail),
            (&compare(more, "higher", fewer, ", column = 'relay_copies'"), Pass),
            (&compare(more, "higher", "'never'", ", column = 'on_time'"), Pass),
            (&compare(more, "higher", "'never'", ", column = 'delivered'"), Pass),
            (
                "kind = 'trend', column = 'delay', over = 'policy_value', direction = 'decreasing'",
                Inconclusive,
            ),
        ],
    );
}

#[test]
fn the_evidence_of_compare_holds_the_exact_difference_and_its_advice_settles_it() {
    let spec = |replicates| {
        let check = compare("'optimal'", "lower", "'timer'", ", where.method = 'simulate'");
        format!(
            "check = [{{ {check} }}]\n{EXAMPLE}[run]\nmethods = ['exact', 'simulate']\nreplicates = {replicates}"
        )
    };
    let few = run(&spec(500)).checks()[0].clone();
    assert_eq!(few.verdict, Inconclusive);
    let folder = Folder::with(spec(advised_replicates(&few.reason).max(10_000)));
    folder.expect(0, "run");
    let checks: serde_json::Value =
        serde_json::from_str(&folder.read("reports/spec/checks.json")).unwrap();
    let evidence = &checks[0]["evidence"][0];
    let cell = |header: &str| {
        let at = evidence["headers"].as_array().unwrap().iter().position(|known| known == header);
        evidence["rows"][0][at.unwrap()].as_f64().unwrap_or(0.0)
    };
    assert!(
        (cell("From")..cell("To")).contains(&(84.9151 - 85.8598)) && cell("p-value") < 0.001,
        "{evidence}"
    );
}

#[test]
fn compare_runs_across_the_methods_of_auto_and_doubts_a_row_with_no_partner() {
    let policies = "['optimal', { spray = 2 }]";
    let check = compare("'optimal'", "lower", "'spray'", "");
    let spec =
        |methods: &str| format!("{EXAMPLE}[run]\npolicies = {policies}\nmethods = [{methods}]");
    assert_verdicts(&spec("'auto'"), &[(&check, Pass)]);
    assert_verdicts(&spec("'exact', 'simulate'"), &[(&check, Inconclusive)]);
}

#[test]
fn a_comparison_that_cannot_be_made_is_refused() {
    for (check, complaint) in [
        (compare("'mine'", "lower", "'timer'", ""), "is not one of the policies"),
        (compare("'timer'", "lower", "'timer'", ""), "names the same policy"),
        (compare("'optimal'", "less", "'timer'", ""), "cannot be `less`"),
        (compare("'optimal'", "lower", "'timer'", ", by = 5"), "such as 0.01 for 1%"),
        (
            compare("'optimal'", "lower", "'timer'", ", column = 'stop_time'"),
            "`stop_time` is not one",
        ),
        (compare("'optimal'", "lower", "'timer'", ", column = 'on_time'"), "does not compute"),
    ] {
        let error =
            Spec::parse("spec", &format!("check = [{{ {check} }}]\n{EXAMPLE}")).unwrap_err();
        assert!(
            error.kind() == ErrorKind::BadInput && error.to_string().contains(complaint),
            "{error}"
        );
    }
}

#[test]
fn only_rows_with_a_heavy_tail_are_marked() {
    let spec = format!(
        "{EXAMPLE}[sweep]\nrate_spread = [0, 1, 10]\ntarget = [1]\n[run]\npolicies = ['always']\nmethods = ['simulate']\nreplicates = 2000"
    );
    assert_eq!(column(&run(&spec), "heavy_tail"), [0.0, 0.0, 1.0]);
    assert!(!run(&spec.replace(", 10]", "]")).columns().contains(&"heavy_tail".to_owned()));

    // In one replicate in 1,300 the source meets nobody in time, and the delay is then 40 times longer.
    let crowd = "[network]\ndestinations = 1\nrelays = 300\nsources = 1\ntarget = 1\nmeeting_rate = 1\ncopy_cost = 0\n";
    for seed in 1..=5 {
        let timer = "[run]\npolicies = [{ fixed_timer = 0.024 }, 'always']\nmethods = ['simulate']\nreplicates = 100";
        assert_eq!(
            column(&run(&format!("seed = {seed}\n{crowd}{timer}")), "heavy_tail"),
            [1.0, 0.0]
        );
    }
}
