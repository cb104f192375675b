//! From text to a tree: a whole spec, or one value as it is typed on a command line.

use std::rc::Rc;

use relaylab_experiment::{Problem, Span};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::hints;
use crate::tree::{Entry, Node, Value, key_below};

/// A whole spec. The cause of a failure is the parser's own message.
pub(crate) fn document(text: &str) -> Result<Node, Problem> {
    let table = DeTable::parse(text).map_err(|error| {
        let remedy = hints::remedy(text, error.span());
        // A fault at the very start would otherwise read as one with the whole file.
        let span = error.span().map(|span| span.start..span.end.max(1));
        Problem::new(&span.unwrap_or_default(), error.message(), remedy)
    })?;
    Ok(convert(Spanned::new(0..0, DeValue::Table(table.into_inner())), "".into(), None))
}

/// A value from a command line, every part of which has this one place. A shell takes the quotes
/// off, so what is neither a TOML value nor a number such as `.5` is text.
pub(crate) fn typed(key: Rc<str>, text: &str, place: &Span) -> Node {
    let text = text.trim();
    // As in a spec, a comment may follow the value.
    let before_comment = |error: toml::de::Error| {
        let (value, rest) = text.split_at_checked(error.span()?.start)?;
        let is_comment = |line: &str| line.trim_start().chars().next().is_none_or(|c| c == '#');
        rest.lines().all(is_comment).then(|| DeValue::parse(value.trim_end()).ok())?
    };
    if let Some(value) = DeValue::parse(text).map_or_else(before_comment, Some) {
        return convert(value, key, Some(place));
    }
    let value = match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Value::Float(number),
        _ => Value::Text(text.to_owned()),
    };
    Node::new(key, place.clone(), value)
}

fn convert(value: Spanned<DeValue>, key: Rc<str>, place: Option<&Span>) -> Node {
    let span = place.cloned().unwrap_or(value.span());
    let value = match value.into_inner() {
        DeValue::Boolean(flag) => Value::Flag(flag),
        DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix())
            .map_or_else(
                |_| Value::Float(integer.as_str().parse().unwrap_or(f64::INFINITY)),
                Value::Integer,
            ),
        DeValue::Float(float) => Value::Float(float.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Datetime(_) => Value::Date,
        DeValue::Array(items) => {
            Value::List(items.into_iter().map(|item| convert(item, key.clone(), place)).collect())
        }
        DeValue::Table(table) => {
            let entries = table.into_iter().map(|(name, value)| {
                let span = place.cloned().unwrap_or(name.span());
                let name = name.into_inner().into_owned();
                let value = convert(value, key_below(&key, &name), place).into();
                Entry { name, span, value }
            });
            Value::Table(entries.collect())
        }
    };
    Node::new(key, span, value)
}
