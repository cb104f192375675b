//! Specs that tempt a check or a count into a wrong answer.

use relaylab::Verdict::{self, Fail, Inconclusive, Pass};
use relaylab::{Check, Spec};

use crate::support::{EXAMPLE, Folder, TRACE, advised_replicates, column, run};

fn spec(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/data/specs/{name}.toml", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// The first check of a spec, which must be inconclusive.
#[track_caller]
fn open(text: &str) -> Check {
    let check = run(text).checks()[0].clone();
    assert_eq!(check.verdict, Inconclusive, "{check:?}");
    check
}

fn verdicts(text: &str) -> Vec<Verdict> {
    run(text).checks().iter().map(|check| check.verdict).collect()
}

#[test]
fn a_false_claim_on_noisy_data_is_open_and_fails_with_the_replicates_that_it_advises() {
    for (name, expected) in [
        ("two-replicates", &[Fail][..]),
        ("on-time", &[Fail]),
        ("timer-beats-optimum", &[Fail]),
        ("trend-both-ways", &[Fail, Pass]),
    ] {
        let mut text = spec(name);
        // Advice rests on an estimate, so it may take a second round.
        for _ in 0..3 {
            let results = run(&text);
            let open = results.checks().iter().find(|check| check.verdict == Inconclusive);
            let Some(open) = open else { break };
            let lines = text.lines().filter(|line| !line.starts_with("replicates"));
            let more = format!("[run]\nreplicates = {}", advised_replicates(&open.reason));
            text = lines.collect::<Vec<_>>().join("\n").replace("[run]", &more);
        }
        assert!(text != spec(name) && verdicts(&text) == expected, "{text}");
    }
}

#[test]
fn a_cell_that_was_not_found_is_named() {
    assert!(open(&spec("empty-cell")).reason.contains("not found at policy = timer"));
}

#[test]
fn a_heavy_tail_is_marked_and_bears_no_claim() {
    let folder = Folder::with(spec("heavy-tail"));
    let out = folder.expect(1, "run").out;
    assert!(
        out.contains("≈ 500 ± 40")
            && out.contains("note  For never")
            && out.contains("0 fail, 1 inconclusive"),
        "{out}"
    );
    assert!(folder.read("reports/spec/tables/results.tex").contains(r"{\approx}"));
}

#[test]
fn a_limit_check_refuses_unequal_rates() {
    let folder = Folder::with(spec("check-ignores-the-spread"));
    assert!(folder.expect(2, "run").err.contains("the spec sets `rate_spread`"));
}

#[test]
fn a_path_figure_says_what_it_leaves_out() {
    for kind in ["sample-paths", "evolution", "phase-plane", "boundaries", "policy-map"] {
        let more = "rate_spread = 1\nassumed_meeting_rate = 0.002\n[run]\nmethods = ['simulate']\nreplicates = 2";
        let folder = Folder::with(format!(
            "{EXAMPLE}{more}\n[[figure]]\nname = 'f'\nkind = '{kind}'\ncaption = 'Mine'"
        ));
        let omission = "leaves out assumed_meeting_rate and rate_spread";
        assert!(folder.expect(0, "run").out.contains(omission), "{kind}");
        assert!(folder.read("reports/spec/index.html").contains(omission), "{kind}");
    }
}

/// The spec at the sizes that a reason names.
fn at_advised_sizes(text: &str, reason: &str) -> String {
    let sizes = reason.split('`').find(|part| part.starts_with("nodes = [")).unwrap();
    text.replace("nodes = [250, 1000, 4000, 16000]", sizes)
}

#[test]
fn a_limit_that_has_not_set_in_is_open_and_holds_at_the_sizes_that_it_names() {
    for name in ["theorem-2-too-early", "theorem-3-too-early"] {
        let reason = open(&spec(name)).reason;
        assert!(reason.contains("the limit has not set in"), "{reason}");
        let larger = at_advised_sizes(&spec(name), &reason).replace("= 2000", "= 500");
        assert_eq!(verdicts(&larger), [Pass], "{larger}");
    }
}

#[test]
fn a_check_that_would_miss_a_wrong_timer_is_open_and_rejects_it_at_the_sizes_that_it_names() {
    let text = spec("theorem-3-wrong-timer");
    assert_eq!(verdicts(&at_advised_sizes(&text, &open(&text).reason)), [Fail]);
}

#[test]
fn rounding_moves_no_count() {
    assert_eq!(
        column(&run(&spec("rule-rounding")), "relay_copies")
            .iter()
            .map(|copies| copies.round())
            .collect::<Vec<_>>(),
        [4.0; 2]
    );
    // The points are 3/30, 4/30, … of 90 destinations, and each served one ends a wait of 1/(λ(10 + j)(90 − j)).
    for (point, delay) in column(&run(&spec("range-rounding")), "delay").into_iter().enumerate() {
        let waits = (0..3 * (point + 3)).map(|j| 1000.0 / ((10 + j) * (90 - j)) as f64);
        assert!((delay / waits.sum::<f64>() - 1.0).abs() < 1e-12, "{point}");
    }
}

#[test]
fn an_error_names_the_point_and_the_rule_that_caused_it() {
    let error = |text: &str| Spec::parse("spec", text).unwrap().run().unwrap_err().to_string();
    assert!(error(&spec("wrong-point-blamed")).contains("(at the point deadline = 100)"));
    let policies =
        "[{ name = 'sound', copy_if = 'n < 20' }, { name = 'faulty', copy_if = 'n / m < 3' }]";
    let paired = format!(
        "{EXAMPLE}[run]\npolicies = {policies}\nmethods = ['simulate']\nbaseline = 'faulty'"
    );
    assert!(error(&paired).contains("in the policy `faulty`"));
}

#[test]
fn a_gap_that_halves_is_noticed_however_small_it_is() {
    let folder = Folder::with(spec("small-gap").replace("1_000_000", "200_000"));
    folder.expect(0, "check --accept");
    folder.expect(0, "check --set network.scaled_meeting_rate=0.05000000005");
    let out = folder.expect(1, "check --set network.nodes=220_000").out;
    assert!(
        out.contains("network.nodes was 200000, and is now 220000") && out.contains("(-9.1%)"),
        "{out}"
    );
}

#[test]
fn on_a_single_replay_no_timer_and_no_limit_beats_the_best() {
    // Every contact of this history starts at a multiple of 20.
    let policies = "['best-timer', { copy_limit = 'best' }, { fixed_timer = { from = 0, to = 5440, step = 20 } }, { copy_limit = [0, 1, 2, 3, 4, 5] }]";
    for (source, start, cost) in (1..=5)
        .flat_map(|source| [0, 700].map(|start| [1, 150, 900].map(|cost| (source, start, cost))))
        .flatten()
    {
        let trace = format!(
            "[trace]\npath = {TRACE:?}\nsource_ids = [{source}]\ndestination_ids = [6, 7, 8]\nstart = {start}"
        );
        let results = run(&format!(
            "{trace}\n[network]\ntarget = 0.6\ncopy_cost = {cost}\n[run]\nmethods = ['replay']\npolicies = {policies}"
        ));
        let rows: Vec<_> = results.rows().collect();
        for (best, name) in rows.iter().zip(["fixed-timer", "copy-limit"]) {
            let rivals = rows[2..].iter().filter(|row| {
                row.text("policy") == Some(name) && row.number("reached") == Some(1.0)
            });
            assert_eq!(
                best.number("cost"),
                rivals.filter_map(|row| row.number("cost")).reduce(f64::min),
                "{trace}"
            );
        }
    }
}

#[test]
#[ignore = "needs the public traces in the folder that RELAYLAB_TRACES names"]
fn on_a_public_trace_the_best_timer_finds_a_narrow_minimum() {
    let path = std::path::Path::new(&std::env::var("RELAYLAB_TRACES").unwrap())
        .join("workplace_InVS_tij.dat.zip");
    let roles = "source_ids = [29, 499, 819]\ndestination_ids = [335, 311, 205, 513, 786, 253, 134, 845, 132]\nstart = 528260";
    let rest = "[network]\ntarget = 0.5\ncopy_cost = 600\n[run]\nmethods = ['replay']\npolicies = [{ fixed_timer = 92850 }, 'best-timer']";
    assert_eq!(
        column(&run(&format!("[trace]\npath = {path:?}\n{roles}\n{rest}")), "cost"),
        [113_840.0; 2]
    );
}

/// The quantile needs half a million steps at the rate of thousands of holders, nearly all of them
/// spent while five relays wait for a second destination. That takes 20 times as long as simulating.
#[test]
fn auto_simulates_a_quantile_that_waits_long_for_a_rule_to_open() {
    let spec = "[network]\ndestinations = 9\nrelays = 3142\nsources = 1\ntarget = 1\n\
        meeting_rate = 1\ncopy_cost = 0.2\n[run]\nquantiles = [0.999]\nmethods = ['auto']\n\
        policies = [{ name = 'mine', copy_if = 'm >= 2 or n < 5' }]\n";
    let folder = Folder::with(spec);
    folder.expect(0, "run");
    assert!(folder.read("reports/spec/results.csv").contains(",mine,,simulate,"));
}

/// In every miniature this rule copies to all relays, but here it stops at a four-thousandth of them.
/// The job takes a second or two.
#[test]
fn a_short_job_is_not_refused_on_the_word_of_its_miniatures() {
    let folder = Folder::with(
        "network = { destinations = 8282354, relays = 33129415, sources = 3, target = 1, \
        meeting_rate = 2.414e-8, copy_cost = 8.836e-7, relaying = 'two-hop' }
        run.policies = [{ name = 'mine', copy_if = 'n < 8041', sees_target = false }]
        run.methods = ['exact']",
    );
    folder.expect(0, "run --dry-run");
}
