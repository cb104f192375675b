//! Declares a struct whose fields are keys, so that it can be filled from a table of the tree.
//!
//! A field of the type `bool`, `u64`, `f64` or `String` is read at once. Any other is an [`At`].
//! Serde is not used, since its data model has no room for a value's place.

use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;

use relaylab_experiment::Problem;
use schemars::JsonSchema;

use crate::tree::{Entry, Node};

/// A struct whose fields are keys. [`keys`] implements it.
pub(crate) trait Keys: JsonSchema + Sized {
    fn names() -> Vec<&'static str>;

    /// Fills it from the entries that it has fields for, and ignores the others.
    fn from_entries(entries: &[Entry]) -> Result<Self, Refusal>;
}

/// Why a struct could not be filled.
#[derive(Debug)]
pub(crate) enum Refusal {
    /// A value is at fault.
    Value(Problem),
    /// This key must be set.
    Missing(&'static str),
}

/// A value of the shape `T` that keeps its node. So it can be blamed at its place, and can wait to
/// be read until the values that it depends on are known.
pub(crate) struct At<T>(Rc<Node>, PhantomData<T>);

impl<T> Deref for At<T> {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

/// The type of a field.
pub(crate) trait Field: Sized {
    /// Its value if the key is not set. There is none if it must be.
    const UNSET: Option<Self> = None;

    fn of(node: &Rc<Node>) -> Result<Self, Problem>;
}

impl<T> Field for At<T> {
    fn of(node: &Rc<Node>) -> Result<Self, Problem> {
        Ok(Self(node.clone(), PhantomData))
    }
}

impl<T: Field> Field for Option<T> {
    const UNSET: Option<Self> = Some(None);

    fn of(node: &Rc<Node>) -> Result<Self, Problem> {
        T::of(node).map(Some)
    }
}

impl Field for bool {
    const UNSET: Option<Self> = Some(false);

    fn of(node: &Rc<Node>) -> Result<Self, Problem> {
        node.flag()
    }
}

impl Field for u64 {
    fn of(node: &Rc<Node>) -> Result<Self, Problem> {
        node.count()
    }
}

impl Field for f64 {
    fn of(node: &Rc<Node>) -> Result<Self, Problem> {
        node.number()
    }
}

impl Field for String {
    fn of(node: &Rc<Node>) -> Result<Self, Problem> {
        node.text().map(Self::from)
    }
}

/// The key that a field stands for.
pub(crate) fn name(field: &'static str) -> &'static str {
    field.trim_start_matches("r#")
}

/// The value of one field.
pub(crate) fn field<T: Field>(entries: &[Entry], field: &'static str) -> Result<T, Refusal> {
    match entries.iter().find(|entry| entry.name == name(field)) {
        Some(entry) => T::of(&entry.value).map_err(Refusal::Value),
        None => T::UNSET.ok_or(Refusal::Missing(name(field))),
    }
}

/// Declares a struct of keys. Each field gives its key's name, reading, schema and documentation.
macro_rules! keys {
    (
        $(#[$($meta:tt)*])*
        pub(crate) struct $name:ident $(<$shape:ident>)? {
            $($(#[$($field_meta:tt)*])* $visibility:vis $field:ident: $type:ty,)*
        }
    ) => {
        #[derive(schemars::JsonSchema)]
        $(#[$($meta)*])*
        pub(crate) struct $name $(<$shape>)? {
            $($(#[$($field_meta)*])* $visibility $field: $type,)*
        }

        impl $(<$shape: Shape>)? crate::keys::declare::Keys for $name $(<$shape>)? {
            fn names() -> Vec<&'static str> {
                vec![$(crate::keys::declare::name(stringify!($field))),*]
            }

            fn from_entries(
                _entries: &[crate::tree::Entry],
            ) -> Result<Self, crate::keys::declare::Refusal> {
                Ok(Self { $($field: crate::keys::declare::field(_entries, stringify!($field))?,)* })
            }
        }
    };
}
pub(crate) use keys;
