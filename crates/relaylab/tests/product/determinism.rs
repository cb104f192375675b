//! A point's results depend on the seed and on that point alone.

use crate::support::{EXAMPLE, Folder, SCALED, column, run};

const EVERYTHING: &str = r#"
deadline = 70
[sweep]
nodes = [50, 100, 400]
[run]
policies = ["optimal", "timer", { spray = "best" }, { name = "early", copy_if = "t < 20" }]
methods = ["exact", "fluid", "simulate"]
replicates = 1001
baseline = "optimal"
quantiles = [0.9]
[[check]]
kind = "fluid-limit"
[[figure]]
name = "paths"
kind = "sample-paths"
"#;

#[test]
fn threads_and_vectors_change_no_byte() {
    let folder = Folder::with([SCALED, EVERYTHING].concat());
    // This one is split into many runs of replicates.
    folder.write(
        "experiments/heavy.toml",
        format!("{SCALED}nodes = 1000\n[run]\nmethods = ['simulate']\nreplicates = 100_001"),
    );
    for options in ["--out one --threads 1", "--out seven --threads 7", "--out scalar --no-simd"] {
        folder.expect(0, &format!("run {options}"));
    }
    assert!(folder.files("one").len() > 20);
    assert!(
        folder.files("one") == folder.files("seven")
            && folder.files("one") == folder.files("scalar")
    );
}

#[test]
fn adding_a_point_or_a_policy_changes_no_other_number() {
    let results = |costs: &str, policies: &str| {
        let run = "methods = ['exact', 'simulate']\nreplicates = 500\nbaseline = 'optimal'\nquantiles = [0.5]";
        let folder = Folder::with(format!(
            "{EXAMPLE}[sweep]\ncopy_cost = [{costs}]\n[run]\npolicies = [{policies}]\n{run}"
        ));
        folder.expect(0, "run");
        folder.read("reports/spec/results.csv")
    };
    let (few, more) = (
        results("1, 2", "'optimal', 'timer'"),
        results("0.5, 2, 1", "'never', 'timer', 'optimal'"),
    );
    assert_eq!((few.lines().count(), more.lines().count()), (9, 19));
    assert!(few.lines().all(|line| more.lines().any(|other| other == line)));
}

#[test]
fn policies_share_their_draws_and_networks_and_seeds_do_not() {
    let delays = |seed| {
        let policies = "['never', { copy_limit = 0 }, { fixed_timer = 0 }]";
        column(
            &run(&format!(
                "seed = {seed}\n{EXAMPLE}[sweep]\ncopy_cost = [1, 2]\n[run]\npolicies = {policies}\nmethods = ['simulate']"
            )),
            "delay",
        )
    };
    let (first, second) = (delays(1), delays(2));
    assert_eq!(first[..3], [first[0]; 3]);
    assert!(first[3] != first[0] && second[0] != first[0]);
}

#[test]
fn a_gaps_standard_error_is_its_spread_over_seeds() {
    // The spread of 300 values is within 20% of the truth, but for one time in a million.
    let (gaps, errors): (Vec<f64>, Vec<f64>) = (1..=300)
        .map(|seed| {
            let results = run(&format!("seed = {seed}\n{EXAMPLE}[run]\npolicies = ['optimal', 'always']\nmethods = ['simulate']\nreplicates = 400\nbaseline = 'optimal'"));
            (column(&results, "cost_gap")[1], column(&results, "cost_gap_se")[1])
        })
        .unzip();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / 300.0;
    let spread =
        mean(&gaps.iter().map(|gap| (gap - mean(&gaps)).powi(2)).collect::<Vec<_>>()).sqrt();
    assert!((mean(&errors) / spread - 1.0).abs() < 0.2, "{} against {spread}", mean(&errors));
}

/// This pins what the other tests show to be right. A seed's draws are a promise, so a change here
/// is a break, and never a snapshot to accept.
#[test]
fn a_seed_gives_the_draws_that_it_always_has() {
    let policies = "['optimal', { fixed_timer = 20 }, { copy_limit = 13 }, { name = 'early', copy_if = 't < 20' }, { spray = 13 }]";
    let sweep = "[sweep]\nrelaying = ['epidemic', 'two-hop']\nrate_spread = [0, 0.5]";
    let results = run(&format!(
        "seed = 7\n{EXAMPLE}{sweep}\n[run]\npolicies = {policies}\nmethods = ['simulate']\nreplicates = 100"
    ));
    let line = |row: relaylab::Row| {
        let [spread, delay, copies] =
            ["rate_spread", "delay", "relay_copies"].map(|name| row.number(name).unwrap());
        format!(
            "{} {spread} {}: {delay} {copies}\n",
            row.text("relaying").unwrap(),
            row.text("policy").unwrap()
        )
    };
    insta::assert_snapshot!("draws", results.rows().map(line).collect::<String>());
}

/// The same promise for the draws of roles, starts, movement and history.
#[test]
fn a_seed_gives_the_replays_that_it_always_has() {
    let trace = concat!(env!("CARGO_MANIFEST_DIR"), "/../trace/tests/data/samples.dat");
    let movement = "model = ['random-waypoint', 'random-direction'], side = 100, radio_range = 2, speed = { from = 1, to = 2 }";
    let line = |row: relaylab::Row| {
        let [delay, copies] = ["delay", "relay_copies"].map(|name| row.number(name).unwrap());
        let [policy, method] = ["policy", "method"].map(|name| row.text(name).unwrap());
        format!("{} {policy} {method}: {delay} {copies}\n", row.text("mobility").unwrap_or("trace"))
    };
    let lines = [(format!("trace.path = {trace:?}"), ""), (format!("mobility = {{ {movement} }}"), "relays = 12")].map(|(contacts, relays)| {
        let network = format!("[network]\ndestinations = 3\nsources = 1\ntarget = 0.5\ncopy_cost = 10\n{relays}");
        let settings = "policies = ['always', { adaptive = 2 }]\nmethods = ['replay', 'simulate']\nreplicates = 20";
        run(&format!("seed = 7\n{contacts}\n{network}\n[run]\n{settings}")).rows().map(line).collect::<String>()
    });
    insta::assert_snapshot!("replays", lines.concat());
}
