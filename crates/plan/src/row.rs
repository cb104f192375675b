//! One policy's row of a plan.

use relaylab_experiment::results::Layout;
use relaylab_experiment::{Answer, Column, Measure, Request, Results, Row};
use relaylab_model::Estimate;

use crate::valid::ValidRequest;

/// A request with its answer, as `results.csv` would have it. Each row stands alone, because a plan's
/// next request depends on the last answer.
#[derive(Clone)]
pub(crate) struct PlanRow {
    pub(crate) request: Request,
    results: Results,
}

impl PlanRow {
    pub(crate) fn new(asked: &ValidRequest, request: Request, answer: &Answer) -> Self {
        let setups = vec![(&request).into()];
        let layout = Layout {
            points: asked.points.clone(),
            setups,
            rows: vec![[0, 0]],
            ..Layout::default()
        };
        let columns = layout.columns(&[]);
        let outline = Results::outline(layout, columns, Vec::new());
        let Ok(results) = outline.filled(|_| Ok::<_, std::convert::Infallible>(answer.clone()));
        Self { request, results }
    }

    pub(crate) fn cells(&self) -> Row<'_> {
        self.results.row(0)
    }

    pub(crate) fn estimate(&self, measure: Measure) -> Option<Estimate> {
        self.cells().estimate(Column::Measure(measure))
    }

    pub(crate) fn value(&self, measure: Measure) -> Option<f64> {
        self.cells().value(measure)
    }

    /// The mean difference from the policy that its request is paired with, on the same draws.
    pub(crate) fn paired_difference(&self) -> Option<Estimate> {
        let pairs = self.cells().samples()?.contrast;
        let error = (pairs.count() > 1).then(|| pairs.standard_error());
        Some(Estimate { value: pairs.mean(), error })
    }

    /// Whether some replays ended at the horizon, so that its delay is only a lower bound.
    pub(crate) fn is_cut_off(&self) -> bool {
        self.cells().is_cut_off()
    }
}

/// The least mean delay of these rows. A table gives all its times in the unit that suits it.
pub(crate) fn shortest_delay(rows: &[&PlanRow]) -> f64 {
    rows.iter().filter_map(|row| row.value(Measure::Delay)).fold(f64::INFINITY, f64::min)
}

/// The share of the replicates that reach the target.
pub(crate) fn reached(row: &PlanRow) -> f64 {
    row.value(Measure::Reached).unwrap_or(1.0)
}

/// Whether a policy misses the target too often for its cost to mean anything.
pub(crate) fn gives_up(row: &PlanRow) -> bool {
    surplus(reached(row), row.request.sampling.min_reached) < 0.0
}

/// How far a share is above the one that is asked for. It is negative if the share falls short.
pub(crate) fn surplus(share: f64, asked: f64) -> f64 {
    /// The mean of 9 ones and a zero may fall short of 0.9 by rounding.
    const ROUNDING: f64 = 1e-12;
    share - asked + ROUNDING
}
