//! The nodes that a cell names.

use std::collections::BTreeMap;

use relaylab_model::contacts::{numbered, pick_nodes};

use super::error::PacketError;
use crate::excerpt::excerpt;
use crate::ids;
use crate::reading::Reading;

/// The nodes of a trace. Without one all nodes are alike, and ids are numbered as they are met.
pub(super) struct Nodes<'a> {
    trace: Option<&'a Reading>,
    met: BTreeMap<String, u32>,
    cells: BTreeMap<Vec<u8>, Vec<u32>>,
}

impl<'a> Nodes<'a> {
    pub(super) fn new(trace: Option<&'a Reading>) -> Self {
        Self { trace, met: BTreeMap::new(), cells: BTreeMap::new() }
    }

    /// A cell holds an id, a range of ids, or a list of those such as `6 7 8` or `[6, 7, 8]`.
    pub(super) fn named(&mut self, cell: &[u8], line: u64) -> Result<&[u32], PacketError> {
        if !self.cells.contains_key(cell) {
            let text = ids::name(cell);
            let mut nodes = self.trace.map_or_else(Vec::new, |trace| pick(trace, &text));
            if nodes.is_empty() {
                nodes = self.listed(&text, line)?;
            }
            nodes.sort_unstable();
            self.cells.insert(cell.to_vec(), nodes);
        }
        Ok(&self.cells[cell])
    }

    fn listed(&mut self, text: &str, line: u64) -> Result<Vec<u32>, PacketError> {
        const MARKS: [char; 3] = [',', ';', '|'];
        let has_marks = text.contains(MARKS);
        let entries = text.split(|c: char| if has_marks { MARKS.contains(&c) } else { c == ' ' });
        let entries = entries.map(|entry| entry.trim_matches([' ', '[', ']', '\'', '"']));
        let mut nodes = Vec::new();
        for entry in entries.filter(|entry| !entry.is_empty()) {
            let Some(trace) = self.trace else {
                let next = self.met.len() as u32;
                nodes.push(*self.met.entry(entry.to_owned()).or_insert(next));
                continue;
            };
            let (picked, names) = (pick(trace, entry), trace.trace.names());
            if picked.is_empty() {
                // Names may have spaces in them, so an unknown one is not taken apart.
                let id = if has_marks || !nodes.is_empty() { entry } else { text };
                let (id, known) = (excerpt(id.as_bytes()), names.iter().take(5).cloned().collect());
                return Err(PacketError::UnknownId { line, id, known, nodes: names.len() });
            }
            nodes.extend(picked);
        }
        Ok(nodes)
    }
}

/// The ONE simulator knows a host by the number that its id ends in.
fn pick(reading: &Reading, entry: &str) -> Vec<u32> {
    let names = reading.trace.names();
    let (picked, number) = (pick_nodes(names, entry), |id| numbered(id).map(|(_, number)| number));
    let is_one_id = !entry.contains([' ', ',', ';', '|', '.']) && number(entry).is_some();
    if !(picked.is_empty() && reading.is_of_one && is_one_id) {
        return picked;
    }
    Vec::from_iter(names.iter().position(|name| number(name) == number(entry)).map(|at| at as u32))
}
