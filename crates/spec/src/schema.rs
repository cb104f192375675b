//! The JSON Schema, which follows from the declarations of the keys.

use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::{Value as Json, json};

use crate::keys::declare::At;
use crate::keys::table::Table;
use crate::keys::top::SpecKeys;

/// The JSON Schema of a spec, for editors.
pub fn json_schema() -> String {
    let mut settings = SchemaSettings::draft07();
    settings.transforms.insert(0, Box::new(RecursiveTransform(for_toml)));
    let mut schema = settings.into_generator().into_root_schema_for::<At<Table<SpecKeys>>>();
    schema.insert("title".into(), "relaylab spec".into());
    format!("{:#}\n", schema.to_value())
}

/// Takes out what schemars adds for JSON and Rust: the null of an `Option`, which TOML cannot
/// write, and the width of a number.
fn for_toml(schema: &mut Schema) {
    schema.remove("format");
    if let Some(Json::Array(types)) = schema.get_mut("type") {
        types.retain(|name| name != "null");
    }
    if let Some(Json::Array(choices)) = schema.get_mut("anyOf") {
        choices.retain(|choice| *choice != json!({ "type": "null" }));
    }
}
