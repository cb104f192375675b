//! Reads what a spec wants written: its tables, figures and macros.
//!
//! Only what can be judged from the text is refused here. What depends on the rows, such as a
//! `where` that picks nothing, is left to the report, so names and columns keep their places.

mod figure;
mod names;
mod shared;
mod table;

use std::collections::BTreeSet;

use relaylab_experiment::outputs::Outputs;
use relaylab_experiment::{Problem, Span};

use crate::keys::shape::Optional;
use crate::keys::top::SpecKeys;
use crate::{parse, section};

/// Reads the tables, figures and macros of a document, which need not be a whole spec.
pub fn read_outputs(text: &str) -> Result<Outputs, Problem> {
    read(&section::read_part(&parse::document(text)?)?)
}

pub(crate) fn read(spec: &SpecKeys) -> Result<Outputs, Problem> {
    let outputs = Outputs {
        tables: spec.table.items().iter().map(table::read).collect::<Result<_, _>>()?,
        figures: figure::read_all(spec.figure.items())?,
        macros: spec.r#macro.items().iter().map(table::read_macro).collect::<Result<_, _>>()?,
    };
    let tables = || outputs.tables.iter().map(|table| &table.heading);
    let figures = || outputs.figures.iter().map(|figure| &figure.heading);
    refuse_repeats("table", tables().map(|heading| (&*heading.name, &heading.span)))?;
    refuse_repeats("figure", figures().map(|heading| (&*heading.name, &heading.span)))?;
    refuse_repeats("macro", outputs.macros.iter().map(|item| (&*item.name, &item.span)))?;
    let mut labels = BTreeSet::new();
    let keyed = tables().map(|heading| ("table.label", heading));
    for (key, heading) in keyed.chain(figures().map(|heading| ("figure.label", heading))) {
        if let Some(label) = heading.label.as_ref().filter(|&label| !labels.insert(label)) {
            let cause = format!("the label `{label}` is used twice");
            return Err(
                Problem::new(&heading.span, cause, "give this one another `label`").about(key)
            );
        }
    }
    Ok(outputs)
}

/// Each name becomes a file's, and some file systems ignore letter case.
fn refuse_repeats<'a>(
    section: &str,
    names: impl Iterator<Item = (&'a str, &'a Span)>,
) -> Result<(), Problem> {
    let mut seen = BTreeSet::new();
    for (name, span) in names {
        if !seen.insert(name.to_lowercase()) {
            let cause = format!("two {section}s are named `{name}`");
            let remedy = "rename one; the names must differ in more than letter case";
            return Err(Problem::new(span, cause, remedy).about(&format!("{section}.name")));
        }
    }
    Ok(())
}
