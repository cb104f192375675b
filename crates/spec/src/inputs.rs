//! The values of a spec that decide its numbers, as short texts.
//!
//! Snapshots keep them, so that a failing `check` can open with what was changed.

use std::collections::BTreeMap;

use relaylab_model::decimal::shortest;
use relaylab_model::results::{Column, Key, Point};
use relaylab_model::scenario::Contacts;
use xxhash_rust::xxh3::xxh3_64;

use crate::fields::Section;
use crate::tree::{Node, Value};

/// A longer value is cut here, and ends with a checksum of the whole.
const LONGEST: usize = 120;

/// Each such key with its value, and each trace with a checksum of its contacts.
pub(crate) fn of(spec: &Section, points: &[Point]) -> BTreeMap<String, String> {
    let mut inputs = BTreeMap::new();
    inputs.extend(spec.get("seed").map(|seed| ("seed".to_owned(), written(seed))));
    for section in ["network", "sweep", "run", "trace", "mobility"] {
        let entries = spec.get(section).and_then(|node| node.table().ok()).unwrap_or_default();
        let keyed = entries.iter().map(|entry| (format!("{section}.{}", entry.name), &entry.value));
        inputs.extend(keyed.map(|(key, value)| (key, abridged(written(value)))));
    }
    // Where a trace lies decides nothing, and may be a path of one machine.
    inputs.remove("trace.path");
    for point in points {
        if let Some(Contacts::Trace(replay)) = &point.scenario.contacts {
            let key = format!("the checksum of {}", point.get(Column::Key(Key::Trace)));
            inputs.entry(key).or_insert_with(|| format!("{:016x}", replay.trace.digest() as u64));
        }
    }
    inputs
}

/// A value much as TOML writes it, in one form however it was typed.
fn written(node: &Node) -> String {
    match &node.value {
        Value::Flag(flag) => flag.to_string(),
        Value::Integer(integer) => integer.to_string(),
        Value::Float(float) => shortest(*float),
        Value::Text(text) => format!("'{text}'"),
        Value::Date => "a date".to_owned(),
        Value::List(items) => {
            format!("[{}]", items.iter().map(written).collect::<Vec<_>>().join(", "))
        }
        Value::Table(entries) => {
            let pairs =
                entries.iter().map(|entry| format!("{} = {}", entry.name, written(&entry.value)));
            format!("{{ {} }}", pairs.collect::<Vec<_>>().join(", "))
        }
    }
}

fn abridged(text: String) -> String {
    match text.char_indices().nth(LONGEST) {
        None => text,
        Some((end, _)) => {
            format!("{}… (checksum {:08x})", &text[..end], xxh3_64(text.as_bytes()) as u32)
        }
    }
}
