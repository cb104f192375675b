//! Arguments that several calls share: keywords, and traces in memory.

use std::collections::BTreeMap;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use relaylab_api::front_end::{HeldTraces, Plain};
use relaylab_cli::keywords::Keyword;

use crate::toml::plain;

/// Each option with its value as it would be typed on a command line.
pub(crate) fn keywords(options: &Bound<'_, PyDict>) -> PyResult<Vec<Keyword>> {
    let typed = |value: &Plain| match value {
        Plain::Text(text) => text.clone(),
        _ => value.to_string(),
    };
    let keyword = |(name, value): (Bound<PyAny>, Bound<PyAny>)| {
        let value = plain(&value)?;
        let items = match &value {
            Plain::List(items) => items.iter().map(typed).collect(),
            _ => vec![typed(&value)],
        };
        Ok(Keyword { name: name.extract()?, typed: typed(&value), items })
    };
    options.iter().map(keyword).collect()
}

/// The content of each trace that lies in no file, by the path that stands for it.
pub(crate) type Contents = BTreeMap<String, PyBackedBytes>;

pub(crate) fn held(contents: &Contents) -> HeldTraces {
    let mut held = HeldTraces::default();
    contents.iter().for_each(|(path, bytes)| held.hold(path.clone(), bytes[..].into()));
    held
}
