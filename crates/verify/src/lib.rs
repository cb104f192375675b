//! The checks and their statistical tests.
//!
//! A check is prepared before any work, says which jobs it needs, and is then handed their outcomes.
//! Each kind that `relaylab-experiment` declares has one file in `checks/`.
//!
//! This crate is internal to relaylab and makes no promise of stability. It does no I/O.

mod checker;
mod checks;
mod claimed;
mod fit;
mod groups;
mod judgement;
mod networks;
mod onset;
mod power;
mod prepared;
mod sizes;
mod statistics;
mod theorem_network;
mod uncertain;

pub use checker::{Checker, FALSE_ALARM_RATE};
