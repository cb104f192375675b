//! What reports show of real results: derived macros, units, paths and the inputs.

use std::collections::BTreeMap;

use relaylab::Spec;

use crate::support::{Folder, SPEC, column, run};

/// With no copies, the delay is exponential at the rate λ·sources, and a copy costs nothing.
const ONE_DESTINATION: &str =
    "network = { destinations = 1, relays = 4, target = 1, meeting_rate = 0.001, copy_cost = 0 }\n";

const NETWORK: &str = "network = { destinations = 15, relays = 50, sources = 10, target = 0.8, \
                       meeting_rate = 0.001, copy_cost = 1 }\n";

fn files(spec: &str) -> BTreeMap<String, String> {
    let files = run(spec).report().unwrap().files().unwrap().into_iter();
    files.map(|(name, bytes)| (name, String::from_utf8_lossy(&bytes).into_owned())).collect()
}

/// What a macro prints in a terminal.
fn printed(spec: &str, keys: &str) -> String {
    let results = run(&format!("macro = [{{ name = 'Number', {keys} }}]\n{spec}"));
    let summary = results.report().unwrap().summary();
    summary.split("\\Number = ").nth(1).unwrap().trim().to_owned()
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([',', '±']).filter_map(|number| number.trim().parse().ok()).collect()
}

#[track_caller]
fn assert_refused(spec: &str, words: &str) {
    let message = Spec::parse("spec", spec).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn derived_macros_of_exact_delays_are_those_of_the_closed_form() {
    // The mean delays are 1000, 500 and 250.
    let spec = format!("{ONE_DESTINATION}sweep.sources = [1, 2, 4]\nrun.policies = 'never'");
    for (keys, expected) in [
        ("aggregate = 'max'", "1000"),
        ("aggregate = 'min'", "250.0"),
        ("aggregate = 'mean'", "583.3"),
        ("where.sources = 1, minus.sources = 4", "750.0"),
        ("where.sources = 4, divided_by.sources = 2, percent = true", "50.00%"),
        ("minus.sources = 4, divided_by.sources = 4, aggregate = 'max'", "3.000"),
    ] {
        assert_eq!(printed(&spec, &format!("value = 'delay', {keys}")), expected, "{keys}");
    }
}

#[test]
fn the_errors_of_a_difference_and_a_ratio_are_those_of_the_paired_gaps() {
    let spec = format!(
        "{NETWORK}table = [{{ name = 't', values = 'scaled_gap' }}]\n\
         run = {{ methods = 'simulate', baseline = 'optimal', replicates = 2000 }}"
    );
    let results = run(&spec);
    let derived = |key: &str| {
        let keys = format!(
            "value = 'cost', where.policy = 'timer', {key}.policy = 'optimal', decimals = 9"
        );
        numbers(&printed(&spec, &keys))
    };
    let timer = |name| column(&results, name)[1];
    let expected = [
        timer("scaled_gap") / 65.0,
        timer("scaled_gap_se") / 65.0,
        1.0 + timer("cost_gap"),
        timer("cost_gap_se"),
    ];
    let found = [derived("minus"), derived("divided_by")].concat();
    assert!(
        (0..4).all(|at| (found[at] - expected[at]).abs() < 1e-8),
        "{found:?}, not {expected:?}"
    );
    // Independent draws would give this error.
    assert!(found[1] < 0.8 * timer("cost_se").hypot(column(&results, "cost_se")[0]));
}

#[test]
fn rows_share_their_draws_only_within_a_network() {
    let run = "run = { policies = 'never', methods = 'simulate', replicates = 10_000 }";
    let spec = format!("{ONE_DESTINATION}sweep = {{ sources = [1, 2], deadline = [5, 9] }}\n{run}");
    let less = |other| {
        let keys = format!(
            "value = 'delay', where = {{ sources = 1, deadline = 5 }}, minus.{other}, decimals = 3"
        );
        numbers(&printed(&spec, &keys))
    };
    assert_eq!(less("deadline = 9"), [0.0]);
    // An exponential's deviation is its mean, so the two errors are about 10 and 5.
    assert!((less("sources = 2")[1] - 125f64.sqrt()).abs() < 0.5);
}

#[test]
fn what_cannot_be_shown_is_refused_before_the_work() {
    let spec = |more: &str| {
        format!("{NETWORK}{more}\nrun = {{ policies = ['never', 'timer'], baseline = 'never' }}")
    };
    for value in ["relay_copies", "cost_gap"] {
        let ratio = format!(
            "macro = [{{ name = 'Ratio', value = '{value}', where.policy = 'timer', divided_by.policy = 'never' }}]"
        );
        assert_refused(&spec(&ratio), "is a ratio to zero");
    }
    assert_refused(&spec("table = [{ name = 't', time_unit = 'h' }]"), "not known to be seconds");
    let map = |sweep: &str, rows: &str| {
        spec(&format!(
            "sweep = {{ {sweep} }}\nfigure = [{{ name = 'f', kind = 'heat-map', x = 'sources', y = 'target', value = 'cost', where = {{ {rows} }} }}]"
        ))
    };
    assert_refused(&map("sources = [1, 2], target = [0.5, 0.8]", ""), "`policy` tells apart");
    let cases = "cases = [{ sources = 1, target = 0.5 }, { sources = 2, target = 0.8 }]";
    assert_refused(
        &map(cases, "policy = 'never'"),
        "no row is picked at sources = 2, target = 0.5",
    );
    let paths = "figure = [{ name = 'f', kind = 'sample-paths', where.policy = 'spray' }]";
    assert_refused(
        &format!("{NETWORK}{paths}\nrun = {{ policies = {{ spray = 4 }}, methods = 'simulate' }}"),
        "cannot draw a path of spray 4",
    );
}

#[test]
fn a_heat_map_colours_each_cell_by_its_own_value() {
    let figure =
        "name = 'f', kind = 'heat-map', x = 'sources', y = 'meeting_rate', value = 'delay'";
    let files = files(&format!(
        "{ONE_DESTINATION}sweep = {{ sources = [2, 1], meeting_rate = [0.1, 0.5] }}\n\
         run.policies = 'never'\nfigure = [{{ {figure} }}]"
    ));
    assert_eq!(
        files["figures/f.csv"],
        "meeting_rate,sources,delay\n0.1,1,10.0\n0.1,2,5.0\n0.5,1,2.0\n0.5,2,1.0\n"
    );
    // The lightest colour is at the lower left, and the darkest at the upper right.
    for (colour, tile) in [
        ("red,253;green,231;blue,37", "0 0 5000 5000;"),
        ("red,68;green,1;blue,84", "5000 5000 5000 5000;"),
    ] {
        let after = files["figures/f.tex"].split(colour).nth(1).unwrap();
        assert!(
            after.lines().nth(1).unwrap().starts_with(&format!("\\RelaylabTile {tile}")),
            "{after}"
        );
    }
}

#[test]
fn the_tail_of_an_exponential_delay_is_followed_to_one_in_a_million() {
    let figure = "figure = [{ name = 'f', kind = 'delay-distribution', tail = true }]";
    let files =
        files(&format!("{ONE_DESTINATION}sweep.sources = 1\nrun.policies = 'never'\n{figure}"));
    let points: Vec<Vec<f64>> = files["figures/f.csv"].lines().skip(1).map(numbers).collect();
    assert!(points.iter().all(|point| (point[0] / (-point[1] / 1000.0).exp() - 1.0).abs() < 1e-4));
    assert_eq!(points.last().unwrap()[0], 1e-6);
    assert!(files["figures/f.tex"].contains("ymode=log"));
}

#[test]
fn a_sample_path_of_any_policy_is_the_replicate_that_the_results_hold() {
    for (name, policy) in [
        ("timer", "'timer'"),
        ("never", "'never'"),
        ("always", "'always'"),
        ("copy-limit", "{ copy_limit = 'best' }"),
        ("early", "{ name = 'early', copy_if = 't < 9' }"),
        ("blind", "{ name = 'blind', copy_if = 't < 90', probability = 0.3, sees_target = false }"),
    ] {
        let spec = format!(
            "{NETWORK}run = {{ policies = [{policy}], methods = 'simulate', replicates = 1 }}\n\
             figure = [{{ name = 'f', kind = 'sample-paths', where.policy = '{name}' }}]"
        );
        let (results, data) = (run(&spec), &files(&spec)["figures/f.csv"]);
        let event = |name: &str| numbers(data.split(name).nth(1).unwrap().lines().next().unwrap());
        assert_eq!(event(",delivery,")[0], column(&results, "delay")[0], "{policy}");
        assert_eq!(
            (65.0 * event(",stop,")[2]).round() - 10.0,
            column(&results, "relay_copies")[0],
            "{policy}"
        );
    }
}

#[test]
fn a_rules_map_has_its_threshold_right_at_any_size() {
    let map = |relays: u64, limit: u64| {
        files(&format!(
            "network = {{ destinations = 20, relays = {relays}, sources = 2, target = 0.8, meeting_rate = 1, copy_cost = 1 }}\n\
             run = {{ policies = {{ name = 'few', copy_if = 'n + m < {limit}' }}, methods = 'simulate', replicates = 1 }}\n\
             figure = [{{ name = 'f', kind = 'policy-map', where.policy = 'few' }}]"
        ))
    };
    let small = map(50, 18);
    let states: Vec<Vec<f64>> = small["figures/f.csv"].lines().skip(1).map(numbers).collect();
    assert_eq!(states.len(), 16 * 48);
    assert!(states.iter().all(|state| (state[0] + state[1] < 18.0) == (state[2] == 1.0)));
    // The first column is filled from n = 2 to 17, which is a third of the 48 rows.
    assert!(small["figures/f.tex"].contains("\\RelaylabTile 0 0 625 3333;"));
    assert!(map(100_000, 31_416)["figures/f.csv"].contains("\n0,2,31415\n1,2,31414\n"));
}

#[test]
fn times_carry_their_unit_and_the_data_stay_in_seconds() {
    let files = files(&format!(
        "{ONE_DESTINATION}sweep = {{ sources = 1, deadline = ['90s', '30min'] }}\nrun.policies = 'never'\n\
         table = [{{ name = 't', rows = 'deadline', values = 'delay', time_unit = 'min', where.deadline.from = '5min' }}]\n\
         figure = [{{ name = 'f', x = 'deadline', y = 'delay' }}]\n\
         macro = [{{ name = 'Delay', value = 'delay', time_unit = 'h', where.deadline = '1.5min' }}]"
    ));
    assert!(files["tables/t.md"].ends_with("| Deadline (min) | Delay (min) |\n| -------------: | ----------: |\n|             30 |       16.67 |\n"));
    assert_eq!(files["tables/t.csv"], "deadline,delay\n1800.0,1000.0\n");
    assert!(files["figures/f.svg"].contains(">Deadline (s)<"));
    assert!(files["macros.tex"].contains("{0.2778}"));
}

#[test]
fn a_report_on_a_trace_fits_a_terminal_and_can_be_repeated_from_its_page() {
    let folder = Folder::new();
    let contacts = (0..400).map(|at| format!("{},{},{}\n", 10 * at, at % 7, 7 + at * at % 5));
    folder.write("data/office.csv", format!("t,a,b\n{}", contacts.collect::<String>()));
    let spec = r#"
        description = "Copies help. More follows."
        trace = { path = ["../data/office.csv"], step = 0, horizon = 150 }
        network = { destinations = 2, sources = 1, target = 1, copy_cost = 5 }
        table = [
          { name = "wide", rows = "trace", columns = "policy", values = ["delay", "cost", "cost_gap"] },
          { name = "gaps", rows = "policy", values = "cost_gap" },
        ]
        [run]
        policies = ["always", "never", "optimal", { name = "mine", copy_if = "n < 2 + m" }]
        methods = "replay"
        baseline = "always"
    "#;
    folder.write(SPEC, spec);
    let printed = folder.expect(0, "run --set run.replicates=200").out;
    assert!(printed.lines().all(|line| line.chars().count() <= 100), "{printed}");
    let gaps = folder.read("reports/spec/tables/gaps.md");
    assert!(gaps.lines().any(|line| line.replace(' ', "").starts_with("|always|–|")), "{gaps}");
    assert!(folder.read("reports/spec/tables/wide.md").contains("| office |"));
    assert!(folder.read("reports/README.md").contains(" Copies help. |"));

    let page = folder.read("reports/spec/README.md");
    let inputs = page.split("## Parameters").nth(1).unwrap();
    for stated in ["copy if n &lt; 2 + m", "horizon 150 s", "checksum", env!("CARGO_PKG_VERSION")] {
        assert!(inputs.contains(stated), "{stated}: {inputs}");
    }
    folder.write(SPEC, inputs.split("```toml\n").nth(1).unwrap().trim_end().trim_end_matches('`'));
    folder.succeed("run --out again");
    assert_eq!(folder.read("again/spec/results.csv"), folder.read("reports/spec/results.csv"));
}
