//! The code that turns one task into numbers. Its sources are part of the cache's key, so it holds
//! no sentence for a user.

mod answer;
mod classes;
pub(crate) mod parameters;
pub(crate) mod recipe;
pub(crate) mod rules;
mod scoring;
mod single_replay;
pub(crate) mod task;
pub(crate) mod tuning;
