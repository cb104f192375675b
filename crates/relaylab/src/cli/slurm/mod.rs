//! `relaylab run --executor slurm`: fills the cache with a job array of shards.
//!
//! Slurm is asked only whether the array is still in the queue. What has finished is read from the
//! cache, so a task counts as failed, whatever the reason, if its work is not there.

mod client;
mod options;
mod script;
mod waiting;

use std::fs;
use std::path::Path;

use clap::Args;

use self::client::Array;
use self::options::SbatchOption;
use self::waiting::Waiting;
use relaylab_model::decimal::counted;

use super::interrupt;
use super::progress::Progress;
use super::specs::Specs;
use super::summary::plain;
use crate::Error;
use crate::study::Study;
use crate::work::cache::Cache;
use crate::work::{Backlog, Engine, Shard, Task, Unit};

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
pub(super) struct Slurm {
    /// Split the work into so many tasks of the array [default: from the expected work]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=Shard::MOST as i64))]
    shards: Option<u32>,
    /// Pass one option on to sbatch, as in --sbatch=--time=1:00:00; repeat it for more
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<SbatchOption>,
    /// Submit a task that failed or was pre-empted up to so many more times [default: 2]
    #[arg(long, value_name = "N")]
    retries: Option<u8>,
}

impl Slurm {
    /// One of these options that the user gave.
    pub(super) fn first_given(&self) -> Option<&'static str> {
        let options = [
            ("--shards", self.shards.is_some()),
            ("--sbatch", !self.sbatch.is_empty()),
            ("--retries", self.retries.is_some()),
        ];
        options.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }

    /// Returns once the cache holds all the work of these studies.
    pub(super) fn fill(
        &self,
        cache: &Cache,
        out: &Path,
        specs: &Specs,
        studies: &[Study],
    ) -> Result<(), Error> {
        let engine = Engine { cache: Some(cache), ..Engine::default() };
        let look = || engine.backlog(tasks(studies));
        let backlog = look();
        if backlog.len() == 0 {
            return Ok(());
        }
        client::require_programs()?;
        let shards = divide(studies, self.count(&backlog)?);
        let logs = cache.logs();
        let script = script::of(specs, out, &logs, shards.len())?;
        cache.create()?;

        let progress = Progress::new();
        let mut waiting = Waiting::new(&look, backlog, &progress);
        let mut retries = 0;
        loop {
            let wanted = waiting.unfinished(&shards);
            // From before the array exists, so that Ctrl-C can never leave one behind.
            let postponed = interrupt::postpone_exit();
            let array = Array::submit(&script, &wanted, specs.threads, &self.sbatch, &logs)?;
            progress.say(&format!(
                "Submitted {} as Slurm job {array}. Logs: {}",
                counted(wanted.len(), "shard"),
                plain(&logs.to_string_lossy())
            ));
            waiting.wait_for(&array)?;
            drop(postponed);

            let failed = waiting.unfinished(&shards);
            let Some(&first) = failed.first() else { break Ok(()) };
            let cause =
                format!("{} of Slurm job {array} did not finish", counted(failed.len(), "shard"));
            if have_changed(specs, studies) {
                break Err(Error::Failed(format!(
                    "{cause}, because a spec or a trace changed while it waited\n  = help: run it again; what is finished stays in the cache"
                )));
            }
            if retries == self.retries.unwrap_or(DEFAULT_RETRIES) {
                break Err(give_up(&cause, retries, &logs.join(array.log_name(first))));
            }
            retries += 1;
            progress.say(&format!("{cause}. Trying again."));
        }
    }

    /// The number of shards.
    fn count(&self, backlog: &Backlog) -> Result<usize, Error> {
        let limit = client::most_shards();
        match self.shards.map(|count| count as usize) {
            None => {
                let most = limit.unwrap_or(client::USUAL_MOST_SHARDS).min(backlog.len());
                Ok(default_count(backlog.seconds_on(1)).min(most).clamp(1, Shard::MOST))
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

fn tasks(studies: &[Study]) -> impl Iterator<Item = Task<'_>> {
    studies.iter().flat_map(|study| &study.units).flat_map(Unit::tasks)
}

/// What each shard is to compute.
fn divide(studies: &[Study], count: usize) -> Vec<Vec<Task<'_>>> {
    let mut shards = vec![Vec::new(); count];
    for study in studies {
        for (shard, part) in shards.iter_mut().zip(Shard::divide(&study.units, count)) {
            shard.extend(part);
        }
    }
    shards
}

/// Each task reads the specs for itself, so after an edit it computes something else than is awaited.
fn have_changed(specs: &Specs, studies: &[Study]) -> bool {
    !specs.load().is_ok_and(|now| {
        tasks(&now).map(|task| task.key()).eq(tasks(studies).map(|task| task.key()))
    })
}

fn give_up(cause: &str, retries: u8, log: &Path) -> Error {
    let place = plain(&log.to_string_lossy());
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
    Error::Failed(format!(
        "{cause}, in {}. {evidence}\n  = help: mend the cause and run it again; what is finished stays in the cache. For a limit on time or memory, raise `--shards`, or pass `--sbatch=--time=…` or `--sbatch=--mem=…`",
        counted(usize::from(retries) + 1, "attempt")
    ))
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
