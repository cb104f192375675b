//! The report, from a spec's text and made-up results to the bytes of its files.

mod figures;
mod fixture;
mod pages;
mod refusals;
mod snapshots;
mod tables;
