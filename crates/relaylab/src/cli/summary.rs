//! What `run` and `check` print about verdicts and snapshots.

use std::fmt::Write;

use relaylab_model::decimal::counted;
use relaylab_model::verdict::{Finding, Verdict};
use relaylab_report::Text;

use super::{BAD, DOUBTFUL, GOOD, Passed};
use crate::store::snapshots::Comparison;
use crate::study::Findings;

/// A user's text on one line, with nothing in it that could steer the terminal.
pub(super) fn plain(text: &str) -> String {
    Text::from(text).plain()
}

/// One line for each check.
pub(super) fn verdicts(checks: &[Finding]) -> String {
    let line = |Finding { name, verdict, reason, .. }: &Finding| {
        let style = match verdict {
            Verdict::Pass => GOOD,
            Verdict::Fail => BAD,
            Verdict::Inconclusive => DOUBTFUL,
        };
        format!("  {style}{}{style:#}  {}: {}\n", verdict.name(), plain(name), plain(reason))
    };
    checks.iter().map(line).collect()
}

/// The closing line about all the checks, which is empty if there are none.
pub(super) fn tally(found: &[Findings]) -> (String, Passed) {
    let count = |verdict| {
        found
            .iter()
            .flat_map(|found| &found.checks)
            .filter(|check| check.verdict == verdict)
            .count()
    };
    let [passed, failed, inconclusive] =
        [Verdict::Pass, Verdict::Fail, Verdict::Inconclusive].map(count);
    let style = if failed + inconclusive == 0 { GOOD } else { BAD };
    let line = format!(
        "{style}Verdicts: {passed} pass, {failed} fail, {inconclusive} inconclusive.{style:#}\n"
    );
    (
        if passed + failed + inconclusive == 0 { String::new() } else { line },
        failed + inconclusive == 0,
    )
}

/// Each snapshot that differs, with up to so many of its differences.
pub(super) fn differences(comparison: &Comparison, most: usize) -> String {
    let mut text = String::new();
    for (path, _, lines) in &comparison.differing {
        let _ = writeln!(text, "{} differs:", plain(&path.to_string_lossy()));
        text.extend(lines.iter().take(most).map(|line| format!("  {}\n", plain(line))));
        if lines.len() > most {
            let _ = writeln!(text, "  and {}", counted(lines.len() - most, "more difference"));
        }
    }
    text
}
