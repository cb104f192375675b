//! Why the engine stopped short.

use relaylab_model::Halt;

use crate::files::FileError;
use crate::schedule::Task;

/// Why some jobs have no outcomes.
pub enum Failure<'a> {
    /// This task has no answer, or was cancelled.
    Halted(Task<'a>, Halt),
    /// The cache could not be written.
    Cache(FileError),
    /// The threads could not be started.
    Threads(rayon::ThreadPoolBuildError),
    /// The cache holds an undamaged record that is not the kind of output that its task yields.
    Misfit,
}
