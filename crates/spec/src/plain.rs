//! A spec's values without their places, and how they are laid out as TOML.
//!
//! The `toml` crate's writer spells each key and value. Its `to_string` is not used, since that
//! moves a table's inner tables to its end, which would reorder the axes of a sweep.

use std::fmt;

use relaylab_wording::shortest;
use toml_writer::{
    ToTomlKey, ToTomlValue, TomlKeyBuilder, TomlStringBuilder, TomlWrite, WriteTomlValue,
};

use crate::tree::{Node, Value};

/// A longer list gets a line for each item, if its items are tables.
const LONGEST_LINE: usize = 100;

/// A value that a spec can hold. A table keeps the order of its keys.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "these are TOML's own types")]
pub enum Plain {
    Flag(bool),
    Integer(i128),
    Float(f64),
    Text(String),
    List(Vec<Plain>),
    Table(Vec<(String, Plain)>),
}

impl Plain {
    /// A node's value, in which `replace` may put another value in the place of any node.
    pub(crate) fn of(node: &Node, replace: &dyn Fn(&Node) -> Option<Self>) -> Self {
        replace(node).unwrap_or_else(|| match &node.value {
            Value::Flag(flag) => Self::Flag(*flag),
            Value::Integer(integer) => Self::Integer(*integer),
            Value::Float(float) => Self::Float(*float),
            Value::Text(text) => Self::Text(text.clone()),
            // No key takes one, so a valid spec has none.
            Value::Date => Self::Text("a date".into()),
            Value::List(items) => {
                Self::List(items.iter().map(|item| Self::of(item, replace)).collect())
            }
            Value::Table(entries) => Self::Table(
                entries.iter().map(|it| (it.name.clone(), Self::of(&it.value, replace))).collect(),
            ),
        })
    }

    /// This table as a whole file, with a section for each table and each list of tables in it.
    pub fn document(&self) -> String {
        let (mut top, mut sections) = (String::new(), String::new());
        let lines = |table: &Self| table.entries().iter().map(line).collect::<String>();
        for entry @ (name, value) in self.entries() {
            match value {
                Self::Table(_) => sections += &format!("\n[{}]\n{}", key(name), lines(value)),
                Self::List(items) if !items.is_empty() && items.iter().all(Self::is_table) => {
                    let section = |item| format!("\n[[{}]]\n{}", key(name), lines(item));
                    sections.extend(items.iter().map(section));
                }
                _ => top += &line(entry),
            }
        }
        (top + &sections).trim_start().to_owned()
    }

    fn entries(&self) -> &[(String, Self)] {
        if let Self::Table(entries) = self { entries } else { &[] }
    }

    fn is_table(&self) -> bool {
        matches!(self, Self::Table(_))
    }
}

/// The value as TOML, on one line.
impl fmt::Display for Plain {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write_toml_value(f)
    }
}

/// Text always stands in double quotes, within which a page may escape any further character.
impl WriteTomlValue for Plain {
    fn write_toml_value<W: TomlWrite + ?Sized>(&self, toml: &mut W) -> fmt::Result {
        match self {
            Self::Flag(flag) => toml.value(flag),
            Self::Integer(integer) => toml.value(integer),
            // The writer has no powers of ten, and would spell out every zero of 1e-12.
            Self::Float(float) if float.is_finite() => toml.write_str(&shortest(*float)),
            Self::Float(float) => toml.value(float),
            Self::Text(text) => toml.value(TomlStringBuilder::new(text).as_basic()),
            Self::List(items) => toml.value(items),
            Self::Table(entries) => {
                write!(toml, "{{ {} }}", entries.iter().map(pair).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

fn line(entry: &(String, Plain)) -> String {
    match (pair(entry), &entry.1) {
        (whole, Plain::List(items))
            if whole.len() > LONGEST_LINE && items.iter().any(Plain::is_table) =>
        {
            let items: String = items.iter().map(|item| format!("  {item},\n")).collect();
            format!("{} = [\n{items}]\n", key(&entry.0))
        }
        (whole, _) => whole + "\n",
    }
}

fn pair((name, value): &(String, Plain)) -> String {
    format!("{} = {}", key(name), value.to_toml_value())
}

fn key(name: &str) -> String {
    let key = TomlKeyBuilder::new(name);
    key.as_unquoted().unwrap_or_else(|| key.as_basic()).to_toml_key()
}
