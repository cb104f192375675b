//! What a front end needs to write and read text as the library does, and to pass data that lies in
//! no file. It makes no promise of stability.

use std::path::Path;

pub use relaylab_experiment::suggestion;
use relaylab_model as model;
pub use relaylab_report::wrapped;
pub use relaylab_spec::Plain;
use relaylab_spec::option;
pub use relaylab_wording::{brief, counted, duration};

pub use crate::frames::{
    ArrowArrayStream, contacts_frame, contacts_parquet, parquet_files, parquet_frame, results_frame,
};
use crate::network::Relaying;
use crate::plan::PacketClock;
use crate::problem::Problem;
pub use crate::rendered::{render_report, write_rendered_report};
use crate::results::Results;
use crate::spec::Spec;
pub use crate::spec::save_spec;
pub use crate::text::{plain, shown};
pub use crate::threads::do_without_global_pools;
use crate::time::Time;
pub use crate::trace::HeldTraces;
use crate::trace::{Trace, TraceOptions};

/// Reads what was typed for a key as a whole number.
pub fn count(key: &str, text: &str) -> Result<u64, Problem> {
    Ok(option::count(key, text)?)
}

/// Reads what was typed for a key as a real number.
pub fn number(key: &str, text: &str) -> Result<f64, Problem> {
    Ok(option::number(key, text)?)
}

/// Reads what was typed for a key as a time, with or without a unit.
pub fn time(key: &str, text: &str) -> Result<Time, Problem> {
    Ok(Time(option::time(key, text)?))
}

/// Reads what was typed for a key as a plan's horizon.
pub fn horizon(key: &str, text: &str) -> Result<Time, Problem> {
    Ok(Time(option::horizon(key, text)?))
}

/// Reads what was typed for a key as one time, or `FROM..TO`.
pub fn window(key: &str, text: &str) -> Result<[Time; 2], Problem> {
    Ok(option::window(key, text)?.map(Time))
}

/// Reads what was typed for a key as a kind of relaying.
pub fn relaying(key: &str, text: &str) -> Result<Relaying, Problem> {
    let word = option::word(key, text, &model::Relaying::ALL.map(model::Relaying::name))?;
    Ok(if word == model::Relaying::TwoHop.name() { Relaying::TwoHop } else { Relaying::Epidemic })
}

/// Reads what was typed for a key as the clock of a file of packets.
pub fn packet_clock(key: &str, text: &str) -> Result<PacketClock, Problem> {
    use model::traffic::PacketClock as Clock;
    let is_own = option::word(key, text, &Clock::ALL.map(Clock::name))? == Clock::Trace.name();
    Ok(if is_own { PacketClock::Trace } else { PacketClock::FirstContact })
}

/// Options for a trace that a file of packets may be sent over. With one, a network whose links never
/// go down needs no duration of its own.
pub fn with_packet_file(mut options: TraceOptions, has_packet_file: bool) -> TraceOptions {
    options.has_packet_file = has_packet_file;
    options
}

/// Bad input that is blamed on a key of the front end's own, such as the name of an argument.
pub fn refusal(key: &str, cause: String, remedy: String) -> Problem {
    relaylab_experiment::Problem::whole(cause, remedy).about(key).into()
}

/// Reads a trace that may be held in memory.
pub fn read_trace(
    held: &HeldTraces,
    path: &Path,
    options: &TraceOptions,
) -> Result<Trace, Problem> {
    Trace::read_among(held, path, options)
}

/// Reads a spec's text, whose traces may be held in memory.
pub fn read_spec(held: &HeldTraces, name: &str, text: &str) -> Result<Spec, Problem> {
    Spec::from_text_among(held, name, text, &[])
}

/// A spec as TOML, with its overrides applied.
pub fn overridden_spec(spec: &Spec) -> Result<String, Problem> {
    Ok(spec.0.source.overridden()?)
}

/// The files of a report's tables and figures, each with its path within the report's folder.
pub fn tables_and_figures(results: &Results) -> Result<Vec<(String, Vec<u8>)>, Problem> {
    let mut files = results.report()?.laid_out.files().map_err(Problem::internal)?;
    files.retain(|(name, _)| name.contains('/'));
    Ok(files)
}
