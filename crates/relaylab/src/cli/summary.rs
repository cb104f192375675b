//! What `run` and `check` print about verdicts and snapshots.

use std::fmt::Write;

use relaylab_model::decimal::counted;
use relaylab_model::verdict::{Finding, Verdict};
use relaylab_report::{Difference, Text};

use super::{BAD, DOUBTFUL, GOOD, HEADING, Passed};
use crate::store::snapshots::{ChangedSnapshot, ChangedSpec, Comparison};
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

/// For each spec whose numbers have moved: the inputs that changed, then the macros, then the
/// largest changes in each table and figure, and a count of the rest.
pub(super) fn differences(comparison: &Comparison) -> String {
    let mut text = String::new();
    for ChangedSpec { name, inputs, snapshots } in &comparison.changed {
        let _ = writeln!(text, "{HEADING}{} has changed.{HEADING:#}", plain(name));
        match inputs.as_deref() {
            None => {}
            Some([]) => text += "  No input has changed.\n",
            Some(inputs) => {
                text.extend(inputs.iter().map(|line| format!("  input {}\n", plain(line))))
            }
        }
        let (macros, others): (Vec<_>, Vec<_>) =
            snapshots.iter().partition(|file| file.today.is_macro());
        text.extend(macros.into_iter().chain(others).map(changes));
        text.push('\n');
    }
    text
}

/// The largest changes in one snapshot.
fn changes(ChangedSnapshot { path, today, differences }: &ChangedSnapshot) -> String {
    const SHOWN: usize = 3;
    let mut text =
        format!("  {}: {} differs\n", plain(&today.owner()), plain(&path.to_string_lossy()));
    let mut differences: Vec<&Difference> = match differences {
        Ok(differences) => differences.iter().collect(),
        Err(why) => return text + &format!("    cannot read the snapshot: {why}\n"),
    };
    differences.sort_by(|a, b| b.size().total_cmp(&a.size()));
    text.extend(
        differences.iter().take(SHOWN).map(|one| format!("    {}\n", plain(&one.to_string()))),
    );
    if differences.len() > SHOWN {
        let _ = writeln!(text, "    and {}", counted(differences.len() - SHOWN, "more difference"));
    }
    text
}
