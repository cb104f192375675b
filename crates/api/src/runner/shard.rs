//! One part of some specs' tasks.

use std::fmt;

use relaylab_engine::{Task, shard};

use crate::spec::Spec;

/// One of several parts of about equal length. Machines that share a cache can each compute one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The greatest number of shards. It is more than any scheduler takes in one array.
    pub const MOST: usize = 100_000;

    /// Part `index` of `count`, counted from 1. It returns `None` if there is no such part.
    pub fn new(index: usize, count: usize) -> Option<Self> {
        ((1..=count).contains(&index) && count <= Self::MOST).then_some(Self { index, count })
    }

    pub(super) fn tasks(self, specs: &[Spec]) -> Vec<Task<'_>> {
        divide(specs, self.count).swap_remove(self.index - 1)
    }
}

/// Divides the tasks of these specs into `count` shards.
pub(super) fn divide(specs: &[Spec], count: usize) -> Vec<Vec<Task<'_>>> {
    let mut shards = vec![Vec::new(); count];
    for spec in specs {
        for (tasks, part) in shards.iter_mut().zip(shard::divide(spec.0.schedule(), count)) {
            tasks.extend(part);
        }
    }
    shards
}

/// As in `2/8`.
impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
