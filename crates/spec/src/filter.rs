//! Reads `where`.

use relaylab_experiment::column::key::Holds;
use relaylab_experiment::outputs::Selection;
use relaylab_experiment::{Cell, Column, Condition, Problem, folded, policies, values};

use crate::keys::rows::{BetweenKeys, WhereKey, column_of};
use crate::keys::shape::Optional;
use crate::section;
use crate::tree::Node;

/// The `where` of a table. Without one, every row is picked.
pub(crate) fn read(table: &Node) -> Result<Selection, Problem> {
    let conditions = section::read_part::<WhereKey>(table)?.r#where;
    conditions.map_or(Ok(Selection::default()), |conditions| selection(&conditions))
}

/// The rows that a table of conditions picks.
pub(crate) fn selection(conditions: &Node) -> Result<Selection, Problem> {
    let mut selection = Selection::default();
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
        let end = |end: Option<&Node>, open| end.map_or(Ok(open), |end| number(column, end));
        let ends = [end(from.node(), f64::NEG_INFINITY)?, end(to.node(), f64::INFINITY)?];
        let [from, to] = node.validate(|key| values::window(key, ends))?;
        return Ok(Condition::Between(from, to));
    }
    node.each(|item| cell(column, item)).map(Condition::OneOf)
}

/// A number of a column, which may have a unit if the column may hold times.
fn number(column: Column, node: &Node) -> Result<f64, Problem> {
    if column.time_power() == 1 || column.is_setting() {
        return Ok(node.time()?.value);
    }
    node.number()
}

/// A value of a column, spelled as the results spell it.
pub(crate) fn cell(column: Column, node: &Node) -> Result<Cell, Problem> {
    if !column.is_text() {
        return number(column, node).map(Cell::Number);
    }
    let text = node.text()?;
    let users_own = matches!(column, Column::Key(key) if key.traits().holds == Holds::Name)
        || (column == Column::Policy && !policies::is_reserved(text));
    Ok(if users_own { text.into() } else { folded(text).as_str().into() })
}
