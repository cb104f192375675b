//! Reads the traces and the packets that a spec names.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use relaylab_experiment::traffic::PacketFile;
use relaylab_experiment::{Key, Problem};
use relaylab_model::contacts::Trace;
use relaylab_model::traffic::PacketClock;
use relaylab_spec::{LoadedTrace, PacketRequest, TraceRequest};
use relaylab_trace::{PacketReading, Reading};

use super::held::HeldTraces;
use super::reading::read;

/// The files of one spec, whose paths are relative to a folder.
pub(crate) struct SpecFiles<'a> {
    folder: &'a Path,
    held: &'a HeldTraces,
    /// The traces that have been read. A file of packets needs the ids and the clock of its trace.
    readings: RefCell<Vec<Reading>>,
}

impl<'a> SpecFiles<'a> {
    pub(crate) fn new(folder: &'a Path, held: &'a HeldTraces) -> Self {
        Self { folder, held, readings: RefCell::default() }
    }

    pub(crate) fn trace(&self, request: &TraceRequest) -> Result<LoadedTrace, Problem> {
        let reading = read(self.held, &self.folder.join(request.path), request)?;
        let loaded = LoadedTrace {
            in_seconds: reading.in_seconds(),
            sample_length: reading.sample_length,
            notes: reading.notes(),
            trace: reading.trace.clone(),
        };
        self.readings.borrow_mut().push(reading);
        Ok(loaded)
    }

    pub(crate) fn packets(
        &self,
        PacketRequest { path, clock }: PacketRequest,
        trace: Option<&Arc<Trace>>,
    ) -> Result<PacketFile, Problem> {
        let readings = self.readings.borrow();
        let reading =
            trace.and_then(|trace| readings.iter().find(|it| Arc::ptr_eq(&it.trace, trace)));
        packet_file(&self.folder.join(path), path, reading, clock)
    }
}

/// Reads the packets at a path. Messages call the file by `name`.
pub(crate) fn packet_file(
    path: &Path,
    name: &str,
    trace: Option<&Reading>,
    clock: Option<PacketClock>,
) -> Result<PacketFile, Problem> {
    let PacketReading { packets, trace, sizes, notes } =
        relaylab_trace::read_packets(path, trace, clock).map_err(|error| {
            Problem::whole(format!("{name}: {error}"), error.remedy()).about(&Key::Packets.path())
        })?;
    Ok(PacketFile { packets: packets.into(), trace, sizes, notes })
}
