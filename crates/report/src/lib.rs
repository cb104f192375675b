//! Results in; tables, figures, macros, snapshots and pages out.
//!
//! The runner calls [`preflight`] and [`jobs`] before the work, and [`Report::new`] after it. A
//! report returns bytes and writes no file, and the same input gives the same bytes.
//!
//! This crate is internal to relaylab and makes no promise of stability.

mod checks;
mod figure;
mod frames;
mod macros;
mod names;
mod numeral;
mod page;
pub mod plot;
mod report;
mod rows;
mod sheet;
mod snapshot;
mod table;
mod text;

pub use frames::results_csv;
pub use page::{IndexEntry, index};
use relaylab_spec::outputs::Outputs;
pub use report::{Report, is_our_latex, jobs, preflight};
pub use snapshot::{Damage, Difference, Origin, Snapshot};
pub use table::{estimate_text, text_table};
pub use text::Text;

/// A file's path, relative and with `/` between its parts, and its content.
pub type File = (String, Vec<u8>);

/// The spec that a report is about.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    /// The stem of its file's name.
    pub name: &'a str,
    /// Its title.
    pub title: Option<&'a str>,
    /// What it is for.
    pub description: Option<&'a str>,
    /// Its seed.
    pub seed: u64,
    /// Each `--set KEY=VALUE` that changed it.
    pub overrides: &'a [String],
    /// Its tables, figures and macros.
    pub outputs: &'a Outputs,
}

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
    fn encoding(what: &'static str, cause: impl ToString) -> Self {
        Self::Encoding { what, cause: cause.to_string() }
    }
}
