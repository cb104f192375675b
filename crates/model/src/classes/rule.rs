//! Rules that tell the classes apart.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::declared::PerClass;

/// A decision that depends on the class of the relay that is met.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ClassRule {
    /// Copy to each class up to its own time, even after the target is reached.
    Until(PerClass<f64>),
    /// Copy to the classes that a table gives for the state.
    ByState(Arc<Decisions>),
}

/// A set of classes, with one bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ClassSet(u8);

impl ClassSet {
    /// Every class.
    pub const ALL: Self = Self(u8::MAX);

    /// Whether it holds the class with this index.
    #[inline(always)]
    pub fn contains(self, class: usize) -> bool {
        self.0 >> class & 1 == 1
    }
}

impl FromIterator<usize> for ClassSet {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = usize>>(classes: I) -> Self {
        Self(classes.into_iter().fold(0, |bits, class| bits | 1 << class))
    }
}

/// The classes to copy to in each state. Neighbouring states mostly agree, so the table is stored
/// as runs of states with the same choice.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Decisions {
    /// The index of the first state of each run, from the last run back.
    starts: Vec<u32>,
    choices: Vec<ClassSet>,
}

impl Decisions {
    /// Gives a choice to the states from this index up to those that already have one.
    #[inline]
    pub fn prepend(&mut self, state: usize, choice: ClassSet) {
        match self.starts.last_mut() {
            Some(start) if *start as usize == state => {}
            Some(start) if self.choices.last() == Some(&choice) => *start = state as u32,
            _ => {
                self.starts.push(state as u32);
                self.choices.push(choice);
            }
        }
    }

    /// The choice in the state with this index, and the states around it that share it.
    #[inline]
    pub fn run_at(&self, state: usize) -> (Range<usize>, ClassSet) {
        let run = self.starts.partition_point(|&start| start as usize > state);
        let end = run.checked_sub(1).map_or(usize::MAX, |later| self.starts[later] as usize);
        let start = self.starts.get(run).map_or(0, |&start| start as usize);
        (start..end, self.choices.get(run).copied().unwrap_or_default())
    }
}
