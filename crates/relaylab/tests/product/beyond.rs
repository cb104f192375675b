//! Quantiles, users' own rules, wrong assumptions, and nodes that learn the meeting rate.

use relaylab::Verdict;

use crate::support::{EXAMPLE, agree, column, run};

#[test]
fn exact_quantiles_and_deadlines_agree_with_simulation() {
    let policies = "['optimal', 'timer', 'never', { name = 'line', copy_if = 'n + 2 * m < 33' }]";
    let settings =
        "methods = ['exact', 'simulate']\nreplicates = 100_000\nquantiles = [0.05, 0.5, 0.999]";
    let results = run(&format!(
        "{EXAMPLE}deadline = 60\n[sweep]\nrelaying = ['epidemic', 'two-hop']\n[run]\npolicies = {policies}\n{settings}"
    ));
    for name in ["delay_q5", "delay_q50", "delay_q99.9", "on_time", "delivered"] {
        assert!((0..8).all(|pair| agree(&results, name, [2 * pair, 2 * pair + 1])), "{name}");
        assert!(!agree(&results, name, [0, 5]), "{name}");
    }
}

#[test]
fn the_rule_that_spells_out_the_threshold_costs_what_the_optimum_costs() {
    let policies = "['optimal', { name = 'mine', copy_if = 'phi > 0' }]";
    let costs = column(
        &run(&format!("{EXAMPLE}[run]\npolicies = {policies}\nmethods = ['exact', 'simulate']")),
        "cost",
    );
    assert!((costs[2] / 84.9150636629 - 1.0).abs() < 1e-11);
    assert_eq!(costs[1], costs[3]);
}

#[test]
fn a_rule_on_the_time_is_timed_as_a_timer_is() {
    let policies = "[{ fixed_timer = 20 }, { name = 'on time', copy_if = 't <= 20' }, { name = 'late', copy_if = 't <= 21' }]";
    let results = run(&format!(
        "{EXAMPLE}[run]\npolicies = {policies}\nmethods = ['auto']\nreplicates = 200_000"
    ));
    assert_eq!(
        results.rows().map(|row| row.text("method").unwrap()).collect::<Vec<_>>(),
        ["exact", "simulate", "simulate"]
    );
    assert!(agree(&results, "delay", [0, 1]) && !agree(&results, "delay", [0, 2]));
}

#[test]
fn the_true_rate_and_no_spread_give_the_plain_results() {
    let costs = |more: &str| {
        let policies = "['optimal', 'timer', 'best-timer', { copy_limit = 'best' }]";
        let results = run(&format!(
            "{EXAMPLE}{more}\n[run]\npolicies = {policies}\nmethods = ['exact', 'fluid', 'simulate']"
        ));
        column(&results, "cost")
    };
    assert_eq!(costs("assumed_meeting_rate = 0.001\nrate_spread = 0"), costs(""));
}

#[test]
fn a_misjudged_rate_runs_the_timer_of_that_rate_at_the_true_one() {
    let timer =
        |network: &str, policy: &str| run(&format!("{network}\n[run]\npolicies = [{policy}]"));
    let planned = column(&timer(&EXAMPLE.replace("0.001", "0.002"), "'timer'"), "stop_time")[0];
    let misjudged = timer(&format!("{EXAMPLE}assumed_meeting_rate = 0.002"), "'timer', 'optimal'");
    assert_eq!(
        column(&misjudged, "cost")[0],
        column(&timer(EXAMPLE, &format!("{{ fixed_timer = {planned} }}")), "cost")[0]
    );
    assert!(column(&misjudged, "cost")[1] > 84.9150636629 + 1.0);
}

#[test]
fn a_tiny_spread_agrees_with_none_and_a_wide_one_is_slower() {
    let results = run(&format!(
        "{EXAMPLE}[sweep]\nrate_spread = [0, 1e-6, 1]\n[run]\npolicies = ['timer']\nmethods = ['auto']"
    ));
    assert!(agree(&results, "delay", [0, 1]) && !agree(&results, "delay", [0, 2]));
    assert!(column(&results, "delay")[2] > column(&results, "delay")[0]);
}

#[test]
fn the_best_value_is_the_cheapest_of_all_values() {
    let results = run(&format!(
        "{EXAMPLE}[run]\npolicies = [{{ copy_limit = 'best' }}, {{ copy_limit = {{ from = 0, to = 40, step = 1 }} }}]"
    ));
    let (costs, values) = (column(&results, "cost"), column(&results, "policy_value"));
    let cheapest = (1..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap();
    assert_eq!((values[0], costs[0]), (values[cheapest], costs[cheapest]));
}

#[test]
fn with_free_copies_the_best_timer_is_always_and_has_no_stop_time() {
    let results =
        run(&(EXAMPLE.replace("cost = 1", "cost = 0")
            + "[run]\npolicies = ['best-timer', 'always']"));
    let (copies, costs) = (column(&results, "relay_copies"), column(&results, "cost"));
    assert!(
        copies == [40.0; 2] && costs[0] == costs[1] && column(&results, "stop_time")[0].is_nan()
    );
}

#[test]
fn nodes_that_learn_the_rate_come_near_the_timer_that_knows_it() {
    let results = run(r#"
        network = { destinations = 40, relays = 160, sources = 40, target = 0.8, copy_cost = 0.25 }
        sweep = { meeting_rate = [2.5e-5, 2.5e-4, 2.5e-3] }
        run = { policies = ["timer", "adaptive", { adaptive = 10 }], methods = ["simulate"], replicates = 3000, baseline = "timer" }
        check = [{ kind = "value", column = "cost_gap", at_most = 0.01, where.policy_value = 0 }]
    "#);
    for gaps in column(&results, "cost_gap").chunks(3) {
        assert!(gaps[1] <= 0.07 && gaps[2] <= 0.02, "{gaps:?}");
    }
    // A cold start is no free lunch, as it would be for nodes that could see the true rate.
    assert_eq!(results.checks()[0].verdict, Verdict::Fail);
}
