//! `plan`.

use pyo3::prelude::*;
use relaylab_api::Runner;

use crate::arguments::{Content, Keywords, held, keywords};
use crate::error::detached;
use crate::monitor::Monitor;

/// The plan's JSON and its text.
#[pyfunction]
pub(crate) fn plan(
    py: Python<'_>,
    options: Keywords,
    contents: Vec<Py<Content>>,
    monitor: &Monitor,
) -> PyResult<(String, String)> {
    detached(py, || {
        let runner = Runner::new().progress(monitor);
        let plan = relaylab_cli::keywords::plan(&runner, &held(&contents), &keywords(options))?;
        Ok((plan.json(), plan.to_string()))
    })
}
