//! What each kind of check makes of an experiment before the work, and is handed after it.

use relaylab_experiment::{Job, Outcome, Problem, Results};

use crate::judgement::Judgement;

/// A check that is ready to run.
pub(crate) struct PreparedCheck {
    pub(crate) jobs: Vec<Job>,
    /// The most statistical tests that it makes.
    pub(crate) tests: usize,
    pub(crate) judge: Box<dyn Fn(&Computed) -> Judgement + Send + Sync>,
}

/// What a check is handed once the work is done.
pub(crate) struct Computed<'a> {
    /// The outcomes of its jobs, in their order.
    pub(crate) outcomes: &'a [Outcome],
    pub(crate) results: &'a Results,
    /// The false-alarm rate of each statistical test.
    pub(crate) level: f64,
}

/// Why a check cannot run. The complaint follows the check's name, as in "needs a target below 1".
pub(crate) fn cannot_run(complaint: impl Into<String>, remedy: impl Into<String>) -> Problem {
    Problem::of("check", complaint, remedy)
}
