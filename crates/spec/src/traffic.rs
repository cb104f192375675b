//! `[traffic]`: its keys, and its file of packets.

use std::sync::Arc;

use relaylab_experiment::replay::trace_name;
use relaylab_experiment::traffic::{Load, PacketFile};
use relaylab_experiment::{Key, Problem};
use relaylab_model::contacts::Trace;

use crate::keys::network::ACKNOWLEDGE;
use crate::section::known_entries;
use crate::tree::{Entry, Node, Value};

/// Reads the file of packets at a path, for a trace that was read before or for generated contacts.
pub type PacketReader<'a> =
    &'a mut dyn FnMut(&str, Option<&Arc<Trace>>) -> Result<PacketFile, Problem>;

/// The keys of `[traffic]`, sorted by how each is used.
pub(crate) struct TrafficKeys<'a> {
    /// The keys that hold a number, or several to sweep.
    pub(crate) numbers: Vec<(Key, &'a Entry)>,
    file: Option<&'a Node>,
    acknowledge: bool,
}

impl<'a> TrafficKeys<'a> {
    pub(crate) fn read(table: &'a Node) -> Result<Self, Problem> {
        let known = Vec::from_iter(Key::of_traffic().map(Key::name).chain([ACKNOWLEDGE]));
        let mut keys = Self { numbers: Vec::new(), file: None, acknowledge: false };
        for entry in known_entries(table, &known)? {
            match (Key::of_traffic().find(|key| key.name() == entry.name), &entry.value.value) {
                (Some(Key::Packets), Value::Text(_)) => keys.file = Some(&entry.value),
                (Some(key), _) => keys.numbers.push((key, entry)),
                (None, _) => keys.acknowledge = entry.value.flag()?,
            }
        }
        Ok(keys)
    }

    /// Adds `acknowledge` and the file of packets to the load on one source of contacts. It returns
    /// the notes on how that file was read.
    pub(crate) fn fill(
        &self,
        load: &mut Load,
        trace: Option<&Arc<Trace>>,
        reader: PacketReader,
    ) -> Result<Vec<String>, Problem> {
        load.acknowledge = self.acknowledge;
        let Some(node) = self.file else { return Ok(Vec::new()) };
        let file = reader(node.text()?, trace).map_err(|problem| problem.at(&node.span))?;
        let (name, mut notes) = (trace_name(node.text()?), file.notes.clone());
        if file.sizes.is_some() && self.numbers.iter().any(|(key, _)| *key == Key::PacketSize) {
            notes.push("`packet_size` stands in for the sizes that it gives.".into());
        }
        load.file = Some(file);
        Ok(vec![format!("{name}: {}", notes.join(" "))])
    }
}
