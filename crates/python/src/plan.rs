//! `plan`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use relaylab_api::Runner;

use crate::arguments::{Contents, held, options};
use crate::error::detached;
use crate::monitor::Monitor;

/// The plan's JSON and its text.
#[pyfunction]
pub(crate) fn plan(
    py: Python<'_>,
    keywords: &Bound<'_, PyDict>,
    threads: usize,
    contents: Contents,
    monitor: &Monitor,
) -> PyResult<(String, String)> {
    let options = options(keywords)?;
    detached(py, || {
        let runner = Runner::new().threads(threads).progress(monitor);
        let plan = options.plan(&held(&contents)).and_then(|request| runner.plan(&request));
        let plan = plan.map_err(|error| options.blame(error))?;
        Ok((plan.json(), plan.to_string()))
    })
}
