//! The options of the executor, and the rounds in which it submits what is not yet in the cache.

use std::fs;
use std::path::Path;

use clap::Args;
use relaylab_api::front_end::{counted, shown};
use relaylab_api::{Cache, Error, Forecast, Runner, Shard, Spec};

use super::client::{self, Submission};
use super::options::SbatchOption;
use super::script;
use super::waiting::Waiting;
use crate::interrupt;
use crate::progress::ProgressDisplay;
use crate::specs::SpecOptions;

const DEFAULT_RETRIES: u8 = 2;
/// A shard aims at a minute, which is long beside the time that Slurm takes to start it. Sites limit
/// how many jobs a user may queue, so past a hundred shards they grow instead, up to an hour.
const SHORT_SHARD: f64 = 60.0;
const MANY_SHARDS: f64 = 100.0;
const LONG_SHARD: f64 = 3600.0;
/// The lines of a failed task's log that the error quotes.
const QUOTED_LINES: usize = 12;

#[derive(Args)]
#[command(next_help_heading = "With --executor slurm")]
pub(crate) struct Slurm {
    /// Split the work into N tasks of the array [default: from the expected work]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=Shard::MOST as i64))]
    shards: Option<u32>,
    /// Run at most N tasks of the array at once [default: as many as the cluster allows]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=Shard::MOST as i64))]
    max_running: Option<u32>,
    /// Pass one option on to sbatch, as in --sbatch=--time=1:00:00; repeat it for more
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<SbatchOption>,
    /// Submit a task that failed or was pre-empted up to N more times [default: 2]
    #[arg(long, value_name = "N")]
    retries: Option<u8>,
}

impl Slurm {
    /// The first of these options that the user gave, if any.
    pub(crate) fn first_given(&self) -> Option<&'static str> {
        let options = [
            ("--shards", self.shards.is_some()),
            ("--max-running", self.max_running.is_some()),
            ("--sbatch", !self.sbatch.is_empty()),
            ("--retries", self.retries.is_some()),
        ];
        options.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }

    /// Returns once the cache holds all the work of these specs.
    pub(crate) fn fill(
        &self,
        cache: &Cache,
        out: &Path,
        options: &SpecOptions,
        specs: &[Spec],
    ) -> Result<(), Error> {
        let runner = Runner::new().cache(cache);
        let look = || runner.forecast(specs, None);
        let left = look();
        if left.tasks == 0 {
            return Ok(());
        }
        client::require_programs()?;
        let (shards, logs) = (self.count(&left)?, cache.logs());
        let submission = Submission {
            script: script::of(options, specs, out, &logs, shards)?,
            threads: options.threads.count,
            max_running: self.max_running,
            options: &self.sbatch,
            logs: &logs,
        };
        cache.create()?;
        let progress = ProgressDisplay::new();
        let mut waiting = Waiting::new(&look, left, &progress);
        let mut retries = 0;
        loop {
            let wanted = runner.unfinished_shards(specs, shards);
            if wanted.is_empty() {
                break Ok(());
            }
            // The guard is taken before the array exists, so that Ctrl-C can never leave one
            // behind.
            let postponed = interrupt::postpone_exit();
            let array = submission.submit(&wanted)?;
            progress.say(&format!(
                "Submitted {} as Slurm job {array}. Logs: {}",
                counted(wanted.len(), "shard"),
                shown(&logs)
            ));
            waiting.wait_for(&array)?;
            drop(postponed);

            let failed = runner.unfinished_shards(specs, shards);
            let Some(&first) = failed.first() else { break Ok(()) };
            let cause =
                format!("{} of Slurm job {array} did not finish", counted(failed.len(), "shard"));
            if have_changed(options, specs) {
                break Err(Error::failed(
                    format!("{cause}, because a spec or a trace changed while it waited"),
                    "run it again; what is finished stays in the cache",
                ));
            }
            if retries == self.retries.unwrap_or(DEFAULT_RETRIES) {
                break Err(give_up(&cause, retries, &logs.join(array.log_name(first))));
            }
            retries += 1;
            progress.say(&format!("{cause}. Trying again."));
        }
    }

    /// The number of shards.
    fn count(&self, left: &Forecast) -> Result<usize, Error> {
        let limit = client::most_shards(&self.sbatch);
        match self.shards.map(|count| count as usize) {
            None => {
                let most = limit.unwrap_or(client::USUAL_MOST_SHARDS).min(left.tasks);
                Ok(default_count(left.core_seconds).min(most).clamp(1, Shard::MOST))
            }
            Some(count) => match limit.filter(|&limit| count > limit) {
                None => Ok(count),
                Some(limit) => Err(Error::bad_input(
                    format!(
                        "`--shards {count}` is past this cluster's limit of {limit} for a job array"
                    ),
                    "ask for fewer shards, or leave `--shards` out",
                )),
            },
        }
    }
}

fn default_count(seconds: f64) -> usize {
    (seconds / SHORT_SHARD).min(MANY_SHARDS).max(seconds / LONG_SHARD).ceil() as usize
}

/// Whether a spec or a trace was edited since it was loaded. Each task reads the files for itself,
/// so it would then compute other work than this process waits for.
fn have_changed(options: &SpecOptions, specs: &[Spec]) -> bool {
    !options.load().is_ok_and(|now| {
        now.len() == specs.len()
            && now.iter().zip(specs).all(|(now, then)| now.has_same_tasks(then))
    })
}

/// The error once no retry is left. It quotes the end of a failed task's log.
fn give_up(cause: &str, retries: u8, log: &Path) -> Error {
    let place = shown(log);
    let evidence = match fs::read(log) {
        Ok(bytes) => {
            let text = String::from_utf8_lossy(&bytes);
            let last = text.lines().skip(text.lines().count().saturating_sub(QUOTED_LINES));
            let quoted: String =
                last.map(|line| format!("\n  | {}", line.replace(char::is_control, " "))).collect();
            format!("The log of the first is {place}{quoted}")
        }
        Err(_) => format!(
            "The first left no log at {place}, so it never started or its node does not share that folder"
        ),
    };
    Error::failed(
        format!("{cause}, in {}. {evidence}", counted(usize::from(retries) + 1, "attempt")),
        "mend the cause and run it again; what is finished stays in the cache. For a limit on time or memory, raise `--shards`, or pass `--sbatch=--time=…` or `--sbatch=--mem=…`",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_take_a_minute_until_there_are_a_hundred_and_never_more_than_an_hour() {
        let hours = [0.001, 0.5, 10.0, 100.0, 250.0];
        assert_eq!(hours.map(|hours| default_count(hours * 3600.0)), [1, 30, 100, 100, 250]);
    }
}
