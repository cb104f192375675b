//! Runs tasks on all cores, and keeps each in the cache as it finishes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use relaylab_model::{Halt, Job, Outcome};
use relaylab_simulator::Kernel;

use super::cache::{Cache, Records};
use super::compute::compute;
use super::{Piece, Task, Unit};
use crate::Error;

/// Finished work goes to the cache at least this often. Cheap tasks share one write.
const UNSAVED: Duration = Duration::from_millis(5);

/// Follows the work, and may stop it.
pub(crate) trait Monitor: Sync {
    /// So many tasks of about so many seconds are about to be computed.
    fn start(&self, tasks: usize, seconds: f64);
    /// About so many more of those seconds are done.
    fn advance(&self, seconds: f64);
    /// The work has ended, one way or another.
    fn finish(&self);
    /// Whether the user wants it stopped.
    fn is_interrupted(&self) -> bool;
}

/// A monitor that shows nothing.
pub(crate) struct Silent;

impl Monitor for Silent {
    fn start(&self, _: usize, _: f64) {}
    fn advance(&self, _: f64) {}
    fn finish(&self) {}
    fn is_interrupted(&self) -> bool {
        false
    }
}

/// Why the work stopped short.
pub(crate) enum Stop<'a> {
    /// This job has no answer.
    Job(&'a Job, Halt),
    /// The cause lies outside the jobs.
    Other(Error),
}

impl From<Stop<'_>> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Job(_, Halt::Cancelled) => Self::Interrupted,
            Stop::Job(_, halt @ Halt::Integration(_)) => Self::Failed(halt.to_string()),
            Stop::Job(_, halt) => Self::BadInput(halt.to_string()),
            Stop::Other(error) => error,
        }
    }
}

/// How work is done. None of it changes a result.
pub(crate) struct Engine<'a> {
    /// Without a number, all cores.
    pub(crate) threads: Option<usize>,
    pub(crate) kernel: Kernel,
    pub(crate) cache: Option<&'a Cache>,
    pub(crate) monitor: &'a dyn Monitor,
}

impl Default for Engine<'_> {
    fn default() -> Self {
        Self { threads: None, kernel: Kernel::Vector, cache: None, monitor: &Silent }
    }
}

/// What is known of some tasks, and what is left to do.
pub(crate) struct Backlog<'a> {
    pieces: BTreeMap<u128, Piece>,
    /// The searches, and then the tasks that may need them.
    stages: [Vec<Task<'a>>; 2],
    /// The tasks that were found in the cache.
    pub(crate) cached: usize,
}

impl Backlog<'_> {
    /// The tasks that are left to do.
    pub(crate) fn len(&self) -> usize {
        self.stages.iter().map(Vec::len).sum()
    }

    /// Whether a task that was looked up is left to do.
    pub(crate) fn lacks(&self, task: &Task) -> bool {
        !self.pieces.contains_key(&task.key())
    }

    /// About how long they take on so many threads. No stage is shorter than its longest task.
    pub(crate) fn seconds_on(&self, threads: usize) -> f64 {
        let stage = |tasks: &Vec<Task>| {
            let shared = tasks.iter().map(Task::seconds).sum::<f64>() / threads as f64;
            shared.max(tasks.first().map_or(0.0, Task::seconds))
        };
        self.stages.iter().map(stage).sum()
    }
}

/// Each task once, the longest first, so that no core is left with a long one at the end.
pub(super) fn longest_first<'a>(tasks: impl Iterator<Item = Task<'a>>) -> Vec<Task<'a>> {
    let mut seen = BTreeSet::new();
    let mut tasks: Vec<Task> = tasks.filter(|task| seen.insert(task.key())).collect();
    tasks.sort_by(|a, b| b.seconds().total_cmp(&a.seconds()));
    tasks
}

impl Engine<'_> {
    /// Looks the tasks up in the cache.
    pub(crate) fn backlog<'a>(&self, tasks: impl Iterator<Item = Task<'a>>) -> Backlog<'a> {
        let mut tasks = longest_first(tasks);
        let wanted = || {
            tasks
                .iter()
                .flat_map(|task| task.searches().chain([*task]))
                .map(|task| task.key())
                .collect()
        };
        let pieces = self.cache.map(|cache| cache.load(&wanted())).unwrap_or_default();
        let is_missing = |task: &Task| !pieces.contains_key(&task.key());
        tasks.retain(is_missing);
        let searches = longest_first(tasks.iter().flat_map(Task::searches).filter(is_missing));
        Backlog { cached: pieces.len(), pieces, stages: [searches, tasks] }
    }

    /// Does what is left, and returns every piece.
    pub(crate) fn work_off<'a>(
        &self,
        mut backlog: Backlog<'a>,
    ) -> Result<BTreeMap<u128, Piece>, Stop<'a>> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).build();
        let pool = pool.map_err(|error| {
            Stop::Other(Error::Failed(format!("cannot start the threads: {error}")))
        })?;
        self.monitor.start(backlog.len(), backlog.seconds_on(1));
        let done = backlog.stages.iter().try_for_each(|tasks| {
            let stage = Stage {
                engine: self,
                tasks,
                known: &backlog.pieces,
                next: AtomicUsize::new(0),
                stopping: AtomicBool::new(false),
            };
            let (pieces, stops): (Vec<_>, Vec<_>) =
                pool.broadcast(|_| stage.work()).into_iter().unzip();
            // The other threads are cancelled by the first real cause.
            let causes = stops.into_iter().flatten();
            causes
                .min_by_key(|stop| matches!(stop, Stop::Job(_, Halt::Cancelled)))
                .map_or(Ok(()), Err)?;
            backlog.pieces.extend(pieces.into_iter().flatten());
            Ok(())
        });
        self.monitor.finish();
        done.map(|()| backlog.pieces)
    }

    /// The outcome of each job, in order.
    pub(crate) fn run<'a>(
        &self,
        units: impl Iterator<Item = &'a Unit> + Clone,
    ) -> Result<Vec<Outcome>, Stop<'a>> {
        let pieces = self.work_off(self.backlog(units.clone().flat_map(Unit::tasks)))?;
        let outcome = |unit: &Unit| {
            unit.assemble(&unit.tasks().map(|task| &pieces[&task.key()]).collect::<Vec<_>>())
        };
        let mismatch = || {
            Stop::Other(Error::Failed(
                "the cache holds pieces that do not fit; run `relaylab cache clear`".to_owned(),
            ))
        };
        units.map(outcome).collect::<Option<_>>().ok_or_else(mismatch)
    }
}

/// Tasks that do not depend on one another, which the threads take in turn.
struct Stage<'s, 'a> {
    engine: &'s Engine<'s>,
    tasks: &'s [Task<'a>],
    known: &'s BTreeMap<u128, Piece>,
    next: AtomicUsize,
    stopping: AtomicBool,
}

impl<'a> Stage<'_, 'a> {
    /// One thread's share.
    fn work(&self) -> (Vec<(u128, Piece)>, Option<Stop<'a>>) {
        let (mut pieces, mut records, mut saved) = (Vec::new(), Records::default(), Instant::now());
        let save = |records: &mut Records| {
            self.engine.cache.map_or(Ok(()), |cache| cache.append(records)).map_err(Stop::Other)
        };
        let worked = std::iter::from_fn(|| self.tasks.get(self.next.fetch_add(1, Relaxed)))
            .try_for_each(|task| {
                if saved.elapsed().as_secs_f64() + task.seconds() >= UNSAVED.as_secs_f64() {
                    save(&mut records)?;
                    saved = Instant::now();
                }
                let piece = self.compute(task).map_err(|halt| Stop::Job(&task.unit.job, halt))?;
                if self.engine.cache.is_some() {
                    records.push(task.key(), &piece);
                }
                pieces.push((task.key(), piece));
                Ok(())
            });
        let stop = worked.and(save(&mut records)).err();
        self.stopping.fetch_or(stop.is_some(), Relaxed);
        (pieces, stop)
    }

    fn compute(&self, task: &Task) -> Result<Piece, Halt> {
        /// Progress is passed on in steps of this share of a task, since threads share the monitor.
        const STEPS: f64 = 200.0;
        let (monitor, reported) = (self.engine.monitor, AtomicU64::new(0));
        let report = |done: f64| {
            let step = (done.min(1.0) * STEPS) as u64;
            if step > reported.load(Relaxed) {
                monitor.advance(
                    step.saturating_sub(reported.fetch_max(step, Relaxed)) as f64 / STEPS
                        * task.seconds(),
                );
            }
        };
        let watch = |done: f64| {
            report(done);
            if self.stopping.load(Relaxed) || monitor.is_interrupted() {
                Err(Halt::Cancelled)
            } else {
                Ok(())
            }
        };
        watch(0.0)?;
        let found = task.unit.searches.each_ref().map(|search| {
            Some(self.known.get(&search.as_ref()?.tasks().next()?.key())?.outcome()?.rule())
        });
        compute(task, found, self.engine.kernel, &watch).inspect(|_| report(1.0))
    }
}
