//! Keeps a long replicate interruptible.

use relaylab_model::{Halt, Watch};

/// Steps between calls of the watch. A step takes from one to some tens of nanoseconds.
const STEPS: usize = 1 << 17;

/// Counts steps of work, and calls the watch now and then.
pub(super) struct Pace<'a> {
    watch: Watch<'a>,
    steps: usize,
}

impl<'a> Pace<'a> {
    pub(super) fn new(watch: Watch<'a>) -> Self {
        Self { watch, steps: 0 }
    }

    #[inline]
    pub(super) fn step(&mut self, steps: usize) -> Result<(), Halt> {
        self.steps += steps;
        if self.steps < STEPS {
            return Ok(());
        }
        self.steps = 0;
        (self.watch)(0.0)
    }
}
