//! Why a chore could not be done.

pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
