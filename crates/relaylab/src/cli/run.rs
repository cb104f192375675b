//! `relaylab run`.

use std::fmt::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use relaylab_model::decimal::counted;
use relaylab_report::Report;

use super::progress::Progress;
use super::slurm::Slurm;
use super::specs::Specs;
use super::summary::{self, plain};
use super::{DOUBTFUL, HEADING, Passed, inform, print};
use crate::error::{Error, failed};
use crate::store::reports::Reports;
use crate::store::specs::KnownSpecs;
use crate::study::{self, Findings, Study};
use crate::work::cache::Cache;
use crate::work::effort::duration;
use crate::work::{Engine, Shard, Task, Unit};

/// Run specs and their checks, and write the reports
#[derive(Args)]
#[command(after_help = "\
Examples:
  relaylab run                                      every spec in experiments/
  relaylab run costs.toml --set network.copy_cost=2
  relaylab run --dry-run                            what would be computed, and for how long
  relaylab run --shard 3/8                          one part of the work; a plain run assembles them
  relaylab run --executor slurm --sbatch=--time=1:00:00 --sbatch=--partition=short")]
pub(super) struct Run {
    #[command(flatten)]
    specs: Specs,
    /// The folder of the reports and of the cache
    #[arg(long, value_name = "DIR", default_value = "reports")]
    out: PathBuf,
    /// Compute part I of N into the cache, and write no report
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Say what would be computed and about how long it would take, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Where to compute
    #[arg(long, value_enum, default_value_t = Executor::Local)]
    executor: Executor,
    #[command(flatten)]
    slurm: Slurm,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Executor {
    /// On this machine
    Local,
    /// As a Slurm job array, on nodes that share this machine's files
    Slurm,
}

impl Run {
    pub(super) fn execute(&self, program: &str) -> Result<Passed, Error> {
        self.refuse_clashes()?;
        let studies = self.specs.load()?;
        let (cache, progress) = (Cache::of(&self.out), Progress::new());
        let engine = self.specs.engine(Some(&cache), &progress);
        if self.dry_run {
            return print(&self.forecast(&studies, &engine)).map(|()| true);
        }
        if let Some(Shard { index, count }) = self.shard {
            let backlog = engine.backlog(studies.iter().flat_map(|study| self.tasks(study)));
            engine.work_off(backlog).map_err(|stop| study::explain_stop(&studies, stop))?;
            cache.sync()?;
            return print(&format!(
                "Shard {index}/{count} is in the cache. A plain `run` assembles the shards.\n"
            ))
            .map(|()| true);
        }
        if self.executor == Executor::Slurm {
            self.slurm.fill(&cache, &self.out, &self.specs, &studies)?;
        }

        let found = study::run(&studies, &engine)?;
        let reports = study::reports(&studies, &found)?;
        self.write(&reports)?;
        let (verdicts, passed) = summary::tally(&found);
        print(
            &(self.summary(&studies, &found, &reports)
                + &self.closing(&studies, &reports, program)
                + &verdicts),
        )?;
        Ok(passed)
    }

    fn refuse_clashes(&self) -> Result<(), Error> {
        let (cause, remedy) = match (self.executor, self.slurm.first_given()) {
            (Executor::Local, Some(option)) => (
                format!("`{option}` is an option of the Slurm executor"),
                "add `--executor slurm`, or use `--shard I/N` to compute one part here",
            ),
            (Executor::Slurm, _) if self.shard.is_some() => (
                "`--shard` does not go with `--executor slurm`, which runs every shard".to_owned(),
                "use `--shards N` to choose how many there are",
            ),
            _ if self.out.exists() && !self.out.is_dir() => (
                format!("{} is not a folder", self.out.display()),
                "give `--out` a folder for the reports",
            ),
            _ => return Ok(()),
        };
        Err(Error::bad_input(cause, remedy))
    }

    /// The tasks of one spec that this run is to do.
    fn tasks<'a>(&self, study: &'a Study) -> Vec<Task<'a>> {
        match self.shard {
            Some(shard) => shard.tasks(&study.units),
            None => study.units.iter().flat_map(Unit::tasks).collect(),
        }
    }

    fn forecast(&self, studies: &[Study], engine: &Engine) -> String {
        let threads = engine.threads.unwrap_or_else(rayon::current_num_threads);
        let line = |name: &str, studies: &[Study]| {
            let backlog = engine.backlog(studies.iter().flat_map(|study| self.tasks(study)));
            let points =
                counted(studies.iter().map(|study| study.experiment.points.len()).sum(), "point");
            let (left, cached) = (counted(backlog.len(), "task"), backlog.cached);
            let time = format!(
                ", about {} on {}",
                duration(backlog.seconds_on(threads)),
                counted(threads, "thread")
            );
            format!(
                "{}: {points}, {left} to compute, {cached} in the cache{}\n",
                plain(name),
                if backlog.len() > 0 { &time } else { "" }
            )
        };
        let each = studies.chunks(1).map(|one| line(&one[0].name, one));
        each.chain((studies.len() > 1).then(|| line("In all", studies))).collect()
    }

    fn write(&self, reports: &[Report]) -> Result<(), Error> {
        let folder = Reports::lock(&self.out)?;
        for report in reports {
            folder.write(report.index_entry(), &report.files().map_err(failed)?)?;
        }
        for report in folder.without_spec(&KnownSpecs::around(&self.specs.inputs)) {
            inform(&format!(
                "{DOUBTFUL}warning{DOUBTFUL:#}: no spec was found for {}, so its numbers are no longer updated. If the spec was renamed or deleted, delete that folder, so that no paper inputs it.",
                plain(&report.to_string_lossy())
            ));
        }
        for name in folder.index()? {
            inform(&format!(
                "note: {} is not relaylab's, so it was left as it is.",
                self.out.join(name).display()
            ));
        }
        Ok(())
    }

    /// Each spec's tables, notes and verdicts. Those that are headlines come last, and hide the
    /// others' tables.
    fn summary(&self, studies: &[Study], found: &[Findings], reports: &[Report]) -> String {
        let has_headline = studies.iter().any(|study| study.experiment.headline);
        let mut order: Vec<usize> = (0..studies.len()).collect();
        order.sort_by_key(|&index| studies[index].experiment.headline);
        let mut text = String::new();
        for index in order {
            let Study { name, experiment, .. } = &studies[index];
            let title =
                experiment.title.as_ref().map(|title| format!(": {title}")).unwrap_or_default();
            let _ = writeln!(text, "{HEADING}{}{HEADING:#}", plain(&format!("{name}{title}")));
            if experiment.headline || !has_headline {
                let _ = write!(text, "\n{}\n", reports[index].summary());
            }
            let notes =
                found[index].results.notes.iter().cloned().chain(reports[index].omissions());
            text.extend(notes.map(|note| format!("  note  {}\n", plain(&note))));
            text += &summary::verdicts(&found[index].checks);
            if !text.ends_with("\n\n") {
                text.push('\n');
            }
        }
        text
    }

    /// Where the reports are, and how they stand against the snapshots.
    fn closing(&self, studies: &[Study], reports: &[Report], program: &str) -> String {
        let comparison = self.specs.compare(studies, reports);
        let mut text = summary::differences(&comparison);
        if !self.specs.settings.is_empty() {
            let _ = writeln!(
                text,
                "The specs were overridden with --set {}.",
                plain(&self.specs.settings.join(" --set "))
            );
        } else if comparison.faults() > 0 && self.specs.snapshots.exists() {
            let (faults, command) =
                (counted(comparison.faults(), "snapshot"), self.specs.accept_command(program));
            let _ = writeln!(
                text,
                "Out of date: {faults}. If today's numbers are right, run: {command}"
            );
        }
        let folder =
            if let [study] = studies { self.out.join(&study.name) } else { self.out.clone() };
        text + &format!("Report: {}\n", plain(&folder.join("index.html").to_string_lossy()))
    }
}
