//! The column and the rows that a claim is about, as they are known before the work.

use std::collections::BTreeMap;

use relaylab_experiment::claim::Claim;
use relaylab_experiment::column::measure::Weakness;
use relaylab_experiment::results::Stage;
use relaylab_experiment::{Column, Experiment, Filter, Job, Measure, Problem, Results, Row};

use super::quantile;
use crate::prepared::cannot_run;

/// Refuses a claim about columns that the results will not have, or about one that holds names.
pub(crate) fn require_columns(outline: &Results, claim: &Claim) -> Result<(), Problem> {
    let columns = claim.columns();
    if let Some(judged) = columns.last().filter(|judged| judged.is_text()) {
        return Err(cannot_run(
            format!("needs a column of numbers, but `{judged}` holds names"),
            "name one such as `cost`",
        ));
    }
    let Some(column) = columns.iter().find(|column| !outline.columns.contains(column)) else {
        return Ok(());
    };
    let known: Vec<String> = outline.columns.iter().map(Column::to_string).collect();
    Err(cannot_run(
        format!("names `{column}`, which this spec does not compute"),
        format!("its columns are {}", known.join(", ")),
    ))
}

/// One column of some rows.
pub(crate) struct ClaimedColumn {
    pub(crate) column: Column,
    pub(super) filter: Filter,
    pub(crate) replicates: u64,
    /// For each row whose quantile is tested, the index of the job that finds its order statistics.
    pub(super) ladders: BTreeMap<usize, usize>,
    /// An upper bound on the rows whose number is an estimate, and so needs a statistical test.
    pub(crate) estimates: usize,
}

impl ClaimedColumn {
    /// The column, and the jobs whose outcomes are needed to read it.
    pub(crate) fn new(
        column: Column,
        filter: Filter,
        experiment: &Experiment,
        outline: &Results,
    ) -> (Self, Vec<Job>) {
        let replicates = experiment.run.sampling.replicates;
        let (mut ladders, mut estimates, mut jobs) = (BTreeMap::new(), 0, Vec::new());
        for row in outline.pick(&filter, Stage::Outline) {
            let base_draws = base_of(outline, row, column).is_some_and(Row::draws);
            estimates += usize::from(row.draws() || base_draws || row.setup().has_ranges);
            if let Column::Measure(Measure::Quantile(level)) = column
                && row.draws()
                && replicates >= quantile::least_replicates(level)
            {
                ladders.insert(row.index(), jobs.len());
                jobs.push(quantile::job(row, level));
            }
        }
        (Self { column, filter, replicates, ladders, estimates }, jobs)
    }
}

/// The baseline's row, if the column is a gap.
pub(super) fn base_of<'a>(results: &Results, row: Row<'a>, column: Column) -> Option<Row<'a>> {
    let is_gap =
        matches!(column, Column::Measure(measure) if measure.traits().weakness == Weakness::Gap);
    row.counterpart(results.baseline().filter(|_| is_gap)?)
}
