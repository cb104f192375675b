//! Why something could not be done, as text.

use std::fmt;

use crate::problem::{Problem, ProblemKind};

/// A [`Problem`] as text, which names the cause and, where there is one, the remedy.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong, or past a limit. The program exits with status 2.
    #[error("{0}")]
    BadInput(String),
    /// Something else went wrong, such as a full disk. The program exits with status 3.
    #[error("{0}")]
    Failed(String),
    /// The user pressed Ctrl-C. The program exits with status 3.
    #[error("interrupted")]
    Interrupted,
}

/// `unwrap` and `main` print errors this way, and a message of several lines must stay readable.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        match problem.kind() {
            ProblemKind::BadInput => Self::BadInput(problem.to_string()),
            ProblemKind::Failed => Self::Failed(problem.to_string()),
            ProblemKind::Interrupted => Self::Interrupted,
        }
    }
}
