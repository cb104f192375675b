//! Specs, and what they give.

use std::path::PathBuf;

use pyo3::prelude::*;
use relaylab_api::{Cache, ReportFolder, Runner, front_end};

use crate::arguments::{Content, held};
use crate::error::detached;
use crate::frame::Frame;
use crate::monitor::Monitor;

/// A valid spec.
#[pyclass(frozen, module = "relaylab._native")]
pub(crate) struct Spec(relaylab_api::Spec);

#[pymethods]
impl Spec {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, overrides: Vec<String>) -> PyResult<Self> {
        detached(py, || relaylab_api::Spec::load(path, &overrides)).map(Self)
    }

    #[staticmethod]
    fn parse(py: Python<'_>, name: &str, text: &str, contents: Vec<Py<Content>>) -> PyResult<Self> {
        detached(py, || front_end::read_spec(&held(&contents), name, text)).map(Self)
    }

    fn stated(&self) -> &str {
        front_end::stated_spec(&self.0)
    }

    fn run(
        &self,
        py: Python<'_>,
        threads: usize,
        simd: bool,
        cache: Option<PathBuf>,
        monitor: &Monitor,
    ) -> PyResult<Results> {
        detached(py, || {
            let cache = cache.map(Cache::of);
            let runner = Runner::new().threads(threads).simd(simd).progress(monitor);
            let runner = cache.iter().fold(runner, Runner::cache);
            Ok(Results(runner.run(std::slice::from_ref(&self.0))?.remove(0)))
        })
    }
}

/// A check's name, kind, verdict, reason and noticeable error.
type Check<'a> = (&'a str, &'a str, &'a str, &'a str, Option<f64>);

/// What a spec gave.
#[pyclass(frozen, module = "relaylab._native")]
pub(crate) struct Results(relaylab_api::Results);

#[pymethods]
impl Results {
    fn title(&self) -> &str {
        self.0.spec().title().unwrap_or(self.0.spec().name())
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn passed(&self) -> bool {
        self.0.passed()
    }

    fn checks(&self) -> Vec<Check<'_>> {
        let checks = self.0.checks().iter();
        checks
            .map(|it| (&*it.name, &*it.kind, it.verdict.name(), &*it.reason, it.noticeable_error))
            .collect()
    }

    fn frame(&self, py: Python<'_>) -> PyResult<Frame> {
        detached(py, || front_end::results_frame(&self.0).map(Frame::from))
    }

    fn replicates_parquet(&self, py: Python<'_>) -> PyResult<Option<Vec<u8>>> {
        detached(py, || front_end::replicates_parquet(&self.0))
    }

    fn tables_and_figures(&self, py: Python<'_>) -> PyResult<Vec<(String, Vec<u8>)>> {
        detached(py, || front_end::tables_and_figures(&self.0))
    }

    fn omissions(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        detached(py, || Ok(self.0.report()?.omissions()))
    }

    /// Returns the report's own folder.
    fn write_report(&self, py: Python<'_>, out: PathBuf) -> PyResult<PathBuf> {
        detached(py, || {
            let (report, folder) = (self.0.report()?, ReportFolder::lock(&out)?);
            folder.write(&report)?;
            folder.write_index()?;
            Ok(out.join(self.0.spec().name()))
        })
    }
}
