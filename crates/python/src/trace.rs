//! Traces.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use relaylab_api::{TraceFiles, front_end};

use crate::arguments::{Contents, held, options};
use crate::error::detached;
use crate::frame::Frame;

/// A trace that has been read.
#[pyclass(frozen, module = "relaylab._native")]
pub(crate) struct Trace(relaylab_api::Trace);

#[pymethods]
impl Trace {
    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        keywords: &Bound<'_, PyDict>,
        contents: Contents,
    ) -> PyResult<Self> {
        let options = options(keywords)?;
        let read = || options.trace(&held(&contents), &path, &[]).map_err(|it| options.blame(it));
        detached(py, read).map(Self)
    }

    /// Writes the files that are asked for, and returns the JSON and the text of its analysis.
    fn describe(
        &self,
        py: Python<'_>,
        plots: Option<PathBuf>,
        export_one: Option<PathBuf>,
        whole_samples: bool,
    ) -> PyResult<(String, String)> {
        detached(py, || {
            let (analysis, mut files) = (self.0.analyse(), TraceFiles::default());
            let mut text = analysis.to_string();
            if let Some(path) = export_one {
                text += &format!("\n{}\n", files.add_one_export(&self.0, path, whole_samples)?);
            }
            if let Some(folder) = plots {
                files.add_plots(&analysis, folder)?;
            }
            files.write()?;
            Ok((analysis.json(files.warnings()), text))
        })
    }

    fn parquet(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        detached(py, || front_end::contacts_parquet(&self.0))
    }

    fn frame(&self, py: Python<'_>) -> PyResult<Frame> {
        detached(py, || front_end::contacts_frame(&self.0).map(Frame::from))
    }
}
