//! Tuning finds the best value, says how sure it is, and claims allow for that.

use relaylab::Verdict;

use crate::support::{CAMPUS, Folder, assert_verdicts, column, run};

/// The exact best timer is 23.94 here, with 14.34 copies and a cost of 85.86. It is 23.28 if a copy
/// costs 1.05.
const NETWORK: &str = "network = { destinations = 15, relays = 50, sources = 10, target = 0.8, \
                       meeting_rate = 0.001, copy_cost = 1 }";

/// A spec whose policies are timers, each written as a rule with its own span.
fn ages(spans: &[&str], more: &str) -> String {
    let rule = |(index, span)| {
        format!("{{ name = 'age{index}', copy_if = 't <= b', parameters.b.best = {span} }}")
    };
    let policies = Vec::from_iter(spans.iter().enumerate().map(rule)).join(", ");
    format!("{NETWORK}\nrun.methods = ['simulate']\nrun.policies = [{policies}]\n{more}")
}

#[test]
fn a_span_may_cover_many_powers_of_ten_and_a_best_value_at_its_end_gets_a_note() {
    let results = run(&ages(&["[0, 1e9]", "[40, 100]"], "run.replicates = 4000"));
    let [best, low, high, cost] =
        ["param_b", "param_b_low", "param_b_high", "cost"].map(|name| column(&results, name));
    assert!(
        (15.0..23.94).contains(&low[0]) && (23.94..35.0).contains(&high[0]),
        "{low:?} {high:?}"
    );
    assert!(cost[0] < 87.0 && best[1] == 40.0);
    let [note] = results.notes() else { panic!("{:?}", results.notes()) };
    assert!(note.contains("age1") && note.contains("`b` is at an end of its span"), "{note}");
}

#[test]
fn more_replicates_for_tuning_narrow_the_range_and_a_table_shows_it() {
    let width = |more| {
        let results = run(&ages(&["[0, 100]"], more));
        column(&results, "param_b_high")[0] - column(&results, "param_b_low")[0]
    };
    assert!(width("run.tune_replicates = 20000") < 0.5 * width("run.tune_replicates = 200"));
    let printed = Folder::with(format!("seed = 7\n{}", ages(&["[0, 100]"], ""))).succeed("run");
    assert!(printed.contains(" 23 (21 to 27)\n"), "{printed}");
}

#[test]
fn a_claim_on_a_tuned_row_is_about_the_best_value_wherever_it_lies() {
    let trend = |column, direction| {
        format!(
            "kind = 'trend', column = '{column}', direction = '{direction}', strict = true, over = 'copy_cost'"
        )
    };
    let value = |claim| format!("kind = 'value', {claim}, where.copy_cost = 1");
    for seed in 1..=8 {
        let spec = format!("seed = {seed}\n{}", ages(&["[0, 100]"], "sweep.copy_cost = [1, 1.05]"));
        assert_verdicts(
            &spec,
            &[
                (&trend("param_b", "increasing"), Verdict::Inconclusive),
                (&trend("relay_copies", "increasing"), Verdict::Inconclusive),
                (&value("column = 'relay_copies', at_most = 14.3"), Verdict::Inconclusive),
                (&value("column = 'relay_copies', at_most = 22"), Verdict::Pass),
                (&value("column = 'param_b', at_least = 40"), Verdict::Fail),
            ],
        );
        let results = run(&spec);
        let [copies, error] =
            ["relay_copies", "relay_copies_se"].map(|name| column(&results, name)[0]);
        assert!((copies - 14.34).abs() < 3.0 * error, "{copies} ± {error}");
    }
}

#[test]
fn under_load_two_near_best_timers_are_not_told_apart() {
    assert_verdicts(
        "seed = 5
        mobility = { model = 'random-waypoint', side = 2000, radio_range = 50, speed = { from = 4, to = 10 } }
        network = { nodes = 30 }
        traffic = { packets = [300, 330], duration = '2h', ttl = '30min', packet_size = 500e3, bandwidth = 250e3, buffer = 5e6 }
        run = { policies = ['best-timer'], replicates = 20 }",
        &[(
            "kind = 'trend', column = 'stop_time', direction = 'decreasing', over = 'packets'",
            Verdict::Inconclusive,
        )],
    );
}

/// Node 2 must take the first packet at 400, and then not the second at 410, which would push it out.
#[test]
fn with_nothing_to_draw_the_best_timer_under_traffic_is_the_true_minimum() {
    let folder = Folder::with_files(
        "trace.path = 'contacts.csv'
        traffic = { packets = 'packets.csv', ttl = 2000, packet_size = 1, buffer = 1 }
        run.policies = ['best-timer']",
        &[
            (
                "contacts.csv",
                "start,end,a,b\n0,1,4,5\n400,401,0,2\n410,411,1,2\n500,501,2,3\n3000,3001,4,5",
            ),
            ("packets.csv", "time,source,destination\n0,0,3\n0,1,5"),
        ],
    );
    let results = folder.results();
    assert_eq!(["stop_time", "delay"].map(|name| column(&results, name)[0]), [400.0, 1250.0]);
}

#[test]
fn with_classes_the_best_timer_gets_off_a_plateau() {
    let results = run(
        "network = { target = 0.8, meeting_rate = 1, mixing = 0.01, relaying = 'two-hop', copy_cost = 0.818 }
        class = [
            { name = 'a', destinations = 1, relays = 2 },
            { name = 'b', destinations = 2, relays = 2, sources = 1, activity = 3 },
        ]
        run.policies = ['best-timer', { fixed_timer = { a = 370, b = 0 } }]",
    );
    let cost = column(&results, "cost");
    assert!(cost[0] < cost[1] + 1e-6, "{cost:?}");
    assert_eq!(column(&results, "stop_time_b")[0], 0.0);
}

#[test]
fn under_traffic_too_a_note_says_that_tuning_has_seen_the_reported_days() {
    let contacts =
        String::from_iter((0..400).map(|at| format!("{at}0,{at}5,{},{}\n", at % 3, 3 + at % 4)));
    let has_note = |start: u32| {
        let spec = format!(
            "trace = {{ path = 'contacts.csv', tune_start = 0, start = {start} }}
            traffic = {{ packets = 20, ttl = 500, duration = 500 }}
            run = {{ replicates = 5, policies = ['best-timer'] }}"
        );
        let results = Folder::with_files(&spec, &[("contacts.csv", &contacts)]).results();
        results.notes().iter().any(|note| note.contains("share contacts"))
    };
    assert_eq!([100, 900, 2000].map(has_note), [true, true, false]);
}

/// Half the 95% interval of a macro, divided by its standard error, on one fixed replay.
fn errors_in_interval(trace: &str, rest: &str, number: &str) -> f64 {
    let folder = Folder::with(format!(
        "trace = {{ path = {CAMPUS:?}, start = 6000, source_ids = '1', destination_ids = '2', {trace} }}\n\
         network.target = 1\nrun.replicates = 400\n{rest}\n\
         macro = [{{ name = 'Error', decimals = 6, {number} }}, {{ name = 'Half', decimals = 6, interval = 0.95, {number} }}]"
    ));
    folder.succeed("run");
    let macros = folder.read("reports/spec/macros.tex");
    let after_sign = |rest: &str| rest.split('}').next().unwrap().parse::<f64>().unwrap();
    let spreads = Vec::from_iter(macros.split("\\pm ").skip(1).map(after_sign));
    assert_eq!(spreads.len(), 2, "{macros}");
    spreads[1] / spreads[0]
}

#[test]
fn the_gap_of_a_fixed_replay_to_a_rule_that_draws_has_the_interval_of_that_rules_replicates() {
    let rest = "network.copy_cost = 5\nrun.baseline = 'coin'\nrun.policies = ['always', { name = 'coin', probability = 0.5 }]";
    let errors = errors_in_interval(
        "horizon = 3000, cap_delay = true",
        rest,
        "value = 'cost_gap', where.policy = 'always'",
    );
    // Student's t with 399 degrees of freedom.
    assert!((errors - 1.966).abs() < 0.002, "{errors}");
}

#[test]
fn a_difference_of_values_that_were_tuned_for_a_fixed_replay_has_a_normal_interval() {
    let rest = "sweep.copy_cost = [5, 40]\nrun.policies = 'best-timer'\nrun.min_reached = 0";
    let errors = errors_in_interval(
        "horizon = 2000, tune_start = { from = 0, to = 3000 }",
        rest,
        "value = 'stop_time', where.copy_cost = 5, minus.copy_cost = 40",
    );
    assert!((errors - 1.96).abs() < 0.002, "{errors}");
}
