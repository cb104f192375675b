//! Reads `where`.

use relaylab_experiment::column::key::Holds;
use relaylab_experiment::outputs::Selection;
use relaylab_experiment::{Cell, Column, Condition, Problem, folded, policies, values};

use crate::keys::rows::{BetweenKeys, WhereKey, column_of};
use crate::section;
use crate::tree::Node;

/// The `where` of a table. Without one, every row is picked.
pub(crate) fn read(table: &Node) -> Result<Selection, Problem> {
    let mut selection = Selection::default();
    let Some(conditions) = section::read_part::<WhereKey>(table)?.r#where else {
        return Ok(selection);
    };
    for entry in conditions.table()? {
        let named = column_of(entry)?;
        selection.filter.0.push((named.column, condition(named.column, &entry.value)?));
        selection.columns.push(named);
    }
    Ok(selection)
}

fn condition(column: Column, node: &Node) -> Result<Condition, Problem> {
    if node.is_table() && !column.is_text() {
        let BetweenKeys { from, to } = section::read(node)?;
        let ends = [from.unwrap_or(f64::NEG_INFINITY), to.unwrap_or(f64::INFINITY)];
        let [from, to] = node.validate(|key| values::window(key, ends))?;
        return Ok(Condition::Between(from, to));
    }
    node.each(|item| cell(column, item)).map(Condition::OneOf)
}

/// A value of a column, spelled as the results spell it.
pub(crate) fn cell(column: Column, node: &Node) -> Result<Cell, Problem> {
    if !column.is_text() {
        return node.number().map(Cell::Number);
    }
    let text = node.text()?;
    let users_own = matches!(column, Column::Key(key) if key.traits().holds == Holds::Name)
        || (column == Column::Policy && !policies::is_reserved(text));
    Ok(if users_own { text.into() } else { folded(text).as_str().into() })
}
