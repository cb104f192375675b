//! An amount of work.

/// The seconds that a step stands for.
const STEP: f64 = 1e-9;

/// What a job takes on one core.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Work {
    pub(super) steps: f64,
    /// The points in time that it stores.
    pub(crate) kept: f64,
}

impl Work {
    pub(crate) fn seconds(self) -> f64 {
        self.steps * STEP
    }
}
