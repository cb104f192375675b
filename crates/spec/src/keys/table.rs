//! Tables with known keys. Where several kinds of table share some keys, each is made of parts.

use std::marker::PhantomData;

use schemars::{Schema, SchemaGenerator};
use serde_json::{Map, Value as Json, json};

use super::shape::Shape;
use crate::keys::declare::Keys;

/// A table that takes the keys of one struct.
pub(crate) struct Table<K>(PhantomData<K>);

impl<K: Keys> Shape for Table<K> {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        schema_of(&[part::<K>()], generator)
    }
}

/// Some of the keys of a table.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    names: fn() -> Vec<&'static str>,
    schema: fn(&mut SchemaGenerator) -> Schema,
}

/// The keys that a struct declares.
pub(crate) fn part<K: Keys>() -> Part {
    Part { names: K::names, schema: K::json_schema }
}

/// The keys of some parts, each once.
pub(crate) fn names_of(parts: &[Part]) -> Vec<&'static str> {
    let mut names = Vec::new();
    for name in parts.iter().flat_map(|part| (part.names)()) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// The schema of a table that is made of these parts.
pub(crate) fn schema_of(parts: &[Part], generator: &mut SchemaGenerator) -> Json {
    let (mut properties, mut required) = (Map::new(), Vec::new());
    for part in parts {
        let schema = (part.schema)(generator).to_value();
        properties.extend(schema["properties"].as_object().cloned().unwrap_or_default());
        required.extend(schema["required"].as_array().cloned().unwrap_or_default());
    }
    let mut schema = closed(properties);
    if !required.is_empty() {
        schema["required"] = required.into();
    }
    schema
}

/// The schema of a table that takes these keys and no others.
pub(crate) fn closed(properties: impl IntoIterator<Item = (String, Json)>) -> Json {
    json!({ "type": "object", "additionalProperties": false, "properties": Map::from_iter(properties) })
}

/// A schema with a sentence for editors to show.
pub(crate) fn described(mut schema: Json, about: &str) -> Json {
    schema["description"] = about.into();
    schema
}
