//! Why no plan could be made.

use relaylab_engine::Failure;
use relaylab_experiment::Problem;

/// Why no plan could be made.
pub enum Stop {
    /// The request is wrong, or past a limit.
    Refused(Box<Problem>),
    /// The engine stopped short.
    Failed(Failure<'static>),
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Refused(problem.into())
    }
}
