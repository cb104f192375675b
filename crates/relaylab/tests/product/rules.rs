//! Users' own rules: parameters, chance, and sight of the target.

use relaylab::{Network, Policy, Results, Rule, Verdict};
use serde_json::Value;

use crate::support::{EXAMPLE, Folder, STANDARD_ERRORS, agree, assert_verdicts, column, run};

fn example(policies: &str, settings: &str) -> Results {
    run(&format!("{EXAMPLE}[run]\npolicies = [{policies}]\n{settings}"))
}

#[test]
fn probabilistic_forwarding_has_the_reference_means_by_every_kernel() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../data/probability.json")).unwrap();
    assert_eq!(cases.len(), 3);
    for case in cases {
        let keys = case["network"].as_object().unwrap().iter();
        let network: String = keys.map(|(key, value)| format!("{key} = {value}\n")).collect();
        // A condition that always holds selects the chain with a clock, or the nodes.
        let rules = [("counts", "m >= 0"), ("timed", "t >= 0"), ("nodes", "hops >= 0")].map(
            |(name, condition)| {
                format!(
                    "{{ name = '{name}', copy_if = '{condition}', probability = {}, sees_target = true }}",
                    case["policy"]["probability"]
                )
            },
        );
        let results = run(&format!(
            "[network]\n{network}[run]\npolicies = [{}]\nmethods = ['exact', 'simulate']",
            rules.join(", ")
        ));
        for (name, expected) in case["expect"].as_object().unwrap() {
            let found = column(&results, name)[0] / expected.as_f64().unwrap();
            assert!((found - 1.0).abs() < case["tolerance"].as_f64().unwrap(), "{name} of {case}");
            assert!((1..4).all(|row| agree(&results, name, [0, row])), "{name} of {case}");
        }
    }
}

#[test]
fn exact_deadlines_and_quantiles_follow_chance_and_late_copies() {
    let rules = "{ name = 'blind', probability = '1.5 - n / 20', sees_target = false }, { name = 'sees', probability = '1.5 - n / 20', sees_target = true }";
    let results = run(&format!(
        "{EXAMPLE}deadline = 90\n[run]\npolicies = [{rules}]\nmethods = ['exact', 'simulate']\nreplicates = 100_000\nquantiles = 0.9"
    ));
    for name in ["delivered", "on_time", "delay_q90", "delay"] {
        assert!(agree(&results, name, [0, 1]) && agree(&results, name, [2, 3]), "{name}");
    }
    let copies = column(&results, "relay_copies");
    assert!((copies[0] - 20.0).abs() < 1e-9 && copies[1] == 20.0 && copies[2] < 19.0);
}

#[test]
fn a_rule_that_does_not_see_the_target_pays_as_a_timer_does() {
    let rules = "{ fixed_timer = 50 }, { name = 'chain', copy_if = 't <= 50', sees_target = false }, \
                 { name = 'nodes', copy_if = 't <= 50 and hops >= 0', sees_target = false }, { name = 'sees', copy_if = 't <= 50', sees_target = true }";
    let results = example(rules, "methods = 'auto'");
    assert!(agree(&results, "cost", [0, 1]) && agree(&results, "cost", [0, 2]));
    assert!(!agree(&results, "cost", [0, 3]));
}

#[test]
fn a_rule_that_does_not_see_the_target_spends_a_copy_limit_in_full() {
    let rules =
        "{ copy_limit = 13 }, { name = 'mine', copy_if = 'n < sources + 13', sees_target = false }";
    let results = example(rules, "methods = ['exact', 'simulate']");
    for name in ["delay", "relay_copies", "cost"] {
        let values = column(&results, name);
        assert!((values[2] / values[0] - 1.0).abs() < 1e-12, "{name}");
        assert_eq!(values[1], values[3], "{name}");
    }
}

#[test]
fn a_rule_that_pauses_past_the_target_is_followed_until_it_stops_for_good() {
    for condition in ["t > 2000", "t > 2000 and hops >= 0", "relay_meetings > 100"] {
        let rule = format!("{{ name = 'late', copy_if = '{condition}', sees_target = false }}");
        let results = example(&rule, "methods = 'simulate'\nreplicates = 20");
        assert_eq!(column(&results, "relay_copies"), [40.0], "{condition}");
    }
    for condition in [
        "relay_meetings < 1",
        "holder_meetings < 1",
        "relay_destinations > holder_destinations + 2",
        "hops > 9",
        "hops + holder_copies < 1",
    ] {
        let rule = format!("{{ name = 'ends', copy_if = '{condition}', sees_target = false }}");
        let results = example(&rule, "methods = 'simulate'\nreplicates = 20");
        assert!(column(&results, "relay_copies")[0] < 40.0, "{condition}");
    }
}

#[test]
fn a_chance_that_fades_makes_the_copies_of_its_integral() {
    // One source meets the one relay at rate 1, so it never copies with the chance exp(−∫p) = exp(−2).
    let results = run(
        "network = { destinations = 1, relays = 2, sources = 1, target = 1, meeting_rate = 1, copy_cost = 1 }\n\
         [run]\nmethods = 'simulate'\n\
         policies = { name = 'fades', copy_if = 'hops == 0', probability = 'exp(-t / 2)', sees_target = false }",
    );
    let [copies, error] = ["relay_copies", "relay_copies_se"].map(|name| column(&results, name)[0]);
    assert!((copies - (1.0 - (-2f64).exp())).abs() < STANDARD_ERRORS * error);
}

#[test]
fn chance_moves_no_contact() {
    let rules = "{ name = 'sure', copy_if = 'hops < 2' }, { name = 'drawn', copy_if = 'hops < 2', probability = 0.999999999 }";
    let costs = column(&example(rules, "methods = 'simulate'\nreplicates = 500"), "cost");
    assert_eq!(costs[0], costs[1]);
}

#[test]
fn the_fluid_stop_time_is_that_of_the_timer() {
    let rules = "'timer', { name = 'mine', copy_if = 't <= fluid_stop_time', sees_target = false }";
    let results = example(rules, "methods = 'auto'\nreplicates = 100_000");
    assert!(agree(&results, "relay_copies", [0, 1]) && agree(&results, "delay", [0, 1]));
}

#[test]
fn a_note_says_when_sight_of_the_target_favours_a_rule() {
    let is_noted = |other: &str, more: &str| {
        let results =
            example(&format!("{other}, {{ name = 'mine', copy_if = 'n + m < 20'{more} }}"), "");
        results.notes().iter().any(|note| note.contains("favours the rule `mine`"))
    };
    assert!(is_noted("'timer'", "") && is_noted("{ copy_limit = 3 }", ", sees_target = true"));
    assert!(is_noted("{ name = 'blind', copy_if = 'n < 20', sees_target = false }", ""));
    assert!(!is_noted("'optimal'", "") && !is_noted("'timer'", ", sees_target = false"));

    let results = run(&format!(
        "check = {{ kind = 'compare', policy = 'mine', is = 'lower', than = 'always' }}\n\
         {EXAMPLE}[run]\npolicies = ['always', {{ name = 'mine', copy_if = 'n + m < 20' }}]"
    ));
    assert!(results.checks()[0].reason.contains("favours the rule `mine`"));
}

const LINES: &str = "[run]\npolicies = ['optimal', { name = 'line', copy_if = 'n + a * m < b', parameters = { a = [0, 1], b = [15, 20, { best = [10, 60] }] } }]\n";

#[test]
fn each_combination_of_parameters_is_the_rule_with_those_numbers() {
    let results = run(&format!("{EXAMPLE}{LINES}"));
    assert_eq!(column(&results, "param_a")[1..], [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    for row in results.rows().skip(1) {
        let [a, b] = ["param_a", "param_b"].map(|name| row.number(name).unwrap());
        let written = example(&format!("{{ name = 'line', copy_if = 'n + {a} * m < {b}' }}"), "");
        assert_eq!(row.number("cost"), Some(column(&written, "cost")[0]));
    }
}

#[test]
fn checks_pick_rows_by_parameters_and_run_along_them() {
    let line = |b| format!("{{ name = 'line', parameters = {{ a = 0, b = {b} }} }}");
    let trend = |direction| {
        format!(
            "kind = 'trend', column = 'delay', over = 'param_b', direction = '{direction}', where = {{ policy = 'line' }}"
        )
    };
    assert_verdicts(
        &format!("{EXAMPLE}{LINES}"),
        &[
            (&trend("decreasing"), Verdict::Pass),
            (&trend("increasing"), Verdict::Fail),
            (
                "kind = 'value', column = 'relay_copies', at_most = 5, where = { param_b = 15 }",
                Verdict::Pass,
            ),
            (
                "kind = 'value', column = 'relay_copies', at_most = 5, where = { param_a = 0 }",
                Verdict::Fail,
            ),
            (
                "kind = 'value', column = 'param_b', at_least = 21, where = { param_b = { from = 20.5 } }",
                Verdict::Pass,
            ),
            (
                &format!(
                    "kind = 'compare', policy = {}, is = 'lower', than = {}",
                    line(20),
                    line(15)
                ),
                Verdict::Pass,
            ),
            (
                &format!(
                    "kind = 'compare', policy = {}, is = 'lower', than = {}",
                    line(15),
                    line(20)
                ),
                Verdict::Fail,
            ),
        ],
    );
}

#[test]
fn tables_and_figures_place_rows_by_parameters() {
    let folder = Folder::with(format!(
        "table = {{ name = 't', rows = 'param_a', columns = 'param_b', values = 'cost', where = {{ policy = 'line' }} }}\n\
         figure = {{ name = 'f', x = 'param_b', y = 'cost', series = 'param_a', where = {{ policy = 'line' }} }}\n{EXAMPLE}{LINES}"
    ));
    folder.succeed("run");
    let table = folder.read("reports/spec/tables/t.md");
    assert!(
        ["b = 15", "b = 20", "b = best"].iter().all(|header| table.contains(header)),
        "{table}"
    );
}

#[test]
fn the_library_runs_the_same_rules() {
    let builder = Network::builder().destinations(15).relays(50).sources(10).target(0.8);
    let network = builder.meeting_rate(0.001).copy_cost(1.0).build().unwrap();
    let solve = |rule: Rule| network.solve(&Policy::Rule(rule.sees_target(true)));
    let cost = solve(Rule::new().probability("p").parameter("p", 0.3)).unwrap().cost.value;
    assert!((cost / 96.6559961189 - 1.0).abs() < 1e-10);
    assert_eq!(solve(Rule::new().probability(0.3)).unwrap().cost.value, cost);
    let unsound = Rule::new().probability("p").parameter("p", f64::NAN);
    assert!(solve(unsound).unwrap_err().to_string().contains("`p` is out of range"));
}

#[test]
fn a_budget_needs_no_copy_cost_unless_a_policy_weighs_copies() {
    let budget = "deadline = 40\ncopy_budget = 10\n[run]\npolicies = ['budget-timer', 'budget-optimal', 'never'";
    let unpriced = EXAMPLE.replace("copy_cost = 1\n", "");
    let [with, without] = [EXAMPLE, &unpriced].map(|network| run(&format!("{network}{budget}]")));
    assert_eq!(column(&with, "delivered"), column(&without, "delivered"));
    for policy in ["'timer'", "{ spray = 'best' }", "{ name = 'a', copy_if = 'phi > 0' }"] {
        let folder = Folder::with(format!("{unpriced}{budget}, {policy}]"));
        assert!(folder.expect(2, "run").all().contains("needs `copy_cost`"), "{policy}");
    }
}

#[test]
fn faults_of_a_rule_point_at_their_place() {
    let rules = [
        "copy_if = 'n < m', parameters = { m = 3 }",
        "copy_if = 'n < a', parameters = { a = 3, b = 4 }",
        "copy_if = 'n < a', parameters = { a = { best = [60, 10] } }",
        "copy_if = 'n < a', parameters = { a = { best = [] } }",
        "copy_if = 'n < a', parameters = { a = [] }",
        "copy_if = 'n < a', parameters = { a = 'best' }",
        "copy_if = 'n < 3', parameters = { 'my rate' = 1 }",
        "copy_if = 'n < levl', parameters = { level = 1 }",
        "copy_if = 'n < a + b + c + d', parameters = { a.best = [0, 1], b.best = [0, 1], c.best = [0, 1], d.best = [0, 1] }",
        "copy_if = 'n < ln(m)'",
        "probability = 'n < 3'",
        "probability = [0.1, 0.2]",
        "sees_target = false",
        "copy_if = 'n < 20', probability = '1 / (1 + relay_meetings)'",
        "copy_if = 'log(2.5 - m) < 9'",
        "copy_if = 'log(-1 - m) < a', parameters = { a.best = [0, 1] }",
        "copy_if = 'n < 3' }, { name = 'mine', copy_if = 'n < a', parameters = { a = 1 }",
    ];
    let sampled = ["copy_if = 'log(0.5 - hops) < 9'", "copy_if = 't - t > 1', sees_target = false"];
    let cases = rules
        .iter()
        .map(|rule| (rule, "exact"))
        .chain(sampled.iter().map(|rule| (rule, "simulate")));
    let messages = cases.map(|(rule, method)| {
        let spec = format!("{EXAMPLE}[run]\nmethods = '{method}'\nreplicates = 1\npolicies = ['never', {{ name = 'mine', {rule} }}]");
        let printed = Folder::with(spec).expect(2, "run").err;
        printed[printed.find("error").unwrap()..].to_owned()
    });
    insta::assert_snapshot!("faults", messages.collect::<Vec<_>>().join("\n"));
}
