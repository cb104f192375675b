//! Contact files in, contacts and their statistics out.
//!
//! This crate is internal to relaylab and makes no promise of stability.
//!
//! A file is unpacked, decoded and cut into lines as it is read. Its first rows decide the layout.
//! Every row then becomes a record, and the records are merged into contacts.
//!
//! ```
//! let file = b"t,a,b\n0,1,2\n20,1,2\n60,2,3\n";
//! let reading = relaylab_trace::read_bytes(file, &Default::default())?;
//! assert_eq!((reading.trace.contacts().len(), reading.step), (2, Some(20.0)));
//! # Ok::<(), relaylab_trace::Error>(())
//! ```

mod analysis;
mod detect;
mod encoding;
mod error;
mod export;
mod fields;
mod format;
mod ids;
mod lines;
mod merge;
mod pairs;
mod plain;
mod reading;
mod rows;
mod time;
mod unpack;

pub use analysis::{Analysis, FALSE_ALARM_RATE, Finding, Plot, Verdict, analyse};
pub use error::{Choice, Error, Fault};
pub use export::export_one;
pub use format::{Format, FormatError};
pub use lines::MAX_LINE;
pub use reading::{Counts, Options, Reading, read, read_bytes};
pub use unpack::{MAX_EXPANSION, MAX_UNPACKED};
