//! What can go wrong while a report is written.

/// A failure that is no fault of the spec.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A library could not encode what it was given.
    #[error("cannot encode {what}: {cause}; this is a bug, please report it with the spec")]
    Encoding {
        /// The format.
        what: &'static str,
        /// What the library said.
        cause: String,
    },
}

impl Error {
    pub(crate) fn encoding(what: &'static str, cause: impl ToString) -> Self {
        Self::Encoding { what, cause: cause.to_string() }
    }
}
