//! Contact traces: reading one, and what it holds.

mod analysis;
mod files;
mod reading;

pub use analysis::{PoissonVerdict, TraceAnalysis};
pub use files::TraceFiles;
pub use reading::{Trace, TraceOptions};
pub(crate) use reading::{load, notes};
