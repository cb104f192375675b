//! Contact traces: reading one, and what it holds.

mod analysis;
mod files;
mod held;
mod reading;
mod spec_files;

pub use analysis::{PoissonVerdict, TraceAnalysis};
pub use files::TraceFiles;
pub use held::HeldTraces;
pub use reading::{Trace, TraceOptions};
pub(crate) use spec_files::{SpecFiles, packet_file};
