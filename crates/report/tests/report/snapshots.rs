//! Snapshots: their format, and what counts as a difference.

use relaylab_experiment::{Cell, Column};
use relaylab_report::{Damage, Origin};

use crate::fixture::*;

const SPEC: &str =
    "[[table]]\nname = 'costs'\nrows = ['nodes', 'policy']\nvalues = ['cost', 'cost_gap']";

/// Users have committed files like this one, so it must never stop matching.
const STORED: &str = r#"---
source: relaylab
expression: table costs
---
nodes | policy || cost | cost_gap
50 | "optimal" || 20 | 0
50 | "timer" || 25 | 0.25
200 | "optimal" || 5 | 0
200 | "timer" || 6.25 | 0.25
"#;

fn compare(stored: &str, results: &Draft) -> Result<Vec<String>, Damage> {
    let snapshots = with_report(SPEC, results, &[], |report| report.snapshots()).unwrap();
    Ok(snapshots[0].compare(stored, 1e-6)?.iter().map(ToString::to_string).collect())
}

fn changed(column: Column, value: f64) -> Draft {
    let mut results = small();
    set(&mut results.rows[0], column, Cell::Number(value));
    results
}

fn origin() -> Origin {
    let inputs = [
        ("network.target".to_owned(), "0.8".to_owned()),
        ("a \"b\"".to_owned(), "c\n---".to_owned()),
    ];
    Origin { spec: "../../experiments/a: b.toml".to_owned(), inputs: inputs.into() }
}

#[test]
fn a_file_of_the_first_format_still_matches_and_keeps_its_numbers_under_a_new_head() {
    assert!(compare(&STORED.replace('\n', "\r\n"), &small()).unwrap().is_empty());
    assert_eq!(Origin::of(STORED), None);
    let snapshots = with_report(SPEC, &small(), &[], |report| report.snapshots()).unwrap();
    assert_eq!(snapshots[0].with_origin(STORED, &origin()), snapshots[0].text(&origin()));
}

#[test]
fn the_stored_format_stays_as_it_is() {
    let head = r#"input_file: "../../experiments/a: b.toml"
info:
  "a \"b\"": "c\n---"
  "network.target": "0.8"
"#;
    let stored = STORED.replace("costs\n", &format!("costs\n{head}"));
    let snapshots = with_report(SPEC, &small(), &[], |report| report.snapshots()).unwrap();
    assert_eq!(
        (&*snapshots[0].file_name(), &snapshots[0].text(&origin())),
        ("table-costs.snap", &stored)
    );
    assert!(compare(&stored, &small()).unwrap().is_empty());
    assert_eq!(Origin::of(&stored.replace('\n', "\r\n")), Some(origin()));
}

#[test]
fn a_difference_past_the_tolerance_names_the_cell_and_both_values() {
    assert!(compare(STORED, &changed(COST, 20.00001)).unwrap().is_empty());
    assert_eq!(
        compare(STORED, &changed(COST, 20.0001)).unwrap(),
        ["cost at nodes = 50, policy = optimal was 20, and is now 20.0001 (+0.0005%)"]
    );
}

#[test]
fn a_tiny_value_is_not_zero_unless_it_is_a_gap() {
    assert!(compare(STORED, &changed(GAP, 1e-12)).unwrap().is_empty());
    assert_eq!(compare(STORED, &changed(GAP, 1e-9)).unwrap().len(), 1);
    assert_eq!(compare(&STORED.replace("|| 20", "|| 0"), &changed(COST, 1e-12)).unwrap().len(), 1);
    assert_eq!(compare(STORED, &changed(COST, f64::NAN)).unwrap().len(), 1);
}

#[test]
fn only_the_rows_that_came_or_went_differ() {
    let differences = compare(STORED, &sweep([100, 50])).unwrap();
    assert_eq!(differences.len(), 4);
    assert_has(&differences[0], "nodes = 100, policy = optimal is new");
    assert_has(
        &differences[3],
        "nodes = 200, policy = timer was cost = 6.25, cost_gap = 0.25, and is now gone",
    );
}

#[test]
fn rows_that_moved_are_compared_with_their_stored_selves() {
    let mut results = sweep([200, 50]);
    assert!(compare(STORED, &results).unwrap().is_empty());
    set(&mut results.rows[3], COST, Cell::Number(30.0));
    assert_eq!(
        compare(STORED, &results).unwrap(),
        ["cost at nodes = 50, policy = timer was 25, and is now 30 (+20%)"]
    );
}

#[test]
fn a_place_that_is_stored_twice_matches_once() {
    assert_eq!(
        compare(&format!("{STORED}50|\"timer\" || 7 | 0\n"), &small()).unwrap(),
        ["the row at nodes = 50, policy = timer was cost = 7, cost_gap = 0, and is now gone"]
    );
}

#[test]
fn any_name_reads_back() {
    let mut results = small();
    set(&mut results.rows[0], Column::Policy, "a || \"b\" |\n-".into());
    let stored =
        with_report(SPEC, &results, &[], |report| report.snapshots()[0].text(&origin())).unwrap();
    assert!(compare(&stored, &results).unwrap().is_empty());
}

#[test]
fn a_damaged_file_is_an_error() {
    for stored in ["", "hello", "---\n", "---\n: [\n---\n", &STORED.replace("| 0.25", "")] {
        assert!(compare(stored, &small()).is_err(), "{stored}");
    }
}
