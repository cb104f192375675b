//! The shapes that a value may have, each with its schema and its reading.

use std::borrow::Cow;
use std::marker::PhantomData;

use relaylab_experiment::{Placed, Problem};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::{Value as Json, json};

use crate::keys::declare::At;
use crate::tree::Node;

/// What a value may look like.
pub(crate) trait Shape {
    /// A schema that allows all that the reader accepts.
    fn schema(generator: &mut SchemaGenerator) -> Json;
}

/// A shape that can be read without knowing any other value.
pub(crate) trait Read: Shape {
    type Value;

    fn read(node: &Node) -> Result<Self::Value, Problem>;
}

impl<T: Read> At<T> {
    pub(crate) fn read(&self) -> Result<T::Value, Problem> {
        T::read(self)
    }
}

/// A key that need not be set.
pub(crate) trait Optional<T> {
    fn node(&self) -> Option<&Node>;

    fn read(&self) -> Result<Option<T::Value>, Problem>
    where
        T: Read,
    {
        self.node().map(T::read).transpose()
    }

    /// The items of its list, or none.
    fn items(&self) -> &[Node] {
        self.node().map_or(&[], Node::items)
    }
}

impl<T> Optional<T> for Option<At<T>> {
    fn node(&self) -> Option<&Node> {
        self.as_deref()
    }
}

impl<T: Shape> JsonSchema for At<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        std::any::type_name::<T>().into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        T::schema(generator).try_into().unwrap_or_default()
    }
}

/// A reference to a schema that is used in many places, and so written once under this name.
pub(crate) fn shared(generator: &mut SchemaGenerator, name: &str, schema: Json) -> Json {
    generator.definitions_mut().insert(name.to_owned(), schema);
    json!({ "$ref": format!("#/definitions/{name}") })
}

impl Shape for String {
    fn schema(_: &mut SchemaGenerator) -> Json {
        json!({ "type": "string" })
    }
}

impl Read for String {
    type Value = Self;

    fn read(node: &Node) -> Result<Self, Problem> {
        node.text().map(Self::from)
    }
}

/// One of some words, in any letter case and with `-` or `_` alike.
pub(crate) trait Word: Copy {
    fn choices() -> impl Iterator<Item = (&'static str, Self)> + Clone;
}

impl<T: Word> Shape for T {
    fn schema(_: &mut SchemaGenerator) -> Json {
        words(T::choices().map(|choice| choice.0))
    }
}

impl<T: Word> Read for T {
    type Value = Self;

    fn read(node: &Node) -> Result<Self, Problem> {
        node.word(T::choices())
    }
}

/// The schema of some words: a list for editors to complete from, and a pattern for the other
/// spellings.
pub(crate) fn words<'a>(names: impl IntoIterator<Item = &'a str>) -> Json {
    let names = Vec::from_iter(names);
    let spellings = |letter: char| match letter {
        '-' | '_' => "[-_ ]".to_owned(),
        _ => format!("[{letter}{}]", letter.to_ascii_uppercase()),
    };
    let patterns: Vec<String> =
        names.iter().map(|name| name.chars().map(spellings).collect()).collect();
    let pattern = format!(r"^\s*({})\s*$", patterns.join("|"));
    json!({ "anyOf": [{ "enum": names }, { "type": "string", "pattern": pattern }] })
}

/// A value with its place.
impl<T: Shape> Shape for Placed<T> {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        T::schema(generator)
    }
}

impl<T: Read> Read for Placed<T> {
    type Value = Placed<T::Value>;

    fn read(node: &Node) -> Result<Self::Value, Problem> {
        Ok(node.placed(T::read(node)?))
    }
}

/// A list, or one value as a list of itself.
pub(crate) struct List<T>(PhantomData<T>);

impl<T: Shape> Shape for List<T> {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let item = T::schema(generator);
        json!({ "anyOf": [{ "type": "array", "items": item }, item] })
    }
}

/// A list of at least one value, or one value as a list of itself.
pub(crate) struct OneOrMore<T>(PhantomData<T>);

impl<T: Shape> Shape for OneOrMore<T> {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        one_or_more(T::schema(generator))
    }
}

impl<T: Read> Read for OneOrMore<T> {
    type Value = Vec<T::Value>;

    fn read(node: &Node) -> Result<Self::Value, Problem> {
        node.each(T::read)
    }
}

pub(crate) fn one_or_more(item: Json) -> Json {
    json!({ "anyOf": [{ "type": "array", "minItems": 1, "items": item }, item] })
}

/// A value of either shape.
pub(crate) struct Either<A, B>(PhantomData<(A, B)>);

impl<A: Shape, B: Shape> Shape for Either<A, B> {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        json!({ "anyOf": [A::schema(generator), B::schema(generator)] })
    }
}

/// A table with any keys, and values of one shape.
pub(crate) struct Map<T>(PhantomData<T>);

impl<T: Shape> Shape for Map<T> {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        json!({ "type": "object", "additionalProperties": T::schema(generator) })
    }
}
