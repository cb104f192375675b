//! One file for each kind of check.

mod agreement;
mod asymptotic_optimality;
mod fluid_limit;
mod fluid_optimality;
mod optimal_policy;
mod trend;
mod value;

use relaylab_model::results::{Column, Results};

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
fn require_columns(
    outline: &Results,
    subject: Column,
    others: impl Iterator<Item = Column>,
) -> Result<(), Refusal> {
    if subject.is_text() {
        return Err(Refusal::new(
            format!("needs a column of numbers, but `{subject}` holds names"),
            "name one such as `cost`",
        ));
    }
    match others.chain([subject]).find(|column| !outline.columns.contains(column)) {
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
