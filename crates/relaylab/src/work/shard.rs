//! Divides a spec's work into parts of about equal length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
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

    /// This shard's tasks of one spec. The longest task goes first, each to the part that has the
    /// least so far. What is cached plays no part, so shards agree without talking to each other.
    pub(crate) fn tasks(self, units: &[Unit]) -> Vec<Task<'_>> {
        let tasks = engine::longest_first(units.iter().flat_map(Unit::tasks));
        // Specs start at different parts, or the first would get the longest task of each.
        let own = (self.index - 1 + tasks.len()) % self.count;
        let mut loads: BinaryHeap<_> = (0..self.count).map(|part| Reverse((0u128, part))).collect();
        let mut assign = |task: &Task| {
            let mut least = loads.peek_mut()?;
            least.0.0 += (task.seconds() * 1e9) as u128;
            Some(least.0.1)
        };
        tasks.into_iter().filter(|task| assign(task) == Some(own)).collect()
    }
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
mod tests {
    use relaylab_model::{Method, Network, Parameters, Policy, Relaying, Request};

    use super::*;

    #[test]
    fn shards_cover_one_heavy_point_once_and_evenly() {
        let network = Network::new(Parameters {
            destinations: 2000,
            relays: 8000,
            sources: 2000,
            target: 0.8,
            meeting_rate: 5e-6,
            copy_cost: 0.005,
            relaying: Relaying::Epidemic,
        });
        let mut request = Request::new(network.unwrap(), Policy::Optimal, Method::Simulate);
        request.sampling.replicates = 1_000_000;
        let units = [Unit::new(request.into())];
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
}
