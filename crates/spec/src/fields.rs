//! The keys that each part of a spec takes.
//!
//! One list of [`Field`]s per section serves both the refusal of unknown keys and the JSON Schema,
//! so the two cannot drift apart.

use crate::problem::{Problem, Span, suggestion};
use crate::tree::{Entry, Node};

/// What a key holds, as far as an editor can check it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Text,
    Number,
    Count,
    Flag,
    /// The name of a results column.
    Column,
    /// One of these words.
    Word(&'static [&'static str]),
    List(&'static Shape),
    /// A table with these keys.
    Table(&'static [Field]),
    /// A table with any keys, and values of this shape.
    Map(&'static Shape),
    AnyOf(&'static [Shape]),
}

/// A key, its shape, and a sentence about it for editors to show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field(pub(crate) &'static str, pub(crate) Shape, pub(crate) &'static str);

/// A table whose keys are all known.
#[derive(Clone, Copy)]
pub(crate) struct Section<'a> {
    pub(crate) node: &'a Node,
    pub(crate) entries: &'a [Entry],
}

impl Node {
    /// This value as a table that holds no key but these.
    pub(crate) fn section(&self, fields: &[Field]) -> Result<Section<'_>, Problem> {
        let entries = self.table()?;
        let names = || fields.iter().map(|field| field.0);
        match entries.iter().find(|entry| names().all(|name| name != entry.name)) {
            None => Ok(Section { node: self, entries }),
            Some(Entry { name, span, .. }) => {
                let place =
                    if self.key.is_empty() { String::new() } else { format!(" in `{}`", self.key) };
                Err(Problem::new(
                    span,
                    format!("unknown key `{name}`{place}"),
                    crate::schema::misplaced(name).unwrap_or_else(|| suggestion(name, names())),
                ))
            }
        }
    }
}

impl<'a> Section<'a> {
    /// The value of a key, if it is set.
    pub(crate) fn get(&self, name: &str) -> Option<&'a Node> {
        self.entries.iter().find(|entry| entry.name == name).map(|entry| &entry.value)
    }

    /// Where a key is written. It is empty if the key is not set.
    pub(crate) fn place(&self, name: &str) -> Span {
        self.entries
            .iter()
            .find(|entry| entry.name == name)
            .map(|entry| entry.span.clone())
            .unwrap_or_default()
    }

    /// The value of a key that must be set. The example is a value to show if it is not.
    pub(crate) fn require(&self, name: &str, example: &str) -> Result<&'a Node, Problem> {
        self.get(name).ok_or_else(|| {
            self.node
                .problem(format!("needs `{name}`"), format!("add it, as in `{name} = {example}`"))
        })
    }

    /// Reads a key if it is set.
    pub(crate) fn read<T>(
        &self,
        name: &str,
        reader: impl FnOnce(&'a Node) -> Result<T, Problem>,
    ) -> Result<Option<T>, Problem> {
        self.get(name).map(reader).transpose()
    }
}
