//! `relaylab check`.

use std::fmt::Write;
use std::path::Path;

use clap::Args;
use relaylab_model::decimal::counted;

use super::progress::Progress;
use super::specs::Specs;
use super::summary::{self, plain};
use super::{BAD, GOOD, HEADING, Passed, print};
use crate::store::snapshots::Comparison;
use crate::{Error, study};

/// For CI: recompute with no cache, and fail on a check or a snapshot that does not pass
#[derive(Args)]
#[command(after_help = "\
Examples:
  relaylab check --accept       keep today's numbers in snapshots/
  relaylab check                fail if they have changed")]
pub(super) struct Check {
    #[command(flatten)]
    specs: Specs,
    /// Write today's numbers as the snapshots, and remove those whose table or spec is gone
    #[arg(long, conflicts_with = "settings")]
    accept: bool,
}

impl Check {
    pub(super) fn execute(&self, program: &str) -> Result<Passed, Error> {
        let studies = self.specs.load()?;
        let found = study::run(&studies, &self.specs.engine(None, &Progress::new()))?;
        let reports = study::reports(&studies, &found)?;
        let comparison = self.specs.compare(&studies, &reports);
        let mut text = summary::differences(&comparison);
        for (study, found) in
            studies.iter().zip(&found).filter(|(_, found)| !found.checks.is_empty())
        {
            let _ = writeln!(
                text,
                "{HEADING}{}{HEADING:#}\n{}",
                plain(&study.name),
                summary::verdicts(&found.checks)
            );
        }

        text.extend(comparison.unclaimed.iter().map(|path| {
            let path = plain(&path.to_string_lossy());
            format!("No spec was found for {path}, so it is left alone. Delete it if its spec has dropped it or is gone.\n")
        }));
        if self.accept {
            comparison.accept(&self.specs.snapshots)?;
        }
        text += &self.snapshots(&comparison, program);
        let (verdicts, passed) = summary::tally(&found);
        print(&(text + &verdicts))?;
        Ok(passed && (self.accept || comparison.faults() == 0))
    }

    fn snapshots(&self, comparison: &Comparison, program: &str) -> String {
        let (Comparison { matching, missing, orphans, .. }, differing) =
            (comparison, comparison.differing());
        let line =
            |path: &Path, state: &str| format!("{} {state}\n", plain(&path.to_string_lossy()));
        if self.accept {
            let removed: String = orphans
                .iter()
                .map(|path| line(path, "belonged to nothing, and was removed"))
                .collect();
            return format!(
                "{removed}Snapshots: {} written, {} removed, {matching} unchanged.\n",
                missing.len() + differing,
                orphans.len()
            );
        }
        if comparison.faults() == 0 {
            return format!("{GOOD}Unchanged: {}.{GOOD:#}\n", counted(*matching, "snapshot"));
        }
        let mut text: String = missing.iter().map(|path| line(path, "is missing")).collect();
        text.extend(orphans.iter().map(|path| line(path, "belongs to nothing")));
        let (missing, orphans) = (missing.len(), orphans.len());
        let _ = writeln!(
            text,
            "{BAD}Snapshots: {differing} changed, {missing} missing, {orphans} left over, {matching} unchanged.{BAD:#}"
        );
        let first = if self.specs.settings.is_empty() {
            ""
        } else {
            "put the values of --set into the spec and "
        };
        text + &format!(
            "If the new numbers are right, {first}run: {}\n",
            self.specs.accept_command(program)
        )
    }
}
