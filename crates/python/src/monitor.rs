//! Lets one thread follow and cancel the work of another.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use pyo3::prelude::*;
use relaylab_api::Progress;

/// Progress is counted in nanoseconds of expected work.
const TICKS_PER_SECOND: f64 = 1e9;

/// The progress of one call.
#[pyclass(frozen, module = "relaylab._native")]
#[derive(Default)]
pub(crate) struct Monitor {
    expected: AtomicU64,
    done: AtomicU64,
    is_cancelled: AtomicBool,
}

#[pymethods]
impl Monitor {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// The share of the present round of tasks that is done, once one has started.
    fn share_done(&self) -> Option<f64> {
        let expected = self.expected.load(Relaxed);
        (expected > 0).then(|| (self.done.load(Relaxed) as f64 / expected as f64).min(1.0))
    }

    fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }
}

impl Progress for Monitor {
    fn start(&self, _tasks: usize, seconds: f64) {
        self.done.store(0, Relaxed);
        self.expected.store((seconds * TICKS_PER_SECOND) as u64, Relaxed);
    }

    fn advance(&self, seconds: f64) {
        self.done.fetch_add((seconds * TICKS_PER_SECOND) as u64, Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}
