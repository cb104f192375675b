//! Progress and cancellation.

use relaylab_engine::Monitor;

/// Follows a computation, and may cancel it. Its methods are called from several threads.
///
/// Seconds are those that one core is expected to take. They come from a formula and not from a
/// clock, so they measure the share that is done.
pub trait Progress: Sync {
    /// So many tasks of about so many seconds are about to be computed. A plan has several such rounds.
    fn start(&self, _tasks: usize, _seconds: f64) {}

    /// About so many more of those seconds are done.
    fn advance(&self, _seconds: f64) {}

    /// The tasks have ended, one way or another.
    fn finish(&self) {}

    /// It is asked every few milliseconds. Once it is true, the computation ends with
    /// [`ProblemKind::Interrupted`](crate::ProblemKind), and what is finished stays in the cache.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Whoever follows a runner, if anyone does.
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
