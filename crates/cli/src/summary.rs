//! What `run` and `check` print about verdicts and snapshots.

use std::fmt::Write;

use relaylab_api::front_end::{counted, plain, shown, wrapped};
use relaylab_api::{ChangedSnapshot, ChangedSpec, Check, Results, SnapshotComparison, Verdict};

use crate::terminal::{BAD, DOUBTFUL, GOOD, HEADING};

/// Whether every check and snapshot that a command looked at passed.
pub(crate) type Passed = bool;

/// Each check with its verdict and its reason.
pub(crate) fn verdicts(checks: &[Check]) -> String {
    let line = |Check { name, verdict, reason, .. }: &Check| {
        let style = match verdict {
            Verdict::Pass => GOOD,
            Verdict::Fail => BAD,
            _ => DOUBTFUL,
        };
        let (verdict, about) = (verdict.name(), format!("{name}: {reason}"));
        format!("  {style}{verdict}{style:#}  {}\n", wrapped(&about, verdict.len() + 4))
    };
    checks.iter().map(line).collect()
}

/// The closing line that counts the verdicts, and whether all are passes. The line is empty if
/// there are no checks.
pub(crate) fn tally(found: &[Results]) -> (String, Passed) {
    let count = |verdict| {
        found.iter().flat_map(Results::checks).filter(|check| check.verdict == verdict).count()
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
pub(crate) fn differences(comparison: &SnapshotComparison) -> String {
    let mut text = String::new();
    for ChangedSpec { name, inputs, snapshots, .. } in &comparison.changed {
        let _ = writeln!(text, "{HEADING}{} has changed.{HEADING:#}", plain(name));
        match inputs.as_deref() {
            None => {}
            Some([]) => text += "  No input has changed.\n",
            Some(inputs) => {
                text.extend(inputs.iter().map(|line| format!("  input {}\n", plain(line))))
            }
        }
        let (macros, others): (Vec<_>, Vec<_>) = snapshots.iter().partition(|file| file.is_macro);
        text.extend(macros.into_iter().chain(others).map(changes));
        text.push('\n');
    }
    text
}

/// The largest changes in one snapshot.
fn changes(snapshot: &ChangedSnapshot) -> String {
    const SHOWN: usize = 3;
    let mut text = format!("  {}: {} differs\n", plain(&snapshot.owner), shown(&snapshot.path));
    let mut differences = match snapshot.differences() {
        Ok(differences) => differences,
        Err(why) => return text + &format!("    cannot read the snapshot: {why}\n"),
    };
    text.extend(differences.by_ref().take(SHOWN).map(|one| format!("    {}\n", plain(&one))));
    if differences.len() > 0 {
        let _ = writeln!(text, "    and {}", counted(differences.len(), "more difference"));
    }
    text
}
