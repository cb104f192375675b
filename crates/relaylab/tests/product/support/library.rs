//! Runs a spec through the library, and reads its results.

use relaylab::{Results, Spec, Verdict};

/// An estimate is this many standard errors from the truth once in 150,000 comparisons. The tests
/// make about 700, so all of them together raise a false alarm for one seed in 200.
pub(crate) const STANDARD_ERRORS: f64 = 4.5;

pub(crate) fn run(spec: &str) -> Results {
    Spec::parse("spec", spec).unwrap().run().unwrap()
}

/// Runs a spec with these checks, each given by its keys, and requires their verdicts.
#[track_caller]
pub(crate) fn assert_verdicts(spec: &str, checks: &[(&str, Verdict)]) {
    let listed: Vec<String> = checks.iter().map(|(check, _)| format!("{{ {check} }}")).collect();
    let results = run(&format!("check = [{}]\n{spec}", listed.join(", ")));
    assert_eq!(results.checks().len(), checks.len());
    for (found, (check, expected)) in results.checks().iter().zip(checks) {
        assert_eq!(found.verdict, *expected, "{check}: {}\n{spec}", found.reason);
    }
}

/// The replicates that a reason advises.
pub(crate) fn advised_replicates(reason: &str) -> u64 {
    let advice = reason.split("to about ").nth(1).unwrap_or_else(|| panic!("{reason}"));
    advice.split(' ').next().unwrap().replace([',', '.'], "").parse().unwrap()
}

/// A column's numbers, with NaN for an empty cell.
pub(crate) fn column(results: &Results, name: &str) -> Vec<f64> {
    results.rows().map(|row| row.number(name).unwrap_or(f64::NAN)).collect()
}

/// Whether two rows agree in a column, within their standard errors.
pub(crate) fn agree(results: &Results, name: &str, [a, b]: [usize; 2]) -> bool {
    let (values, errors) = (column(results, name), column(results, &format!("{name}_se")));
    (values[a] - values[b]).abs() <= STANDARD_ERRORS * errors[a].max(0.0).hypot(errors[b].max(0.0))
}
