//! How jobs are foreseen, split and kept.

mod expected_time;
mod tasks;
