//! The code that turns one task into numbers. Its sources are part of the cache's key. Messages for
//! users are therefore kept elsewhere, so that rewording one does not discard cached results.

mod answer;
mod classes;
pub(crate) mod parameters;
pub(crate) mod recipe;
pub(crate) mod rules;
mod scoring;
mod single_replay;
pub(crate) mod task;
pub(crate) mod tuning;
