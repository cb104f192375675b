//! Why the engine stopped short.

use relaylab_model::Halt;

use crate::files::FileError;
use crate::schedule::Task;

/// Why some jobs have no outcomes.
pub enum Failure<'a> {
    /// A task has no answer, or was cancelled. It is named if its schedule is still there.
    Halted(Option<Task<'a>>, Halt),
    /// The cache could not be written.
    Cache(FileError),
    /// The threads could not be started.
    Threads(rayon::ThreadPoolBuildError),
    /// The cache holds an undamaged record that is not the kind of output that its task yields.
    Misfit,
}
