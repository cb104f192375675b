//! What follows from the lists of keys as a whole: the JSON Schema, and where a stray key belongs.

use relaylab_model::results::Column;
use serde_json::{Map, Value, json};

use crate::fields::{Field, Shape};
use crate::values::RANGE;
use crate::{experiment, network, run, sweep};

/// The JSON Schema of a spec, for editors.
pub fn json_schema() -> String {
    let mut axes = table(&[sweep::CASES]);
    for Field(name, shape, about) in network::FIELDS {
        let values = [
            schema(shape),
            json!({ "type": "array", "minItems": 1, "items": schema(shape) }),
            table(RANGE),
        ];
        axes["properties"][name] = json!({ "anyOf": values, "description": about });
    }
    let mut root =
        json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "relaylab spec" });
    for (key, value) in table(experiment::FIELDS).as_object().into_iter().flatten() {
        root[key] = value.clone();
    }
    root["properties"]["sweep"]["properties"] = axes["properties"].take();
    let names: Vec<String> = Column::all().map(|column| column.to_string()).collect();
    let quantile = json!({ "type": "string", "pattern": "^delay_q[0-9.e-]+(_se)?$" });
    root["definitions"] = json!({ "column": { "anyOf": [{ "enum": names }, quantile] } });
    format!("{root:#}\n")
}

fn table(fields: &[Field]) -> Value {
    let property = |Field(name, shape, about): &Field| {
        let mut value = schema(shape);
        value["description"] = json!(about);
        ((*name).to_owned(), value)
    };
    json!({ "type": "object", "additionalProperties": false, "properties": fields.iter().map(property).collect::<Map<_, _>>() })
}

fn schema(shape: &Shape) -> Value {
    match shape {
        Shape::Text => json!({ "type": "string" }),
        Shape::Number => json!({ "type": "number" }),
        Shape::Count => json!({ "type": "integer", "minimum": 0 }),
        Shape::Flag => json!({ "type": "boolean" }),
        Shape::Column => json!({ "allOf": [{ "$ref": "#/definitions/column" }] }),
        Shape::Word(words) => json!({ "enum": words }),
        Shape::List(item) => json!({ "type": "array", "items": schema(item) }),
        Shape::Table(fields) => table(fields),
        Shape::Map(value) => json!({ "type": "object", "additionalProperties": schema(value) }),
        Shape::AnyOf(shapes) => json!({ "anyOf": shapes.iter().map(schema).collect::<Vec<_>>() }),
    }
}

/// A remedy for a key that another section takes.
pub(crate) fn misplaced(name: &str) -> Option<String> {
    if name == "horizon" {
        return Some("it belongs in [trace], where a list or a range sweeps it".to_owned());
    }
    let holds = |fields: &[Field]| fields.iter().any(|field| field.0 == name);
    let section = [("network", network::FIELDS), ("run", run::FIELDS)]
        .into_iter()
        .find(|section| holds(section.1));
    match section {
        Some((section, _)) => {
            Some(format!("it belongs in [{section}], where its full name is `{section}.{name}`"))
        }
        None => holds(experiment::FIELDS)
            .then(|| "it belongs at the top of the spec, outside every [section]".to_owned()),
    }
}
