//! Every row of the reference values, which were computed independently.

use std::collections::BTreeMap;

use relaylab::Results;

use crate::support::{STANDARD_ERRORS, run};

type Row<'a> = BTreeMap<&'a str, &'a str>;

const COSTS: &str = include_str!("../data/costs.csv");
const DEADLINES: &str = include_str!("../data/deadline.csv");
const MEASURES: [&str; 7] =
    ["delay", "relay_copies", "cost", "delay_sd", "stop_time", "on_time", "delivered"];

/// The rows of a file, without their empty cells.
fn rows(file: &str) -> impl Iterator<Item = Row<'_>> {
    let names = file.lines().next().unwrap();
    file.lines().skip(1).map(move |line| {
        names.split(',').zip(line.split(',')).filter(|cell| !cell.1.is_empty()).collect()
    })
}

fn answer(row: &Row, method: &str, rate_factor: f64) -> Results {
    let keys =
        ["destinations", "relays", "sources", "target", "copy_cost", "deadline", "copy_budget"];
    let network: String =
        keys.iter().filter_map(|key| Some(format!("{key} = {}\n", row.get(key)?))).collect();
    let policy = match row.get("policy_value") {
        Some(value) => format!("{{ {} = {value} }}", row["policy"].replace('-', "_")),
        None => format!("{:?}", row["policy"]),
    };
    let (rate, relaying) =
        (rate_factor * row["meeting_rate"].parse::<f64>().unwrap(), row["relaying"]);
    run(&format!(
        "[network]\n{network}meeting_rate = {rate:e}\nrelaying = {relaying:?}\n[run]\npolicies = [{policy}]\nmethods = [{method:?}]"
    ))
}

fn assert_matches(file: &str, count: usize, tolerance: impl Fn(&Row) -> f64) {
    assert_eq!(rows(file).count(), count);
    for row in rows(file) {
        let results = answer(&row, row["method"], 1.0);
        for name in MEASURES.into_iter().filter(|name| row.contains_key(name)) {
            let (found, expected) = (
                results.rows().next().unwrap().number(name).unwrap(),
                row[name].parse::<f64>().unwrap(),
            );
            assert!(
                (found - expected).abs() <= tolerance(&row) * expected,
                "{name} is {found} for {row:?}"
            );
        }
    }
}

#[test]
fn the_basic_policies_match() {
    assert_matches(COSTS, 150, |row| if row["policy"].ends_with("timer") { 1e-7 } else { 1e-9 });
}

#[test]
fn the_best_timers_match() {
    assert_matches(include_str!("../data/best-timer.csv"), 4, |_| 1e-7);
}

#[test]
fn the_large_networks_match() {
    assert_matches(include_str!("../data/large.csv"), 4, |_| 1e-8);
}

#[test]
fn the_deadlines_and_budgets_match() {
    assert_matches(
        DEADLINES,
        12,
        |row| if row["policy"] == "budget-optimal" { 1e-5 } else { 1e-7 },
    );
}

/// For each row that can be simulated: whether every mean lies within its standard errors.
fn agreements(rate_factor: f64) -> impl Iterator<Item = (bool, Row<'static>)> {
    let all = rows(COSTS).chain(rows(DEADLINES));
    all.filter(|row| row["method"] == "exact" && row["policy"] != "budget-optimal").map(
        move |row| {
            let results = answer(&row, "simulate", rate_factor);
            let found = results.rows().next().unwrap();
            let agrees = MEASURES.into_iter().all(|name| {
                let (Some(expected), Some(error)) =
                    (row.get(name), found.number(&format!("{name}_se")))
                else {
                    return true;
                };
                (found.number(name).unwrap() - expected.parse::<f64>().unwrap()).abs()
                    <= STANDARD_ERRORS * error
            });
            (agrees, row)
        },
    )
}

#[test]
fn simulation_matches_within_its_standard_errors() {
    agreements(1.0).for_each(|(agrees, row)| assert!(agrees, "{row:?}"));
}

#[test]
fn simulation_at_a_rate_that_is_off_by_a_fifth_does_not() {
    agreements(1.2).for_each(|(agrees, row)| assert!(!agrees, "{row:?}"));
}
