//! Divides a spec's work into parts of about equal length.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::str::FromStr;

use super::{Task, Unit, engine};

/// Part `index` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    /// More than any scheduler takes in one array.
    pub(crate) const MOST: usize = 100_000;

    /// This shard's tasks of one spec.
    pub(crate) fn tasks(self, units: &[Unit]) -> Vec<Task<'_>> {
        Self::divide(units, self.count).swap_remove(self.index - 1)
    }

    /// The tasks of one spec for each of `count` shards. The longest bundle goes first, each to the
    /// part that has the least so far. What is cached plays no part, so shards agree without
    /// talking to each other.
    pub(crate) fn divide(units: &[Unit], count: usize) -> Vec<Vec<Task<'_>>> {
        let bundles = bundles(units);
        // Specs start at different parts, or the first would get the longest task of each.
        let first = bundles.len() % count;
        let mut parts = vec![Vec::new(); count];
        let mut loads: BinaryHeap<_> = (0..count).map(|part| Reverse((0u128, part))).collect();
        for bundle in bundles {
            let Some(mut least) = loads.peek_mut() else { break };
            let Reverse((load, part)) = &mut *least;
            *load += (bundle.seconds() * 1e9) as u128;
            parts[*part].extend(bundle.tasks);
        }
        parts.rotate_right(first);
        parts
    }
}

/// Tasks that go to one shard together, because they need the same searches.
#[derive(Default)]
struct Bundle<'a> {
    tasks: Vec<Task<'a>>,
    own_seconds: f64,
    search_seconds: f64,
}

impl Bundle<'_> {
    fn seconds(&self) -> f64 {
        self.own_seconds + self.search_seconds
    }
}

/// Each task once, the longest bundle first. Every shard does the searches that its tasks need, so
/// a bundle grows until its tasks take as long as its searches: repeating them at most doubles it.
fn bundles(units: &[Unit]) -> Vec<Bundle<'_>> {
    let (mut bundles, mut growing) = (Vec::new(), BTreeMap::<Vec<u128>, Bundle>::new());
    for task in engine::longest_first(units.iter().flat_map(Unit::tasks)) {
        let searches = engine::longest_first(task.searches());
        let keys: Vec<u128> = searches.iter().map(Task::key).collect();
        let mut bundle = growing.remove(&keys).unwrap_or_default();
        bundle.tasks.push(task);
        bundle.own_seconds += task.seconds();
        bundle.search_seconds = searches.iter().map(Task::seconds).sum();
        if bundle.own_seconds < bundle.search_seconds {
            growing.insert(keys, bundle);
        } else {
            bundles.push(bundle);
        }
    }
    bundles.extend(growing.into_values());
    bundles.sort_by(|a, b| b.seconds().total_cmp(&a.seconds()));
    bundles
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        match parts {
            Some((index, count)) if (1..=count).contains(&index) && count <= Self::MOST => Ok(Self { index, count }),
            _ => Err("write I/N, such as 2/8, where I runs from 1 to N and N is at most the limit of 100,000".to_owned()),
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use relaylab_model::{Method, Network, Parameters, Policy, Relaying, Request, Setting};

    use super::*;

    fn simulation(policy: Policy, replicates: u64, copy_cost: f64) -> Unit {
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
        Unit::new(request.into())
    }

    /// One point of 10,000 nodes.
    pub(in crate::work) fn heavy(replicates: u64) -> Unit {
        simulation(Policy::Optimal, replicates, 0.005)
    }

    #[test]
    fn shards_cover_one_heavy_point_once_and_evenly() {
        let units = [heavy(1_000_000)];
        let mut runs = Vec::new();
        for index in 1..=7 {
            let tasks = Shard { index, count: 7 }.tasks(&units);
            let replicates: u64 = tasks.iter().map(|task| task.run.end - task.run.start).sum();
            assert!(replicates.abs_diff(1_000_000 / 7) < 5000, "{replicates}");
            runs.extend(tasks.iter().map(|task| task.run.clone()));
        }
        runs.sort_by_key(|run| run.start);
        assert_eq!(runs, units[0].runs);
    }

    #[test]
    fn a_search_that_outweighs_its_point_is_done_by_one_shard_alone() {
        let tuned = |point| simulation(Policy::Spray(Setting::Best), 1000, f64::from(point));
        let units: Vec<Unit> = (1..=8).map(tuned).collect();
        assert!(units.iter().all(|unit| unit.runs.len() > 4));
        for tasks in Shard::divide(&units, 4) {
            assert_eq!(engine::longest_first(tasks.iter().flat_map(Task::searches)).len(), 2);
        }
    }
}
