//! Reads `where`.

use relaylab_model::results::{Cell, Column, Condition, Filter, Key};

use crate::fields::{Field, Section, Shape};
use crate::problem::{Problem, folded};
use crate::tree::{self, Node, Value};

const BOUNDS: &[Field] = &[
    Field("from", Shape::Number, "The least value picked."),
    Field("to", Shape::Number, "The greatest value picked."),
];

const VALUE: Shape = Shape::AnyOf(&[Shape::Number, Shape::Text]);

pub(crate) const WHERE: Field = Field(
    "where",
    Shape::Map(&Shape::AnyOf(&[VALUE, Shape::List(&VALUE), Shape::Table(BOUNDS)])),
    "The rows to use: for each column a value, a list, or { from, to }.",
);

/// The `where` of a section. Without one, every row is picked.
pub(crate) fn read(section: &Section) -> Result<Filter, Problem> {
    let entries = section.read("where", Node::table)?.unwrap_or_default();
    let conditions = entries.iter().map(|entry| {
        let column = tree::column(&entry.name, &entry.span)?;
        Ok((column, condition(column, &entry.value)?))
    });
    conditions.collect::<Result<_, _>>().map(Filter)
}

fn condition(column: Column, node: &Node) -> Result<Condition, Problem> {
    if matches!(node.value, Value::Table(_)) && !column.is_text() {
        let bounds = node.section(BOUNDS)?;
        let from = bounds.read("from", Node::number)?.unwrap_or(f64::NEG_INFINITY);
        let to = bounds.read("to", Node::number)?.unwrap_or(f64::INFINITY);
        if from > to {
            return Err(node.problem("ends before it starts", "swap `from` and `to`"));
        }
        return Ok(Condition::Between(from, to));
    }
    node.each(|item| cell(column, item)).map(Condition::OneOf)
}

/// A value of a column, spelled as the results spell it.
pub(crate) fn cell(column: Column, node: &Node) -> Result<Cell, Problem> {
    if !column.is_text() {
        return node.number().map(Cell::Number);
    }
    let (text, word) = (node.text()?, folded(node.text()?));
    let users_own = match column {
        Column::Policy => !crate::policies::NAMES.contains(&word.as_str()),
        _ => column == Column::Key(Key::Trace),
    };
    Ok(if users_own { text } else { &word }.into())
}
