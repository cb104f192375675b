//! The numbers that a user's claim is about, and how far each can be trusted.

use relaylab_model::Method;
use relaylab_model::decimal::brief;
use relaylab_model::results::{Bounds, Cell, Column, Filter, Measure, Row};

use crate::Data;
use crate::judgement::{Judgement, above};
use crate::statistics::{LEAST_REPLICATES, critical};

/// The relative slack of a bound, and the absolute slack of a gap, which is often 0 up to rounding.
pub(super) const ROUNDING: f64 = 1e-9;

/// A row's number.
pub(super) struct Reading<'a> {
    pub(super) row: &'a Row,
    pub(super) value: f64,
    /// Its standard error, if it was sampled.
    pub(super) error: Option<f64>,
    /// How far from it the truth may lie, at the level of the tests.
    pub(super) noise: f64,
}

/// Why a row's number cannot be judged, with what would settle it.
fn doubt(row: &Row, column: Column, bounds: &Bounds) -> Option<String> {
    use Measure::{DelaySd, Quantile};
    let (Column::Measure(measure), request) = (column, &row.request) else { return None };
    let replicates = request.sampling.replicates;
    let is_bound = bounds.of(row, column).is_some() || (measure == DelaySd && row.is_cut_off());
    // One replay with nothing to draw is the whole truth about that trace.
    let is_drawn =
        request.method == Method::Simulate || (request.method == Method::Replay && replicates > 1);
    match measure {
        _ if is_bound => Some(format!(
            "the horizon cut some replicates short, so `{column}` is only a bound; lengthen it, or leave those rows out with `where`"
        )),
        Quantile(level)
            if is_drawn
                && (replicates as f64 * level.min(1.0 - level)).round()
                    < LEAST_REPLICATES as f64 =>
        {
            Some(format!(
                "too few replicates lie beyond `{column}` to test it; raise `replicates` to {}",
                brief((LEAST_REPLICATES as f64 / level.min(1.0 - level)).round(), 12)
            ))
        }
        _ if is_drawn && replicates == 1 && measure.has_error() => {
            Some("one replicate has no standard error; raise `replicates`".to_owned())
        }
        _ => None,
    }
}

impl<'a> Reading<'a> {
    fn new(row: &'a Row, column: Column, level: f64) -> Option<Self> {
        use Measure::{DelaySd, Delivered, OnTime, Reached, RelayCopies};
        let (estimate, replicates) = (row.estimate(column)?, row.request.sampling.replicates);
        // The spread has no standard error of its own. This is one for an exponential delay, the
        // most variable that a sum of waits can be.
        let is_spread = column == Column::Measure(DelaySd) && row.request.method.samples();
        let error =
            estimate.error.or(is_spread.then(|| estimate.value * (2.0 / replicates as f64).sqrt()));
        // A mean of rare events has a standard error near 0 when few of them happened to be seen. As
        // in Bernstein's inequality, the truth may hold about z² more of them.
        let counts_events =
            matches!(column, Column::Measure(OnTime | Reached | Delivered | RelayCopies));
        let noise = error.map_or(0.0, |error| {
            let z = critical(level, replicates);
            z * error + if counts_events { z * z / replicates as f64 } else { 0.0 }
        });
        Some(Self { row, value: estimate.value, error, noise })
    }

    /// The picked rows whose number in the column can be judged. Doubt is cast if any cannot, or if
    /// there is none.
    pub(super) fn all(
        column: Column,
        filter: &Filter,
        data: &Data<'a>,
        judgement: &mut Judgement,
    ) -> Vec<Self> {
        let bounds = Bounds::new(data.results);
        let picked = data.results.rows.iter().filter(|row| filter.picks(row));
        let mut readings: Vec<Self> =
            picked.filter_map(|row| Self::new(row, column, data.level)).collect();
        if readings.is_empty() {
            judgement.doubt(|| format!("no row that `where` picks has a `{column}`; widen `where`, or run a method that gives it"));
        }
        readings.retain(|reading| {
            doubt(reading.row, column, &bounds).map(|why| judgement.doubt(|| why)).is_none()
        });
        readings
    }

    pub(super) fn text(&self) -> String {
        match self.error {
            Some(error) => format!("{} ± {}", brief(self.value, 5), brief(error, 2)),
            None => brief(self.value, 8),
        }
    }

    pub(super) fn cell(&self, column: Column) -> Cell {
        above(ROUNDING * column.comparison_offset(), self.value)
    }
}
