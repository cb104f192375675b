//! TOML values that remember their key and their place, so that any of them can be blamed.

use std::rc::Rc;

use relaylab_model::decimal::shortest;
use relaylab_model::results::Column;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::problem::{Problem, Span, folded, suggestion};

/// A value of the spec.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    /// The dotted key that leads here, such as `network.target`.
    pub(crate) key: Rc<str>,
    pub(crate) span: Span,
    pub(crate) value: Value,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Flag(bool),
    Integer(i128),
    Float(f64),
    Text(String),
    Date,
    List(Vec<Node>),
    Table(Vec<Entry>),
}

/// A key of a table, in the order of the file.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) value: Node,
}

/// Parses a document that starts at `offset` in its source.
pub(crate) fn parse(text: &str, offset: usize) -> Result<Node, toml::de::Error> {
    let table = DeValue::Table(DeTable::parse(text)?.into_inner());
    Ok(convert(Spanned::new(0..0, table), "".into(), offset))
}

fn convert(value: Spanned<DeValue>, key: Rc<str>, offset: usize) -> Node {
    let shifted = |span: Span| span.start + offset..span.end + offset;
    let span = shifted(value.span());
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
            Value::List(items.into_iter().map(|item| convert(item, key.clone(), offset)).collect())
        }
        DeValue::Table(table) => {
            let entries = table.into_iter().map(|(name, value)| {
                let (span, name) = (shifted(name.span()), name.into_inner().into_owned());
                // A path is only for messages. Cutting it keeps a huge key out of each one below it.
                let short: String = name.chars().take(60).collect();
                let path = if key.is_empty() { short } else { format!("{key}.{short}") };
                Entry { name, span, value: convert(value, path.into(), offset) }
            });
            Value::Table(entries.collect())
        }
    };
    Node { key, span, value }
}

impl Node {
    /// Blames this value. The complaint follows its key, as in "is empty".
    pub(crate) fn problem(&self, complaint: impl AsRef<str>, remedy: impl Into<String>) -> Problem {
        let subject =
            if self.key.is_empty() { "the spec".to_owned() } else { format!("`{}`", self.key) };
        Problem::new(&self.span, format!("{subject} {}", complaint.as_ref()), remedy)
    }

    /// Blames this value for being of the wrong type.
    pub(crate) fn wrong_type(&self, wanted: &str, remedy: impl Into<String>) -> Problem {
        let found = match self.value {
            Value::Flag(_) => "true or false",
            Value::Integer(_) | Value::Float(_) => "a number",
            Value::Text(_) => "text",
            Value::Date => "a date",
            Value::List(_) => "a list",
            Value::Table(_) => "a table",
        };
        self.problem(format!("must be {wanted}, but it is {found}"), remedy)
    }

    pub(crate) fn flag(&self) -> Result<bool, Problem> {
        match self.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.wrong_type("true or false", "write `true` or `false`, without quotes")),
        }
    }

    /// A finite number.
    pub(crate) fn number(&self) -> Result<f64, Problem> {
        let remedy = match &self.value {
            Value::Integer(integer) => return Ok(*integer as f64),
            Value::Float(float) if float.is_finite() => return Ok(float + 0.0),
            Value::Float(_) => {
                return Err(self.problem("is not a finite number", "write one, such as 0.5"));
            }
            Value::Text(text) if text.trim().parse::<f64>().is_ok() => "remove the quotes",
            Value::Text(text) if text.contains(',') => {
                "write a decimal point for a decimal comma, and no quotes"
            }
            Value::Text(text) if text.ends_with('%') => "write a share: 0.8 for 80%",
            Value::List(_) | Value::Table(_) if self.key.starts_with("network.") => {
                "to try several values, move the key to [sweep]"
            }
            _ => "write a number, such as 0.5",
        };
        Err(self.wrong_type("a number", remedy))
    }

    /// A whole number that is not negative, written as `50`, `50.0` or `5e1`.
    pub(crate) fn count(&self) -> Result<u64, Problem> {
        if let Value::Integer(integer) = self.value
            && let Ok(count) = u64::try_from(integer)
        {
            return Ok(count);
        }
        let number = self.number()?;
        if number >= u64::MAX as f64 {
            Err(self.problem("is past the limit of 1.8e19 for a count", "write a smaller number"))
        } else if number < 0.0 || number.fract() != 0.0 {
            let complaint =
                format!("must be a whole number, 0 or more, but it is {}", shortest(number));
            Err(self.problem(complaint, "write a count, such as 50"))
        } else {
            Ok(number as u64)
        }
    }

    pub(crate) fn text(&self) -> Result<&str, Problem> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.wrong_type("text", "write it in straight double quotes")),
        }
    }

    /// One of some words, in any letter case and with `-` or `_` alike.
    pub(crate) fn word<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T, Problem> {
        let text = self.text()?;
        let word = folded(text);
        let choice = choices.iter().find(|(name, _)| folded(name) == word);
        choice.map(|(_, value)| value.clone()).ok_or_else(|| {
            self.problem(
                format!("cannot be `{text}`"),
                suggestion(text, choices.iter().map(|choice| choice.0)),
            )
        })
    }

    /// The name of a results column.
    pub(crate) fn column(&self) -> Result<Column, Problem> {
        column(self.text()?, &self.span)
    }

    /// The items of a list. Any other value is a list of itself.
    pub(crate) fn items(&self) -> &[Node] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// Reads each of [`Self::items`], of which there must be at least one.
    pub(crate) fn each<'a, T>(
        &'a self,
        reader: impl FnMut(&'a Node) -> Result<T, Problem>,
    ) -> Result<Vec<T>, Problem> {
        if self.items().is_empty() {
            return Err(self.problem("is empty", "give it at least one value, or remove it"));
        }
        self.items().iter().map(reader).collect()
    }

    pub(crate) fn table(&self) -> Result<&[Entry], Problem> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.wrong_type(
                "a table",
                "write `{ key = value }`, or a [section] with keys below it",
            )),
        }
    }
}

/// The column with this name.
pub(crate) fn column(name: &str, span: &Span) -> Result<Column, Problem> {
    Column::parse(name).ok_or_else(|| {
        let known = Column::all().map(|column| column.to_string()).chain(["delay_q50".to_owned()]);
        Problem::new(span, format!("unknown column `{name}`"), suggestion(name, known))
    })
}
