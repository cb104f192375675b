//! The code that turns one task into numbers. Its sources are part of the cache's key. Messages for
//! users are therefore kept elsewhere, so that rewording one does not discard cached results.

pub(crate) mod answer;
mod classes;
mod edges;
mod families;
pub(crate) mod recipe;
pub(crate) mod rules;
mod simulation;
pub(crate) mod task;
pub(crate) mod tuning;
