//! Arguments that several calls share: keywords, and traces in memory.

use std::collections::BTreeMap;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use relaylab_api::front_end::{HeldTraces, Options, Spelling};

use crate::toml::plain;

/// Keyword arguments that `_values.table` has given.
pub(crate) fn options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let given = keywords.iter().map(|(name, value)| Ok((name.extract()?, plain(&value)?)));
    Ok(Options::new(Spelling::Keywords, given.collect::<PyResult<_>>()?))
}

/// The content of each trace that lies in no file, by the path that stands for it.
pub(crate) type Contents = BTreeMap<String, PyBackedBytes>;

pub(crate) fn held(contents: &Contents) -> HeldTraces {
    let mut held = HeldTraces::default();
    contents.iter().for_each(|(path, bytes)| held.hold(path.clone(), bytes[..].into()));
    held
}
