//! A spec as its report states it: whole, with its overrides applied, and as TOML that runs.

use relaylab_experiment::Provenance;
use relaylab_experiment::replay::trace_name;
use relaylab_wording::{is_unprintable, shortest};

use crate::tree::{Entry, Node, Value};

/// A longer list gets a line for each item, if its items are tables.
const LONGEST_LINE: usize = 100;

pub(crate) fn of(root: &Node) -> Provenance {
    let entries = root.table().unwrap_or_default();
    let is_section = |entry: &&Entry| {
        entry.value.items().first().is_some_and(Node::is_table) || entry.value.is_table()
    };
    // The description is left out, since the report page already starts with it.
    let top = entries.iter().filter(|entry| !is_section(entry) && entry.name != "description");
    let mut toml: String = top.map(line).collect();
    for Entry { name, value, .. } in entries.iter().filter(is_section) {
        let header = if value.is_list() { format!("[[{name}]]") } else { format!("[{name}]") };
        for table in value.items() {
            toml += &format!("\n{header}\n");
            toml.extend(table.table().unwrap_or_default().iter().map(line));
        }
    }
    let policies = root.entry("run").and_then(|run| run.value.entry("policies"));
    let rules = policies.iter().flat_map(|policies| policies.value.items()).filter_map(rule);
    Provenance { toml: toml.trim_start().to_owned(), rules: rules.collect() }
}

/// A policy's name and its other keys, if it is a user's own.
fn rule(policy: &Node) -> Option<(String, String)> {
    let name = policy.entry("name")?.value.text().ok()?;
    let keys = policy.table().ok()?.iter().filter(|entry| entry.name != "name");
    let keys = keys.map(|entry| match entry.value.text() {
        Ok(formula) => format!("{} {formula}", entry.name.replace('_', " ")),
        Err(_) => pair(entry),
    });
    Some((name.to_owned(), keys.collect::<Vec<_>>().join("; ")))
}

fn line(entry: &Entry) -> String {
    let (whole, items) = (pair(entry), entry.value.items());
    if whole.len() <= LONGEST_LINE || !entry.value.is_list() || !items.iter().any(Node::is_table) {
        return whole + "\n";
    }
    let items: String = items.iter().map(|item| format!("  {},\n", value(item))).collect();
    format!("{} = [\n{items}]\n", key(&entry.name))
}

fn pair(entry: &Entry) -> String {
    format!("{} = {}", key(&entry.name), value(&entry.value))
}

fn key(name: &str) -> String {
    let is_bare = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
    if !name.is_empty() && name.chars().all(is_bare) { name.to_owned() } else { quoted(name) }
}

fn value(node: &Node) -> String {
    match &node.value {
        Value::Flag(flag) => flag.to_string(),
        Value::Integer(integer) => integer.to_string(),
        Value::Float(float) => shortest(*float),
        Value::Text(path) if node.key.starts_with("trace.") && node.key.ends_with(".path") => {
            quoted(trace_name(path))
        }
        Value::Text(path) if &*node.key == "traffic.packets" => quoted(trace_name(path)),
        Value::Text(text) => quoted(text),
        // No key takes one, so a valid spec has none.
        Value::Date => quoted("a date"),
        Value::List(items) => {
            format!("[{}]", items.iter().map(value).collect::<Vec<_>>().join(", "))
        }
        Value::Table(entries) => {
            format!("{{ {} }}", entries.iter().map(pair).collect::<Vec<_>>().join(", "))
        }
    }
}

/// A TOML string that is safe in a page: nothing in it can end the block of code, open a tag or
/// reverse the writing direction.
fn quoted(text: &str) -> String {
    let (mut out, mut letters) = (String::from('"'), text.chars().peekable());
    while let Some(letter) = letters.next() {
        let opens_tag = letter == '<'
            && letters.peek().is_some_and(|next| next.is_alphabetic() || "/!".contains(*next));
        match letter {
            '"' | '\\' => out.extend(['\\', letter]),
            _ if opens_tag || is_unprintable(letter) || letter == '`' => {
                out += &format!("\\u{:04x}", u32::from(letter));
            }
            _ => out.push(letter),
        }
    }
    out + "\""
}
