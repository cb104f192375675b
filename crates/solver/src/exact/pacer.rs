//! Keeps a long computation interruptible.

use relaylab_model::{Halt, Watch};

/// Calls a watch once every few milliseconds of work, whether that comes in small or large pieces.
pub(super) struct Pacer<'a> {
    watch: Watch<'a>,
    since: usize,
}

impl<'a> Pacer<'a> {
    pub(super) fn new(watch: Watch<'a>) -> Self {
        Self { watch, since: 0 }
    }

    /// Notes that `states` more states were visited, and that the share `done` of the whole is
    /// finished.
    pub(super) fn advance(&mut self, states: usize, done: f64) -> Result<(), Halt> {
        const STATES_PER_CALL: usize = 1 << 17;
        self.since += states + 1;
        if self.since < STATES_PER_CALL {
            return Ok(());
        }
        self.since = 0;
        (self.watch)(done.min(1.0))
    }
}
