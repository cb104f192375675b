//! Tasks: their names, their shards, and what a kill would lose of them.

use std::collections::BTreeSet;
use std::sync::Mutex;

use relaylab_engine::shard::divide;
use relaylab_engine::{Cache, Engine, Monitor, Schedule, Task};
use relaylab_experiment::{Job, Request};
use relaylab_model::{Method, Network, Parameters, Policy, PolicyKind, Relaying};

/// A simulation of 10,000 nodes.
fn simulation(policy: Policy, replicates: u64, copy_cost: f64) -> Job {
    let network = Network::new(Parameters {
        destinations: 2000,
        relays: 8000,
        sources: 2000,
        target: 0.8,
        meeting_rate: 5e-6,
        copy_cost,
        relaying: Relaying::Epidemic,
    });
    let mut request = Request::new(network.unwrap(), policy, Method::Simulate);
    request.sampling.replicates = replicates;
    request.into()
}

#[test]
fn a_new_seed_renames_the_tasks_that_sample_and_no_others() {
    let keys = |method, seed| {
        let Job::Evaluate(mut request) = simulation(Policy::OPTIMAL, 10, 0.005) else {
            unreachable!()
        };
        (request.method, request.sampling.seed) = (method, seed);
        Schedule::of(vec![Job::Evaluate(request)])
            .tasks()
            .map(|task| task.key())
            .collect::<Vec<_>>()
    };
    assert_eq!(keys(Method::Exact, 1), keys(Method::Exact, 2));
    assert_ne!(keys(Method::Simulate, 1), keys(Method::Simulate, 2));
}

#[test]
fn shards_cover_one_heavy_point_once_and_evenly() {
    let schedule = Schedule::of(vec![simulation(Policy::OPTIMAL, 1_000_000, 0.005)]);
    let mut runs = Vec::new();
    for tasks in divide(&schedule, 7) {
        let replicates: u64 =
            tasks.iter().map(Task::replicates).map(|run| run.end - run.start).sum();
        assert!(replicates.abs_diff(1_000_000 / 7) < 5000, "{replicates}");
        runs.extend(tasks.iter().map(Task::replicates));
    }
    runs.sort_by_key(|run| run.start);
    assert!(runs.into_iter().eq(schedule.tasks().map(|task| task.replicates())));
}

#[test]
fn a_search_that_outweighs_its_point_is_done_by_one_shard_alone() {
    let tuned = |point| simulation(Policy::best(PolicyKind::Spray), 3000, f64::from(point));
    let schedule = Schedule::of((1..=8).map(tuned).collect());
    assert!(schedule.tasks().count() > 8 * 4);
    for tasks in divide(&schedule, 4) {
        let searches = tasks.iter().flat_map(Task::searches).map(|search| search.key());
        assert_eq!(BTreeSet::from_iter(searches).len(), 2);
    }
}

/// A monitor that measures, at each report of progress, how much work a kill would lose.
struct Witness<'a> {
    cache: &'a Cache,
    schedule: &'a Schedule,
    /// The seconds of work that are done, and the most that were ever missing from the cache.
    seen: Mutex<(f64, f64)>,
}

impl Monitor for Witness<'_> {
    fn advance(&self, seconds: f64) {
        let tasks = || self.schedule.tasks();
        let kept = self.cache.load(&tasks().map(|task| task.key()).collect());
        let kept = tasks().filter(|task| kept.contains_key(&task.key()));
        let (done, at_risk) = &mut *self.seen.lock().unwrap();
        *done += seconds;
        *at_risk = at_risk.max(*done - kept.map(|task| task.seconds()).sum::<f64>());
    }
    fn start(&self, _: usize, _: f64) {}
    fn finish(&self) {}
    fn is_cancelled(&self) -> bool {
        false
    }
}

#[test]
fn at_any_moment_only_the_task_in_flight_is_missing() {
    let out = tempfile::tempdir().unwrap();
    let (cache, schedule) =
        (Cache::of(out.path()), Schedule::of(vec![simulation(Policy::OPTIMAL, 20_000, 0.005)]));
    let witness = Witness { cache: &cache, schedule: &schedule, seen: Mutex::default() };
    let engine = Engine { threads: Some(1), cache: Some(&cache), monitor: &witness, simd: true };
    assert!(engine.complete(engine.backlog(schedule.tasks())).is_ok());
    let (done, at_risk) = *witness.seen.lock().unwrap();
    let task = schedule.tasks().next().unwrap().seconds();
    assert!(done > 4.0 * task && at_risk < 1.01 * task, "{at_risk} of {done}");
}
