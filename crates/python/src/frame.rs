//! Hands Arrow data to a library of data frames.

use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use relaylab_api::front_end::{self, ArrowArrayStream};

use crate::error::detached;

/// Columns that can be taken once, through the Arrow PyCapsule interface.
#[pyclass(frozen, module = "relaylab._native")]
pub(crate) struct Frame(Mutex<Option<ArrowArrayStream>>);

impl From<ArrowArrayStream> for Frame {
    fn from(stream: ArrowArrayStream) -> Self {
        Self(Mutex::new(Some(stream)))
    }
}

#[pymethods]
impl Frame {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer keep to its own schema.
        drop(requested_schema);
        let stream = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        let stream = stream.ok_or_else(|| PyRuntimeError::new_err("the frame is already taken"))?;
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}

/// The columns of a Parquet file.
#[pyfunction]
pub(crate) fn parquet_frame(py: Python<'_>, file: &[u8]) -> PyResult<Frame> {
    detached(py, || front_end::parquet_frame(file).map(Frame::from))
}
