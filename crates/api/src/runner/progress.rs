//! Progress and cancellation.

use relaylab_engine::Monitor;

/// Follows a computation, and may cancel it. Its methods are called from several threads.
///
/// All seconds here are those that one core is expected to take. They come from a formula and not
/// from a clock, so use them to work out the share that is done.
pub trait Progress: Sync {
    /// Called before a round of tasks is computed, with their number and their expected seconds. A
    /// plan has several such rounds.
    fn start(&self, _tasks: usize, _seconds: f64) {}

    /// Called when work of about this many expected seconds has been done since the last call.
    fn advance(&self, _seconds: f64) {}

    /// Called when the round has ended, whether it succeeded or not.
    fn finish(&self) {}

    /// Called every few milliseconds. Once it returns true, the computation ends with
    /// [`ErrorKind::Interrupted`](crate::ErrorKind), and what is finished stays in the cache.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Passes the engine's reports on to the user's [`Progress`], if there is one.
#[derive(Clone, Copy, Default)]
pub(super) struct Follower<'a>(pub(super) Option<&'a dyn Progress>);

impl Monitor for Follower<'_> {
    fn start(&self, tasks: usize, seconds: f64) {
        self.0.inspect(|progress| progress.start(tasks, seconds));
    }

    fn advance(&self, seconds: f64) {
        self.0.inspect(|progress| progress.advance(seconds));
    }

    fn finish(&self) {
        self.0.inspect(|progress| progress.finish());
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_some_and(Progress::is_cancelled)
    }
}
