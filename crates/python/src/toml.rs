//! Python's plain values as TOML.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList};
use relaylab_api::front_end::Plain;

/// A value that `_values.plain` has given, so its depth is bounded.
pub(crate) fn plain(value: &Bound<'_, PyAny>) -> PyResult<Plain> {
    Ok(if value.is_instance_of::<PyBool>() {
        Plain::Flag(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        value.extract().map(Plain::Integer).or_else(|_| value.extract().map(Plain::Float))?
    } else if value.is_instance_of::<PyFloat>() {
        Plain::Float(value.extract()?)
    } else if let Ok(items) = value.cast::<PyList>() {
        Plain::List(items.iter().map(|item| plain(&item)).collect::<PyResult<_>>()?)
    } else if let Ok(table) = value.cast::<PyDict>() {
        let entries = table.iter().map(|(name, value)| Ok((name.extract()?, plain(&value)?)));
        Plain::Table(entries.collect::<PyResult<_>>()?)
    } else {
        Plain::Text(value.extract()?)
    })
}

/// A dict as the text of a spec.
#[pyfunction]
pub(crate) fn toml_document(spec: &Bound<'_, PyAny>) -> PyResult<String> {
    Ok(plain(spec)?.document())
}

/// A value as it stands after `=`.
#[pyfunction]
pub(crate) fn toml_value(value: &Bound<'_, PyAny>) -> PyResult<String> {
    Ok(plain(value)?.to_string())
}
