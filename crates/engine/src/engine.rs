//! Runs tasks on all cores, and keeps each in the cache as it finishes.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};
use relaylab_experiment::{Answer, Outcome, Request};
use relaylab_model::logbook::MOST_KEPT_ROWS;
use relaylab_model::watch::{Progress, Unsupported};
use relaylab_model::{Halt, Watch};
use relaylab_simulator::Vectors;

use crate::assemble::Outcomes;
use crate::cache::{Cache, Records};
use crate::compute::task::{Searched, TaskOutput, compute};
use crate::failure::Failure;
use crate::limits;
use crate::movement::Shelves;
use crate::schedule::{Schedule, Task, longest_first};

/// Finished work goes to the cache at least this often. Cheap tasks share one write.
const SAVE_INTERVAL: Duration = Duration::from_millis(5);

/// Follows the tasks, and may stop them.
pub trait Monitor: Sync {
    /// Called before any task is computed, with the number of tasks and their expected seconds in
    /// all.
    fn start(&self, tasks: usize, seconds: f64);
    /// Called when about this many more of the expected seconds are done.
    fn advance(&self, seconds: f64);
    /// Called when the tasks have finished, failed or been cancelled.
    fn finish(&self);
    /// Whether the user wants the tasks stopped.
    fn is_cancelled(&self) -> bool;
}

/// The settings with which tasks are computed. None of them changes a result.
pub struct Engine<'a> {
    /// The number of threads. Without a number, there is one for each core.
    pub threads: Option<usize>,
    /// Whether the simulator may use vector instructions.
    pub simd: bool,
    /// Where finished tasks are looked up and kept.
    pub cache: Option<&'a Cache>,
    /// Who is told of the progress.
    pub monitor: &'a dyn Monitor,
}

/// What is known of some tasks, and what is left to do.
pub struct Backlog<'a> {
    known: Outcomes,
    /// The searches, and then the tasks that may need them.
    stages: [Vec<Task<'a>>; 2],
    /// The number of tasks that were found in the cache.
    pub cached: usize,
}

impl Backlog<'_> {
    /// The number of tasks that are left to do.
    pub fn tasks(&self) -> usize {
        self.stages.iter().map(Vec::len).sum()
    }

    /// Whether a task that was looked up is left to do.
    pub fn lacks(&self, task: &Task) -> bool {
        !self.known.0.contains_key(&task.key())
    }

    /// What would make the tasks that are left far quicker, if the longest is slow for a known cause.
    pub fn hint(&self) -> Option<&'static str> {
        /// A task is slow if it takes at least this many seconds.
        const SLOW: f64 = 2.0;
        let longest = self.stages.iter().filter_map(|tasks| tasks.first());
        let mut slow = longest.filter(|task| task.seconds() >= SLOW).map(Task::job);
        slow.find_map(|job| job.requests().iter().find_map(limits::hint))
    }

    /// About how long the tasks that are left take on this many threads. No stage is shorter than
    /// its longest task.
    pub fn seconds_on(&self, threads: usize) -> f64 {
        let stage = |tasks: &Vec<Task>| {
            let shared = tasks.iter().map(Task::seconds).sum::<f64>() / threads as f64;
            shared.max(tasks.first().map_or(0.0, Task::seconds))
        };
        self.stages.iter().map(stage).sum()
    }
}

impl Engine<'_> {
    /// Looks the tasks up in the cache.
    pub fn backlog<'a>(&self, tasks: impl Iterator<Item = Task<'a>>) -> Backlog<'a> {
        let mut tasks = longest_first(tasks);
        let wanted = || {
            tasks
                .iter()
                .flat_map(|task| task.searches().chain([*task]))
                .map(|task| task.key())
                .collect()
        };
        let cached = self.cache.map(|cache| cache.load(&wanted())).unwrap_or_default();
        let is_missing = |task: &Task| !cached.contains_key(&task.key());
        tasks.retain(is_missing);
        let searches = longest_first(tasks.iter().flat_map(Task::searches).filter(is_missing));
        Backlog { cached: cached.len(), known: Outcomes(cached), stages: [searches, tasks] }
    }

    /// Does what is left, and returns what every task yielded.
    pub fn complete<'a>(&self, mut backlog: Backlog<'a>) -> Result<Outcomes, Failure<'a>> {
        let pool = pool_of(self.threads.unwrap_or(0))?;
        self.monitor.start(backlog.tasks(), backlog.seconds_on(1));
        let done = backlog.stages.iter().try_for_each(|tasks| {
            let (serial, others): (Vec<Task>, Vec<Task>) = tasks
                .iter()
                .partition(|task| task.code().is_some_and(|code| code.maker().is_serial()));
            let (shelves, stopping) = (&Shelves::default(), &AtomicBool::new(false));
            let transfers = &AtomicU64::new(0);
            let stage = |tasks| Stage {
                transfers,
                engine: self,
                tasks,
                known: &backlog.known,
                shelves,
                next: AtomicUsize::new(0),
                stopping,
            };
            let (outputs, stops): (Vec<_>, Vec<_>) =
                stage(&others).work_beside(&pool, &stage(&serial))?.into_iter().unzip();
            // When one thread fails, the others stop as if cancelled. So any other failure is
            // reported in preference to a cancellation.
            let causes = stops.into_iter().flatten();
            causes
                .min_by_key(|stop| matches!(stop, Failure::Halted(_, Halt::Cancelled)))
                .map_or(Ok(()), Err)?;

            backlog.known.0.extend(outputs.into_iter().flatten());
            Ok(())
        });
        self.monitor.finish();
        done.map(|()| backlog.known)
    }

    /// The answers to requests that belong to no spec.
    pub fn answers(&self, requests: Vec<Request>) -> Result<Vec<Answer>, Failure<'static>> {
        let count = requests.len();
        let schedule = Schedule::of(requests.into_iter().map(Into::into).collect());
        let outcomes = self.complete(self.backlog(schedule.tasks())).map_err(|it| match it {
            Failure::Halted(_, halt) => Failure::Halted(None, halt),
            Failure::Cache(error) => Failure::Cache(error),
            Failure::Threads(error) => Failure::Threads(error),
            Failure::Misfit => Failure::Misfit,
        })?;
        (0..count).map(|job| Ok(outcomes.of(&schedule, job)?.answer().clone())).collect()
    }

    /// The number of threads that it computes on.
    pub fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(rayon::current_num_threads)
    }
}

/// A task's key, and its output as the cache keeps it.
type Finished = (u128, Box<[u8]>);

/// Tasks that do not depend on one another, which the threads take in turn.
struct Stage<'s, 'a> {
    engine: &'s Engine<'s>,
    tasks: &'s [Task<'a>],
    known: &'s Outcomes,
    shelves: &'s Shelves,
    next: AtomicUsize,
    stopping: &'s AtomicBool,
    /// How many transfers the tasks have kept so far.
    transfers: &'s AtomicU64,
}

/// The outputs of the tasks that a thread has finished, and its failure if it had one.
type Worked<'a> = (Vec<Finished>, Option<Failure<'a>>);

fn pool_of(threads: usize) -> Result<ThreadPool, Failure<'static>> {
    ThreadPoolBuilder::new().num_threads(threads).build().map_err(Failure::Threads)
}

impl<'a> Stage<'_, 'a> {
    /// Computes these tasks on a pool, and those of `serial` meanwhile. The routers of the serial
    /// tasks cannot run in parallel, as is the case in Python. So they get a pool of one thread,
    /// which also confines their tuning to that thread.
    fn work_beside(
        &self,
        pool: &ThreadPool,
        serial: &Self,
    ) -> Result<Vec<Worked<'a>>, Failure<'a>> {
        let on_all = || pool.broadcast(|_| self.take_tasks());
        let Some(code) = serial.tasks.iter().find_map(Task::code) else { return Ok(on_all()) };
        let mut in_turn = None;
        let mut all = pool_of(1)?.in_place_scope(|scope| {
            let before = (pool.current_num_threads() == 1).then(on_all);
            scope.spawn(|_| code.maker().host(&mut || in_turn = Some(serial.take_tasks())));
            before.unwrap_or_else(on_all)
        });
        all.extend(in_turn);
        Ok(all)
    }

    /// Computes tasks on this thread until none is left or one fails.
    fn take_tasks(&self) -> Worked<'a> {
        let (mut outputs, mut records, mut saved) =
            (Vec::new(), Records::default(), Instant::now());
        let save = |records: &mut Records| {
            self.engine.cache.map_or(Ok(()), |cache| cache.append(records)).map_err(Failure::Cache)
        };
        let worked = std::iter::from_fn(|| self.tasks.get(self.next.fetch_add(1, Relaxed)))
            .try_for_each(|task| {
                if saved.elapsed().as_secs_f64() + task.seconds() >= SAVE_INTERVAL.as_secs_f64() {
                    save(&mut records)?;
                    saved = Instant::now();
                }
                let output = self
                    .compute(task)
                    .map_err(|halt| Failure::Halted(Some(*task), halt))?
                    .to_bytes();
                if self.engine.cache.is_some() && task.code().is_none() {
                    records.push(task.key(), &output);
                }
                outputs.push((task.key(), output.as_slice().into()));
                Ok(())
            });
        let stop = worked.and(save(&mut records)).err();
        self.stopping.fetch_or(stop.is_some(), Relaxed);
        (outputs, stop)
    }

    fn compute(&self, task: &Task) -> Result<TaskOutput, Halt> {
        /// A task reports its progress at most this many times, since all threads share the
        /// monitor.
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
        let observer = |progress: Progress| {
            report(progress.done);
            if self.stopping.load(Relaxed) || monitor.is_cancelled() {
                Err(Halt::Cancelled)
            } else {
                Ok(())
            }
        };
        let watch = Watch::new(&observer);
        watch.step(0)?;
        let found = task.search_for_each().map(|search| {
            match search.and_then(|it| self.known.output(it)) {
                Some(TaskOutput::Outcome(Outcome::Resolved(found))) => {
                    found.map_or(Searched::Nothing, Searched::Found)
                }
                Some(TaskOutput::Outcome(_) | TaskOutput::Tally(_)) | None => Searched::Needless,
            }
        });
        let vectors = if self.engine.simd { Vectors::Widest } else { Vectors::Off };
        let recordings = task.movement().map(|name| self.shelves.of(name));
        let output =
            compute(&task.job(), task.replicates(), found, vectors, recordings.as_deref(), watch)?;
        let more = output.transfers();
        if more > 0 && self.transfers.fetch_add(more, Relaxed) + more > MOST_KEPT_ROWS {
            return Err(Unsupported::TooManyTransfers.into());
        }
        report(1.0);
        Ok(output)
    }
}
