//! Why something could not be done.

use std::fmt;
use std::io::ErrorKind;
use std::path::Path;

/// Why something could not be done. Its text names the cause and, where there is one, the remedy.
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

impl Error {
    pub(crate) fn bad_input(cause: impl fmt::Display, remedy: impl fmt::Display) -> Self {
        Self::BadInput(format!("{cause}\n  = help: {remedy}"))
    }

    /// For `map_err`, when something cannot be done to a file that is no input.
    pub(crate) fn io<'a>(verb: &'a str, path: &'a Path) -> impl Fn(std::io::Error) -> Self + 'a {
        move |error| {
            let remedy = match error.kind() {
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                    "\n  = help: make room and run it again; no file is left half written"
                }
                _ => "",
            };
            Self::Failed(format!("cannot {verb} {}: {error}{remedy}", path.display()))
        }
    }

    pub(crate) fn status(&self) -> u8 {
        match self {
            Self::BadInput(_) => 2,
            Self::Failed(_) | Self::Interrupted => 3,
        }
    }
}

/// A report's errors are no fault of the input.
pub(crate) fn failed(error: impl fmt::Display) -> Error {
    Error::Failed(error.to_string())
}
