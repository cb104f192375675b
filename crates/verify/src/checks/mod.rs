//! One file for each kind of check, and what `value` and `trend` share.

mod agreement;
mod asymptotic_optimality;
mod fluid_limit;
mod fluid_optimality;
mod optimal_policy;
mod reading;
mod trend;
mod value;

use relaylab_model::results::{Column, Filter, Results};

use crate::{Kind, Refusal};

/// Every kind of check.
pub const KINDS: &[Kind] = &[
    optimal_policy::KIND,
    fluid_limit::KIND,
    asymptotic_optimality::KIND,
    fluid_optimality::KIND,
    agreement::KIND,
    value::KIND,
    trend::KIND,
];

/// Refuses a claim about columns that the results will not have, or about one that holds names.
fn require_columns(outline: &Results, subject: Column, filter: &Filter) -> Result<(), Refusal> {
    if subject.is_text() {
        return Err(Refusal::new(
            format!("needs a column of numbers, but `{subject}` holds names"),
            "name one such as `cost`",
        ));
    }
    match filter
        .0
        .iter()
        .map(|condition| condition.0)
        .chain([subject])
        .find(|column| !outline.columns.contains(column))
    {
        None => Ok(()),
        Some(column) => {
            let known: Vec<String> = outline.columns.iter().map(Column::to_string).collect();
            Err(Refusal::new(
                format!("names `{column}`, which this spec does not compute"),
                format!("its columns are {}", known.join(", ")),
            ))
        }
    }
}

/// The most rows with a standard error that a filter can pick.
fn sampled_rows(outline: &Results, filter: &Filter) -> usize {
    outline.rows.iter().filter(|row| row.request.method.samples() && filter.may_pick(row)).count()
}
