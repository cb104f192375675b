//! The numbers that a user's claim is about, and how far each can be trusted.

mod presence;
mod quantile;
mod unsettled;

use std::collections::BTreeMap;

use relaylab_model::decimal::counted;
use relaylab_model::job::Samples;
use relaylab_model::moments::Moments;
use relaylab_model::results::{Bounds, Cell, Column, Filter, Measure, Results, Row, counterpart};
use relaylab_model::tails::LEAST_CARRIERS;
use relaylab_model::{Estimate, Job, Policy};
pub(crate) use unsettled::Unsettled;

use crate::judgement::{Judgement, above};
use crate::statistics::{LEAST_REPLICATES, Measured, critical, log_variance_ratio};
use crate::uncertain::Uncertain;
use crate::{Claim, Data, Refusal, Subject};

/// Refuses a claim about columns that the results will not have, or about one that holds names.
pub(crate) fn require_columns(outline: &Results, claim: &Claim) -> Result<(), Refusal> {
    let columns = claim.columns();
    if let Some(subject) = columns.last().filter(|subject| subject.is_text()) {
        return Err(Refusal::new(
            format!("needs a column of numbers, but `{subject}` holds names"),
            "name one such as `cost`",
        ));
    }
    let Some(column) = columns.iter().find(|column| !outline.columns.contains(column)) else {
        return Ok(());
    };
    let known: Vec<String> = outline.columns.iter().map(Column::to_string).collect();
    Err(Refusal::new(
        format!("names `{column}`, which this spec does not compute"),
        format!("its columns are {}", known.join(", ")),
    ))
}

/// The index of the row that gives another policy at the same point as a row, by the same method.
pub(crate) fn row_beside(
    results: &Results,
    row: &Row,
    policy: &Policy,
    is_auto: bool,
) -> Option<usize> {
    let point = results.rows_at(row.point);
    Some(point.start + counterpart(&results.rows[point], row, policy, is_auto)?)
}

/// One column of some rows, as it is planned before the work.
pub(crate) struct Selection {
    pub(crate) column: Column,
    pub(crate) filter: Filter,
    pub(crate) replicates: u64,
    baseline: Option<Policy>,
    is_auto: bool,
    /// For each row whose quantile is tested, the index of its job.
    ladders: BTreeMap<usize, usize>,
    /// The most rows whose number is an estimate.
    pub(crate) estimates: usize,
}

impl Selection {
    /// The selection, and the jobs whose outcomes [`Self::reader`] needs.
    pub(crate) fn new(column: Column, filter: Filter, subject: &Subject) -> (Self, Vec<Job>) {
        let (replicates, is_auto) = (subject.sampling.replicates, subject.is_auto);
        let (baseline, ladders) = (subject.baseline.cloned(), BTreeMap::new());
        let mut selection =
            Self { column, filter, replicates, baseline, is_auto, ladders, estimates: 0 };
        let (rows, mut jobs) = (&subject.outline.rows, Vec::new());
        for (index, row) in
            rows.iter().enumerate().filter(|(_, row)| selection.filter.may_pick(row))
        {
            let base = selection.base_of(subject.outline, row);
            let base_draws = base.is_some_and(|base| rows[base].request.draws());
            selection.estimates += usize::from(row.request.draws() || base_draws);
            if let Column::Measure(Measure::Quantile(level)) = column
                && row.request.draws()
                && replicates >= replicates_for_quantile(level)
            {
                selection.ladders.insert(index, jobs.len());
                jobs.push(quantile::job(&row.request, level));
            }
        }
        (selection, jobs)
    }

    /// The baseline's row, if the column is a gap.
    fn base_of(&self, results: &Results, row: &Row) -> Option<usize> {
        let is_gap = matches!(self.column, Column::Measure(Measure::CostGap | Measure::ScaledGap));
        row_beside(results, row, self.baseline.as_ref().filter(|_| is_gap)?, self.is_auto)
    }

    pub(crate) fn reader<'a>(&'a self, data: &'a Data<'a>) -> Reader<'a> {
        let critical = critical(data.level, self.replicates);
        Reader { selection: self, data, bounds: Bounds::new(data.results), critical }
    }
}

/// The replicates that put [`LEAST_REPLICATES`] of them beyond a quantile.
fn replicates_for_quantile(level: f64) -> u64 {
    (LEAST_REPLICATES as f64 / level.min(1.0 - level)).round() as u64
}

/// A row's number.
pub(crate) struct Reading<'a> {
    pub(crate) row: &'a Row,
    pub(crate) number: Uncertain,
    /// The size below which it is only rounding.
    pub(crate) rounding: f64,
}

impl Reading<'_> {
    pub(crate) fn cell(&self) -> Cell {
        above(self.rounding, self.number.value)
    }
}

/// Why a row gives a claim no number.
pub(crate) enum Lack {
    /// The quantity does not exist there, so the claim is not about that row.
    DoesNotExist,
    /// It does, but it cannot be judged. This says why, and what would settle it.
    Doubt(String),
}

/// Reads a selection's numbers from the finished results.
pub(crate) struct Reader<'a> {
    selection: &'a Selection,
    data: &'a Data<'a>,
    bounds: Bounds,
    /// The critical value of each test.
    pub(crate) critical: f64,
}

impl<'a> Reader<'a> {
    /// The picked rows whose number can be judged. Doubt is cast if any cannot, or if there is none.
    pub(crate) fn all(&self, judgement: &mut Judgement) -> Vec<Reading<'a>> {
        let Selection { column, filter, .. } = self.selection;
        let rows = self.data.results.rows.iter().enumerate();
        let readings = rows.filter(|(_, row)| filter.picks(row)).map(|(index, row)| {
            Ok(Reading {
                row,
                number: self.number(index, *column)?,
                rounding: row.rounding(*column),
            })
        });
        self.sift(readings, judgement)
    }

    /// Keeps what could be read, and tells the judgement of the rest.
    pub(crate) fn sift<T>(
        &self,
        readings: impl Iterator<Item = Result<T, Lack>>,
        judgement: &mut Judgement,
    ) -> Vec<T> {
        let (column, mut kept, mut left_out) = (self.selection.column, Vec::new(), 0);
        for reading in readings {
            match reading {
                Ok(reading) => kept.push(reading),
                Err(Lack::DoesNotExist) => left_out += 1,
                Err(Lack::Doubt(why)) => judgement.doubt(|| why),
            }
        }
        if kept.is_empty() {
            judgement.doubt(|| format!("no row that `where` picks has a `{column}`; widen `where`, or run a method that gives it"));
        } else if left_out > 0 {
            let rows = counted(left_out, "row");
            judgement
                .caveats
                .push(format!("this leaves out {rows} in which `{column}` does not exist"));
        }
        kept
    }

    /// Words that tell a row from the others.
    pub(crate) fn place(&self, row: &Row) -> String {
        row.describe(&self.data.results.identifying_columns())
    }

    fn samples(&self, index: usize) -> Option<&'a Samples> {
        self.data.answers[index].answer().samples.as_deref()
    }

    /// The number in a column of the row with this index.
    pub(crate) fn number(&self, index: usize, column: Column) -> Result<Uncertain, Lack> {
        let row = &self.data.results.rows[index];
        let doubt = |why: &str, remedy: &str| {
            Lack::Doubt(format!("`{column}` {why} at {}; {remedy}", self.place(row)))
        };
        let Some(estimate) = row.estimate(column) else {
            return Err(match presence::exists(row, column) {
                true => doubt(
                    "was not found",
                    "use a method that gives it, or leave that row out with `where`",
                ),
                false => Lack::DoesNotExist,
            });
        };
        let Column::Measure(measure) = column else { return Ok(Uncertain::exact(estimate.value)) };
        if self.bounds.of(row, column).is_some()
            || (measure == Measure::DelaySd && row.is_cut_off())
        {
            return Err(doubt(
                "is only a bound, since the horizon cut some replicates short,",
                "lengthen the horizon, or leave those rows out with `where`",
            ));
        } else if matches!(measure, Measure::CostGap | Measure::ScaledGap) {
            return self.gap(index, measure, estimate);
        }
        let limits = presence::limits(row, measure);
        let is_estimate = row.request.draws()
            && (measure.has_error() || measure == Measure::DelaySd)
            && limits != Some([estimate.value; 2]);
        let Some(samples) = self.samples(index).filter(|_| is_estimate) else {
            return Ok(Uncertain::exact(estimate.value));
        };

        let least = match measure {
            Measure::Quantile(level) => replicates_for_quantile(level),
            _ => LEAST_REPLICATES,
        };
        let advice = |replicates| {
            unsettled::raise_to(replicates).unwrap_or("use a quantile instead".to_owned())
        };
        if samples.delay.count() < least {
            return Err(doubt("rests on too few replicates to test it", &advice(least as f64)));
        } else if matches!(measure, Measure::Delay | Measure::Cost | Measure::DelaySd)
            && let Some(needed) = row.request.replicates_for_tail(self.data.answers[index].answer())
        {
            let why =
                "has a standard error that cannot be trusted, since the delay has a heavy tail,";
            return Err(doubt(why, &advice(needed)));
        }
        let number = match (measure, samples.of(measure)) {
            (_, Some(moments)) => Some(mean(moments, limits)),
            (Measure::Quantile(level), _) => {
                let ladder =
                    self.selection.ladders.get(&index).map(|&job| &self.data.outcomes[job]);
                ladder.and_then(|ladder| quantile::read(row, level, ladder.answer()))
            }
            _ => Some(spread(&samples.delay)),
        };
        number.ok_or_else(|| doubt("has no interval", "leave that row out with `where`"))
    }

    fn gap(&self, index: usize, measure: Measure, estimate: Estimate) -> Result<Uncertain, Lack> {
        let (results, cost) = (self.data.results, Column::Measure(Measure::Cost));
        let row = &results.rows[index];
        let Some(base) = self.selection.base_of(results, row).filter(|&base| base != index) else {
            return Ok(Uncertain::exact(estimate.value));
        };
        let (own, other) = (self.number(index, cost)?, self.number(base, cost)?);
        if own.is_exact() && other.is_exact() {
            return Ok(Uncertain::exact(estimate.value));
        }
        let both = self.samples(index).zip(self.samples(base));
        let mut gap = match both.filter(|(own, _)| is_telling(&own.contrast)) {
            _ if measure == Measure::ScaledGap => {
                let pairs = both.map(|(own, _)| &own.contrast);
                difference(&own, &other, pairs, 0.0)
                    .times(row.request.scenario.network.nodes() as f64)
            }
            // A ratio's skewness is not kept, so it gets the worst of its parts' on both sides.
            Some((samples, base)) => {
                let pairs = &samples.contrast;
                let parts = [pairs, &samples.cost, &base.cost]
                    .map(|part| Measured::skewed_as(part, 0.0, estimate.error.unwrap_or(0.0)));
                let per_event = parting([&own, &other], pairs) / other.value / pairs.count() as f64;
                Uncertain::new(estimate.value, None, move |critical| {
                    let reach =
                        parts.iter().flat_map(|part| part.reach(critical)).fold(0.0, f64::max);
                    [reach + critical * critical * per_event; 2]
                })
            }
            None => own.gap_to(&other),
        };
        gap.error = estimate.error;
        Ok(gap)
    }
}

/// Whether enough replicates differ from the rest for a sample's standard error to mean anything.
fn is_telling(moments: &Moments) -> bool {
    moments.carriers() >= LEAST_CARRIERS
}

/// A mean. If it has limits it counts events, and where few replicates vary, an unseen one may be of
/// any size within them.
fn mean(moments: &Moments, limits: Option<[f64; 2]>) -> Uncertain {
    let Some([least, most]) = limits else { return Uncertain::mean(moments, 0.0) };
    let event = if is_telling(moments) { 1.0 } else { (most - least).max(1.0) };
    Uncertain::mean(moments, event).confined([least, most])
}

/// A sample's standard deviation, whose logarithm is nearly normal.
fn spread(delays: &Moments) -> Uncertain {
    let value = delays.variance().sqrt();
    let share =
        if value > 0.0 { log_variance_ratio(delays, value).error / 2.0 } else { f64::INFINITY };
    Uncertain::new(value, Some(value * share).filter(|error| error.is_finite()), move |critical| {
        match value > 0.0 {
            true => [-critical, critical].map(|z| value * libm::expm1(z * share).abs()),
            false => [0.0, f64::INFINITY],
        }
    })
}

/// The size of a difference between two policies that the pairs may not have shown.
///
/// Two policies that decide alike in most replicates differ there by a hair, if at all. In the rare
/// replicate where they part ways, they differ as two independent draws do.
fn parting([own, other]: [&Uncertain; 2], pairs: &Moments) -> f64 {
    let [own, other] = [own, other].map(|mean| mean.error.unwrap_or(0.0));
    libm::hypot(own, other) * (pairs.count() as f64).sqrt()
}

/// The difference of two means at one point. It comes from the pairs if they tell anything, and else
/// from the two intervals alone. `least_event` is the least size of an event that is counted.
pub(crate) fn difference(
    own: &Uncertain,
    other: &Uncertain,
    pairs: Option<&Moments>,
    least_event: f64,
) -> Uncertain {
    match pairs.filter(|pairs| is_telling(pairs) && !own.is_exact() && !other.is_exact()) {
        Some(pairs) => Uncertain::mean(pairs, parting([own, other], pairs).max(least_event)),
        None => own.minus(other, false),
    }
}
