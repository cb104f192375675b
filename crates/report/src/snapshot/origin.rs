//! The head of a snapshot: which spec it came from, and with which inputs.
//!
//! It is YAML in which every text is a JSON string. Snapshots of the first format have neither part.

use std::collections::BTreeMap;

use serde_json::Value;

const SPEC: &str = "input_file: ";
const INPUTS: &str = "info:";

/// Where a snapshot came from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The path of the spec from the snapshot's own folder, with `/` between its parts.
    pub spec: String,
    /// The values that decided the numbers, by their keys.
    pub inputs: BTreeMap<String, String>,
}

impl Origin {
    /// The origin that the text of a snapshot's file names, if it names one.
    pub fn of(file: &str) -> Option<Self> {
        let head = || file.lines().skip(1).take_while(|line| *line != "---");
        let spec = serde_json::from_str(head().find_map(|line| line.strip_prefix(SPEC))?).ok()?;
        let pairs: Vec<&str> = head().skip_while(|line| *line != INPUTS).skip(1).collect();
        let inputs = serde_json::from_str(&format!("{{{}}}", pairs.join(",")));
        Some(Self { spec, inputs: inputs.unwrap_or_default() })
    }

    /// Its lines of the head.
    pub(super) fn lines(&self) -> String {
        let quoted = |text: &str| Value::from(text).to_string();
        let inputs = self
            .inputs
            .iter()
            .map(|(key, value)| format!("  {}: {}\n", quoted(key), quoted(value)));
        format!("{SPEC}{}\n{INPUTS}\n{}", quoted(&self.spec), inputs.collect::<String>())
    }

    /// A sentence for each input that is not what it was in an older origin.
    pub fn changes_since(&self, old: &Self) -> Vec<String> {
        let changed = self.inputs.iter().filter_map(|(key, value)| match old.inputs.get(key) {
            None => Some(format!("{key} is new, with {value}")),
            Some(was) => (was != value).then(|| format!("{key} was {was}, and is now {value}")),
        });
        let gone = old.inputs.iter().filter(|(key, _)| !self.inputs.contains_key(*key));
        changed.chain(gone.map(|(key, was)| format!("{key} was {was}, and is now gone"))).collect()
    }
}
