//! Divides a spec's tasks into parts of about equal length.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::schedule::{Schedule, Task, longest_first};

/// Divides the tasks of one spec among `count` shards. Bundles are handed out longest first, each
/// to the shard that has the least work so far. What is cached plays no part, so the shards agree
/// without talking to each other.
pub fn divide(schedule: &Schedule, count: usize) -> Vec<Vec<Task<'_>>> {
    let bundles = bundles(schedule);
    // Different specs start at different shards. Otherwise the first shard would get the longest
    // task of every spec.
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

/// Groups the distinct tasks into bundles, and returns the longest first. Every shard does the
/// searches that its tasks need. So a bundle grows until its tasks take as long as its searches,
/// and repeating a search in several shards at most doubles the work.
fn bundles(schedule: &Schedule) -> Vec<Bundle<'_>> {
    let (mut bundles, mut growing) = (Vec::new(), BTreeMap::<Vec<u128>, Bundle>::new());
    for task in longest_first(schedule.tasks()) {
        let searches = longest_first(task.searches());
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
