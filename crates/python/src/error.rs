//! Problems as exceptions.

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::marker::Ungil;
use pyo3::prelude::*;
use relaylab_api::{Error, ErrorKind, front_end};

pyo3::import_exception!(relaylab._errors, BadInput);

/// Calls the library without the GIL, and raises its problem if it has one.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    work: impl Ungil + FnOnce() -> Result<T, Error>,
) -> PyResult<T> {
    py.detach(work).map_err(|problem| {
        let [key, remedy] = [problem.key(), problem.remedy()].map(|it| it.map(str::to_owned));
        match problem.kind() {
            ErrorKind::BadInput => BadInput::new_err((problem.to_string(), key, remedy)),
            ErrorKind::Interrupted => PyKeyboardInterrupt::new_err(()),
            _ => PyRuntimeError::new_err(problem.to_string()),
        }
    })
}

/// The remedy for a name that is not among the known ones.
#[pyfunction]
pub(crate) fn suggestion(unknown: &str, known: Vec<String>) -> String {
    front_end::suggestion(unknown, known)
}
