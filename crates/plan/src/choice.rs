//! The rows that an aim leads to, and the one to recommend.

use relaylab_experiment::Measure;
use relaylab_model::Policy;

use crate::evaluator::timer;
use crate::row::PlanRow;

/// What an aim leads to, on the model or on the trace.
#[derive(Default)]
pub(crate) struct Choice {
    pub(crate) rows: Vec<PlanRow>,
    /// The row to recommend. There is none with no aim, or with one that cannot be met.
    pub(crate) chosen: Option<usize>,
    pub(crate) notes: Vec<String>,
}

impl Choice {
    pub(crate) fn chosen(&self) -> Option<&PlanRow> {
        self.rows.get(self.chosen?)
    }

    /// The recommended timer. There is none if nothing is recommended, or if it is best never to
    /// stop.
    pub(crate) fn stop_time(&self) -> Option<f64> {
        self.chosen()?.value(Measure::StopTime)
    }

    /// The recommendation as a policy that needs no search. Without a timer it is to always copy.
    pub(crate) fn policy(&self) -> Policy {
        self.stop_time().map_or(Policy::ALWAYS, timer)
    }

    pub(crate) fn row(&self, policy: &Policy) -> Option<&PlanRow> {
        self.rows.iter().find(|row| row.request.policy == *policy)
    }
}
