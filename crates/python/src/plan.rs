//! `plan`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use relaylab_api::Runner;

use crate::arguments::{Contents, held, keywords};
use crate::error::detached;
use crate::monitor::Monitor;

/// The plan's JSON and its text.
#[pyfunction]
pub(crate) fn plan(
    py: Python<'_>,
    options: &Bound<'_, PyDict>,
    contents: Contents,
    monitor: &Monitor,
) -> PyResult<(String, String)> {
    let keywords = keywords(options)?;
    detached(py, || {
        let runner = Runner::new().progress(monitor);
        let plan = relaylab_cli::keywords::plan(&runner, &held(&contents), &keywords)?;
        Ok((plan.json(), plan.to_string()))
    })
}
