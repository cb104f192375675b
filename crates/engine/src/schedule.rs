//! Splits jobs into tasks.
//!
//! There may be a million jobs, so the job of a row is not kept. It is made again when it is needed.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use relaylab_experiment::job::ClassJob;
use relaylab_experiment::{Job, Request, Results, Sampling};
use relaylab_model::Method;
use relaylab_model::code::Code;
use relaylab_model::quantities::Contrast;
use relaylab_simulator::blocks;

use crate::compute::hash;
use crate::{movement, work};

/// A run of replicates aims at this many seconds: long beside its set-up, yet short enough to
/// keep every core busy to the end.
const RUN_SECONDS: f64 = 0.02;
/// The sums of all runs of a job are held until they are merged, so the number of runs is bounded.
/// For quantiles the sums include a histogram and are far larger, so the bound is lower.
const MOST_RUNS: u64 = 1024;
const MOST_RUNS_WITH_QUANTILES: u64 = 128;

/// The jobs of an outline's rows and any further jobs, such as those of checks and figures, split
/// into tasks.
#[derive(Debug)]
pub struct Schedule {
    outline: Results,
    /// The jobs after those of the rows: the further ones, and then the searches.
    others: Vec<Job>,
    /// The runs of the rows and of the further jobs, in order of job.
    runs: Vec<Run>,
    /// The one run of each search.
    searches: Vec<Run>,
}

/// One run of one job.
#[derive(Debug)]
struct Run {
    key: u128,
    seconds: f64,
    replicates: Range<u64>,
    job: u32,
    /// The indices of the searches that must come first, for the policy and for the one paired with it.
    searches: [Option<u32>; 2],
    /// The name of its movement, if that is worth recording because several policies use it.
    movement: Option<u64>,
    /// The user's code that it runs, if any. Of two routers, this is the one that cannot run in
    /// parallel, if either cannot.
    code: Option<Code>,
}

impl Schedule {
    /// Splits the jobs into tasks. The jobs of the rows get the first indices, and the `further`
    /// ones the next.
    pub fn new(outline: Results, further: Vec<Job>) -> Self {
        let count = outline.rows().len() + further.len();
        let mut schedule = Self {
            outline,
            others: further,
            runs: Vec::with_capacity(count),
            searches: Vec::new(),
        };
        let (mut known, mut users) = (BTreeMap::new(), BTreeMap::new());
        for index in 0..count {
            let job = schedule.job(index);
            let (replicates, requests) = (replicates(&job), job.requests());
            let has_quantiles = requests.iter().any(|request| !request.quantiles.is_empty());
            let most_runs = if has_quantiles { MOST_RUNS_WITH_QUANTILES } else { MOST_RUNS };
            // A job runs two policies at most: one for each of two requests, or a request's own and
            // the one paired with it.
            let mut needed = requests.iter().flat_map(|request| {
                request.policies().map(|policy| work::search_for(request, policy))
            });
            let searches = [(); 2].map(|()| Some(schedule.add_search(needed.next()??, &mut known)));
            // A job's outcome depends on what its searches find.
            let found = searches.map(|search| Some(schedule.searches[search? as usize].key));
            let (key, seconds) = (hash(&(&job, found)), work::seconds(&job));
            let movement = movement::name_of(&job);
            let policies = requests.iter().flat_map(Request::policies).count();
            if let Some(name) = movement {
                *users.entry(name).or_insert(0) += policies;
            }
            let runs = split(&job, replicates, ((seconds / RUN_SECONDS) as u64).min(most_runs));
            schedule.runs.extend(runs.into_iter().map(|run| Run {
                key: hash(&(key, &run)),
                seconds: seconds * ((run.end - run.start) as f64 / replicates as f64),
                replicates: run,
                job: index as u32,
                searches,
                movement,
                code: code_of(&job),
            }));
        }
        // A movement that only one policy uses is not worth recording.
        for run in &mut schedule.runs {
            run.movement = run.movement.filter(|name| users[name] > 1);
        }
        schedule
    }

    /// The schedule of some jobs that belong to no row.
    pub fn of(jobs: Vec<Job>) -> Self {
        Self::new(Results::default(), jobs)
    }

    /// The index of a search, which is added unless it is known.
    fn add_search(&mut self, search: Request, known: &mut BTreeMap<u128, u32>) -> u32 {
        let job = Job::Resolve(Box::new(search));
        let key = hash(&job);
        *known.entry(key).or_insert_with(|| {
            let (seconds, index) =
                (work::seconds(&job), self.outline.rows().len() + self.others.len());
            self.searches.push(Run {
                key,
                seconds,
                replicates: 0..1,
                job: index as u32,
                searches: [None; 2],
                movement: None,
                code: code_of(&job),
            });
            self.others.push(job);
            self.searches.len() as u32 - 1
        })
    }

    /// The job with this index.
    pub(crate) fn job(&self, index: usize) -> Job {
        let mut job = match index.checked_sub(self.outline.rows().len()) {
            Some(other) => self.others[other].clone(),
            None => self.outline.row(index).request().into(),
        };
        if let Job::Evaluate(request) = &mut job {
            reset_unused_settings(request);
        }
        job
    }

    /// Every task but the searches, in order of job.
    pub fn tasks(&self) -> impl Iterator<Item = Task<'_>> {
        self.runs.iter().map(|run| Task { schedule: self, run })
    }

    /// The tasks of the job with this index.
    pub(crate) fn tasks_of(&self, job: usize) -> impl Iterator<Item = Task<'_>> {
        let from = self.runs.partition_point(|run| (run.job as usize) < job);
        let runs = self.runs[from..].iter().take_while(move |run| run.job as usize == job);
        runs.map(|run| Task { schedule: self, run })
    }

    /// The index of the first job that a task is a run of, or a search for.
    pub fn owner_of(&self, task: Task) -> Option<usize> {
        let involves =
            |own: &Task| own.searches().chain([*own]).any(|part| part.key() == task.key());
        self.tasks().find(involves).map(|own| own.run.job as usize)
    }
}

/// About how long a request takes on one core, with the search that its policy needs.
pub fn expected_seconds(request: &Request) -> f64 {
    let Schedule { runs, searches, .. } = Schedule::of(vec![request.clone().into()]);
    [searches, runs].iter().map(|runs| runs.iter().map(|run| run.seconds).sum::<f64>()).sum()
}

/// Splits a job's replicates into at most `wanted` runs. Logbooks are large and are never merged,
/// so their runs need not be whole blocks.
fn split(job: &Job, replicates: u64, wanted: u64) -> Vec<Range<u64>> {
    let Job::Logbooks(..) = job else { return blocks::split(replicates, wanted) };
    let size = replicates.div_ceil(wanted.max(1));
    (0..replicates)
        .step_by(size as usize)
        .map(|first| first..replicates.min(first + size))
        .collect()
}

fn code_of(job: &Job) -> Option<Code> {
    let policies = job.requests().iter().flat_map(Request::policies);
    policies.filter_map(|policy| policy.code()).max_by_key(|code| code.maker().is_serial()).cloned()
}

/// The number of replicates that are divided among a job's runs. It is 1 for a job that does not
/// sample, which makes that one run.
fn replicates(job: &Job) -> u64 {
    match job {
        Job::Evaluate(request) if !request.method.samples() => 1,
        Job::Evaluate(request)
        | Job::Replicates(request)
        | Job::Logbooks(request, _)
        | Job::Timeline(request, _) => request.sampling.replicates,
        Job::Difference { requests, .. } => requests[0].sampling.replicates,
        Job::Deviations { sampling, .. } => sampling.replicates,
        Job::Classes(job) if let ClassJob::Deviations(requests) = &**job => {
            requests[0].sampling.replicates
        }
        Job::Classes(_)
        | Job::Resolve(_)
        | Job::PolicyPath { .. }
        | Job::Sights(..)
        | Job::Bellman { .. }
        | Job::Costates { .. }
        | Job::ScaledTimer { .. }
        | Job::FluidPath(_)
        | Job::SamplePath { .. } => 1,
    }
}

/// Resets the parts of a request that cannot change its answer, so that they do not change its key
/// in the cache. A new seed then does not recompute an exact row.
fn reset_unused_settings(request: &mut Request) {
    if !request.method.samples() {
        (request.sampling, request.paired_with) = (Sampling::default(), None);
        request.contrast = Contrast::COST;
    }
    if request.method != Method::Replay {
        request.scenario.contacts = None;
    }
}

/// One run of one job: what is computed, cached and given to a shard.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    schedule: &'a Schedule,
    run: &'a Run,
}

impl<'a> Task<'a> {
    /// Its name in the cache.
    pub fn key(&self) -> u128 {
        self.run.key
    }

    /// The job that it is a run of.
    pub fn job(&self) -> Job {
        self.schedule.job(self.run.job as usize)
    }

    /// About how long it takes on one core.
    pub fn seconds(&self) -> f64 {
        self.run.seconds
    }

    pub(crate) fn movement(&self) -> Option<u64> {
        self.run.movement
    }

    /// The user's code that it runs. Nobody knows when that has changed, so no cache keeps such a task.
    pub fn code(&self) -> Option<&'a Code> {
        self.run.code.as_ref()
    }

    /// The replicates that it runs.
    pub fn replicates(&self) -> &'a Range<u64> {
        &self.run.replicates
    }

    /// The search for its policy, and that for the one paired with it.
    pub(crate) fn search_for_each(&self) -> [Option<Self>; 2] {
        let schedule = self.schedule;
        self.run
            .searches
            .map(|search| Some(Self { schedule, run: &schedule.searches[search? as usize] }))
    }

    /// The searches that must be done before it.
    pub fn searches(&self) -> impl Iterator<Item = Self> + use<'a> {
        self.search_for_each().into_iter().flatten()
    }
}

/// Each task once, the longest first, so that no core is left with a long one at the end. Those that
/// share their movement follow the longest of them.
pub(crate) fn longest_first<'a>(tasks: impl Iterator<Item = Task<'a>>) -> Vec<Task<'a>> {
    let mut seen = BTreeSet::new();
    let mut tasks: Vec<Task> = tasks.filter(|task| seen.insert(task.key())).collect();
    tasks.sort_by(|a, b| b.seconds().total_cmp(&a.seconds()));
    let mut firsts = BTreeMap::new();
    let place = |(at, task): (usize, Task<'a>)| {
        (task.movement().map_or(at, |name| *firsts.entry(name).or_insert(at)), task)
    };
    let mut tasks = Vec::from_iter(tasks.into_iter().enumerate().map(place));
    tasks.sort_by_key(|&(place, _)| place);
    tasks.into_iter().map(|(_, task)| task).collect()
}
