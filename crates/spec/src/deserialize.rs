//! Lets serde's derive fill a struct from a table of the tree.
//!
//! A field of the type `bool`, `u64`, `f64` or `String` is read at once. Any other is an [`At`].

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::{error, fmt};

use relaylab_experiment::Problem;
use serde::de::value::MapDeserializer;
use serde::de::{self, DeserializeOwned, IntoDeserializer, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use crate::tree::{Entry, Node};

/// A value of the shape `T` that keeps its node. So it can be blamed at its place, and can wait to
/// be read until the values that it depends on are known.
pub(crate) struct At<T>(Rc<Node>, PhantomData<T>);

impl<T> Deref for At<T> {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

thread_local! {
    /// Serde's data model has no room for a node, so one is passed beside it. It is put here and
    /// taken again within one call of [`At::deserialize`].
    static PASSED: Cell<Option<Rc<Node>>> = const { Cell::new(None) };
}

impl<'de, T> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <()>::deserialize(deserializer)?;
        let node =
            PASSED.take().ok_or_else(|| de::Error::custom("the value is not from a spec"))?;
        Ok(Self(node, PhantomData))
    }
}

/// Fills a struct from the entries that it has fields for, and ignores the others.
pub(crate) fn fields<K: DeserializeOwned>(entries: &[Entry]) -> Result<K, Refusal> {
    let pairs = entries.iter().map(|entry| (entry.name.as_str(), Field(&entry.value)));
    K::deserialize(MapDeserializer::new(pairs))
}

/// The keys that a struct has fields for.
pub(crate) fn names<K: DeserializeOwned>() -> &'static [&'static str] {
    let mut names = &[][..];
    // This always ends in an error, but by then serde has handed over the names of the fields.
    let _ = K::deserialize(Names(&mut names));
    names
}

/// Why a struct could not be filled.
#[derive(Debug)]
pub(crate) enum Refusal {
    /// A value is at fault.
    Value(Problem),
    /// This key must be set.
    Missing(&'static str),
}

impl de::Error for Refusal {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::Value(Problem::whole(cause.to_string(), "report this as a fault of relaylab"))
    }

    fn missing_field(name: &'static str) -> Self {
        Self::Missing(name)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Value(problem) => f.write_str(&problem.message()),
            Self::Missing(name) => write!(f, "`{name}` is missing"),
        }
    }
}

impl error::Error for Refusal {}

/// The value of one entry.
struct Field<'a>(&'a Rc<Node>);

impl IntoDeserializer<'_, Refusal> for Field<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Field<'_> {
    type Error = Refusal;

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_bool(self.0.flag().map_err(Refusal::Value)?)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_u64(self.0.count().map_err(Refusal::Value)?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_f64(self.0.number().map_err(Refusal::Value)?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_str(self.0.text().map_err(Refusal::Value)?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_some(self)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        PASSED.set(Some(self.0.clone()));
        visitor.visit_unit()
    }

    /// This skips a value. A field of any type that is not named above fails on it.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 f32 char str bytes byte_buf unit_struct newtype_struct seq tuple
        tuple_struct map struct enum identifier ignored_any
    }
}

/// Notes the names of the fields that a struct asks for.
struct Names<'a>(&'a mut &'static [&'static str]);

impl<'de> Deserializer<'de> for Names<'_> {
    type Error = Refusal;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        *self.0 = names;
        self.deserialize_any(visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Refusal> {
        Err(Refusal::Missing(""))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
