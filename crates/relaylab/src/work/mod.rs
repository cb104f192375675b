//! Turns jobs into outcomes. Threads, progress, the cache and shards serve every job alike.
//!
//! A job that samples is split into runs of replicates, and any other job is one run. Each run is
//! a [`Task`]: the unit that is computed, cached and given to a shard. How a job is split depends on
//! the job alone.

pub(crate) mod cache;
mod compute;
pub(crate) mod effort;
mod engine;
mod rules;
mod shard;
mod single_replay;
mod tuning;

use std::ops::Range;

pub(crate) use engine::{Backlog, Engine, Monitor, Stop};
use relaylab_model::job::{Contrast, Sampling};
use relaylab_model::{Answer, Job, Method, Outcome, Request};
use relaylab_simulator::{Tally, blocks};
use serde::{Deserialize, Serialize};
pub(crate) use shard::Shard;
use xxhash_rust::xxh3::xxh3_128;

/// A run of replicates aims at this many seconds: long beside its set-up, yet short enough to
/// keep every core busy to the end.
const RUN_SECONDS: f64 = 0.02;
/// The sums of all runs are held until they are merged, so their number is bounded. Those with a
/// histogram are far larger.
const MOST_RUNS: u64 = 1024;
const MOST_RUNS_WITH_QUANTILES: u64 = 128;

/// What a task yields.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Piece {
    /// A whole outcome, or the deviations of one run.
    Outcome(Outcome),
    /// The sums of one run, and what is known of the policy without sampling.
    Tally(Box<(Tally, Answer)>),
}

/// A job, ready to be scheduled.
#[derive(Debug)]
pub(crate) struct Unit {
    job: Job,
    /// The job's hash.
    key: u128,
    seconds: f64,
    runs: Vec<Range<u64>>,
    /// The searches that must come first, for the policy and for the one paired with it.
    searches: [Option<Box<Unit>>; 2],
}

impl Unit {
    pub(crate) fn new(mut job: Job) -> Self {
        let (mut replicates, mut most_runs, mut searches) = (None, MOST_RUNS, [None, None]);
        match &mut job {
            Job::Evaluate(request) => {
                forget_what_does_not_matter(request);
                replicates = request.method.samples().then_some(request.sampling.replicates);
                if !request.quantiles.is_empty() {
                    most_runs = MOST_RUNS_WITH_QUANTILES;
                }
                searches = [Some(&request.policy), request.paired_with.as_ref()].map(|policy| {
                    Some(Box::new(Self::new(Job::Resolve(Box::new(rules::search(
                        request, policy?,
                    )?)))))
                });
            }
            Job::Deviations { sampling, .. } => replicates = Some(sampling.replicates),
            _ => {}
        }
        let seconds = effort::seconds(&job);
        let wanted = ((seconds / RUN_SECONDS) as u64).min(most_runs);
        let runs = blocks::split(replicates.unwrap_or(1), wanted);
        // Writing plain data to memory cannot fail.
        let key =
            xxh3_128(&postcard::to_stdvec(&job).unwrap_or_else(|error| unreachable!("{error}")));
        Self { job, key, seconds, runs, searches }
    }

    pub(crate) fn tasks(&self) -> impl Iterator<Item = Task<'_>> {
        self.runs.iter().map(move |run| Task { unit: self, run })
    }

    /// Whether a job is this one, or a search that this one needs.
    pub(crate) fn involves(&self, job: &Job) -> bool {
        self.job == *job || self.searches.iter().flatten().any(|search| search.involves(job))
    }

    /// Puts the pieces of its tasks together.
    fn assemble(&self, pieces: &[&Piece]) -> Option<Outcome> {
        match (pieces.first()?, &self.job) {
            (Piece::Tally(first), Job::Evaluate(request)) => {
                let tallies = pieces.iter().map(|piece| match piece {
                    Piece::Tally(sums) => Some(sums.0.clone()),
                    Piece::Outcome(_) => None,
                });
                let mut answer =
                    blocks::join(tallies.collect::<Option<Vec<_>>>()?)?.answer(&request.quantiles);
                answer.measures.extend(&first.1.measures);
                let (tuned_value, note) =
                    (first.1.tuned_value, first.1.note.clone().or(answer.note));
                Some(Outcome::Answer(Answer { tuned_value, note, ..answer }))
            }
            (Piece::Outcome(Outcome::Deviations(_)), _) => {
                let runs = pieces
                    .iter()
                    .filter_map(|piece| piece.outcome())
                    .map(|outcome| *outcome.deviations());
                blocks::join(runs.collect()).map(|all| Outcome::Deviations(Box::new(all)))
            }
            (piece, _) => piece.outcome().cloned(),
        }
    }
}

impl Piece {
    fn outcome(&self) -> Option<&Outcome> {
        match self {
            Self::Outcome(outcome) => Some(outcome),
            Self::Tally(_) => None,
        }
    }
}

/// Leaves only what decides the answer, so that a new seed does not recompute an exact row.
fn forget_what_does_not_matter(request: &mut Request) {
    if !request.method.samples() {
        (request.sampling, request.paired_with) = (Sampling::default(), None);
        request.contrast = Contrast::COST;
    }
    if request.method != Method::Replay {
        request.scenario.contacts = None;
    }
}

/// One run of one job.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task<'a> {
    unit: &'a Unit,
    run: &'a Range<u64>,
}

impl<'a> Task<'a> {
    /// Its name in the cache.
    pub(crate) fn key(&self) -> u128 {
        let run = u128::from(self.run.start) << 64 | u128::from(self.run.end);
        xxh3_128([self.unit.key, run].map(u128::to_le_bytes).as_flattened())
    }

    /// About how long it takes on one core.
    pub(crate) fn seconds(&self) -> f64 {
        let replicates = self.unit.runs.last().map_or(1, |run| run.end);
        self.unit.seconds * ((self.run.end - self.run.start) as f64 / replicates as f64)
    }

    fn searches(&self) -> impl Iterator<Item = Task<'a>> + use<'a> {
        self.unit.searches.iter().flatten().flat_map(|search| search.tasks())
    }
}
