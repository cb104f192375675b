//! Arguments that several calls share: keywords, and traces in memory.

use std::sync::Arc;

use pyo3::prelude::*;
use relaylab_api::front_end::HeldTraces;
use relaylab_cli::keywords::Keyword;

/// Each is a name, a value as it would be typed, and that value's items.
pub(crate) type Keywords = Vec<(String, String, Vec<String>)>;

pub(crate) fn keywords(given: Keywords) -> Vec<Keyword> {
    given.into_iter().map(|(name, typed, items)| Keyword { name, typed, items }).collect()
}

/// The content of a trace that lies in no file, and the path that stands for it.
#[pyclass(frozen, module = "relaylab._native")]
pub(crate) struct Content {
    #[pyo3(get)]
    path: String,
    bytes: Arc<[u8]>,
}

#[pymethods]
impl Content {
    #[new]
    fn new(path: String, data: &[u8]) -> Self {
        Self { path, bytes: data.into() }
    }

    fn data(&self) -> &[u8] {
        &self.bytes
    }
}

pub(crate) fn held(contents: &[Py<Content>]) -> HeldTraces {
    let mut held = HeldTraces::default();
    for Content { path, bytes } in contents.iter().map(Py::get) {
        held.hold(path.clone(), bytes.clone());
    }
    held
}
