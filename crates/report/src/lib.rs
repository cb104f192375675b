//! Results in; tables, figures, macros, snapshots and pages out.
//!
//! The runner calls [`preflight`] and [`jobs`] before the work, and [`Report::new`] after it. A
//! report returns bytes and writes no file, and the same input gives the same bytes.
//!
//! This crate is internal to relaylab and makes no promise of stability.

mod checks;
mod csv;
mod error;
mod figure;
mod file;
mod folder;
mod frames;
pub mod kept;
mod macros;
mod names;
mod numeral;
mod owner;
mod page;
mod parameters;
mod parquet;
pub mod plot;
mod report;
mod result;
mod rows;
mod sections;
mod sheet;
mod snapshot;
mod table;
mod terminal;
mod text;
mod units;

pub use error::Error;
pub use file::File;
pub use folder::is_our_latex;
pub use frames::results_parquet;
pub use page::{IndexEntry, PAGES, index, marked};
pub use parquet::{frame_of_parquet, parquet_of};
pub use report::{Report, ReportSpec, jobs, preflight};
pub use snapshot::{Damage, Difference, Origin, Snapshot};
pub use table::{estimate_text, text_table};
pub use terminal::wrapped;
pub use text::Text;
