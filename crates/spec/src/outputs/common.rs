//! The keys that tables, figures and macros share.

use relaylab_model::results::{Cell, Column, Filter};

use super::wording::Wording;
use crate::fields::{Field, Section, Shape};
use crate::filter;
use crate::problem::{Problem, Span};
use crate::tree::{self, Node};

/// With a prefix and an extension, a name of this many bytes still fits any file system.
pub(super) const LONGEST_NAME: usize = 100;

/// A float holds no more decimal digits than this.
const MOST_DIGITS: u64 = 15;

pub(super) const COLUMNS: Shape = Shape::AnyOf(&[Shape::Column, Shape::List(&Shape::Column)]);
const PER_COLUMN: Shape = Shape::AnyOf(&[Shape::Count, Shape::Map(&Shape::Count)]);

pub(super) const NAME: Field =
    Field("name", Shape::Text, "The files' name: letters, digits, `-`, `_` and `.`.");
pub(super) const CAPTION: Field = Field("caption", Shape::Text, "The caption.");
pub(super) const LABEL: Field = Field("label", Shape::Text, "The LaTeX label, for \\ref.");
pub(super) const MATH: Field =
    Field("math", Shape::Flag, "Whether $...$ in the caption and the labels is mathematics.");
pub(super) const LABELS: Field = Field(
    "labels",
    Shape::Map(&Shape::Text),
    "What to call a column, or a value such as a policy's name.",
);
pub(super) const ORDER: Field = Field(
    "order",
    Shape::Map(&Shape::List(&Shape::AnyOf(&[Shape::Number, Shape::Text]))),
    "For a column, the values that come first, in order.",
);
pub(super) const DIGITS: Field =
    Field("digits", PER_COLUMN, "Significant digits, for every value or by column.");
pub(super) const DECIMALS: Field =
    Field("decimals", PER_COLUMN, "Places after the point, for every value or by column.");
pub(super) const PERCENT: Field = Field(
    "percent",
    Shape::Flag,
    "Whether cost_gap, on_time, delivered and reached are shown as percentages.",
);

/// A column, and where the spec names it.
#[derive(Clone, Debug)]
pub struct Named {
    /// The column.
    pub column: Column,
    /// Its place.
    pub span: Span,
}

impl Named {
    pub(super) fn read(node: &Node) -> Result<Self, Problem> {
        Ok(Self { column: node.column()?, span: node.span.clone() })
    }

    /// The columns under a key that sorts rows into places. Those must be known before the work.
    pub(super) fn read_places(section: &Section, key: &str) -> Result<Vec<Self>, Problem> {
        let place = |node: &Node| match Self::read(node)? {
            Self { column, .. } if column.is_computed() => Err(node.problem(
                format!("cannot hold `{column}`, which is a result"),
                "name what the spec varies, such as a key of [sweep], `policy` or `method`",
            )),
            named => Ok(named),
        };
        section.get(key).map_or(&[][..], Node::items).iter().map(place).collect()
    }

    pub(super) fn refuse_repeats<'a>(all: impl Iterator<Item = &'a Self>) -> Result<(), Problem> {
        let mut seen = Vec::new();
        for Self { column, span } in all {
            if seen.contains(column) {
                return Err(Problem::new(span, format!("`{column}` is named twice"), "remove one"));
            }
            seen.push(*column);
        }
        Ok(())
    }
}

/// A `where`, with its place.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// The conditions.
    pub filter: Filter,
    /// The column of each condition.
    pub columns: Vec<Named>,
}

impl Selection {
    pub(super) fn read(section: &Section) -> Result<Self, Problem> {
        let filter = filter::read(section)?;
        let entries = section.read("where", Node::table)?.unwrap_or_default();
        let columns = filter
            .0
            .iter()
            .zip(entries)
            .map(|((column, _), entry)| Named { column: *column, span: entry.span.clone() });
        Ok(Self { columns: columns.collect(), filter })
    }
}

/// What a table or a figure is called.
#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// A plain file name, without an extension.
    pub name: String,
    /// The name's place.
    pub span: Span,
    /// The caption.
    pub caption: Option<Wording>,
    /// The LaTeX label.
    pub label: Option<String>,
}

impl Heading {
    pub(super) fn read(section: &Section) -> Result<Self, Problem> {
        let name = section.require("name", "\"costs\"")?;
        Ok(Self {
            name: file_name(name)?,
            span: name.span.clone(),
            caption: wording(section, "caption")?,
            label: section.read("label", latex_label)?,
        })
    }
}

pub(super) fn flag(section: &Section, key: &str) -> Result<bool, Problem> {
    Ok(section.read(key, Node::flag)?.unwrap_or(false))
}

pub(super) fn wording(section: &Section, key: &str) -> Result<Option<Wording>, Problem> {
    let math = flag(section, "math")?;
    section.read(key, |node| Wording::read(node, math))
}

/// A name that every file system, `\input` and a link take as it is.
fn file_name(node: &Node) -> Result<String, Problem> {
    let name = node.text()?;
    let plain = name.starts_with(char::is_alphanumeric)
        && name.chars().all(|letter| letter.is_alphanumeric() || "-_.".contains(letter))
        && !name.ends_with('.')
        && !name.contains("..");
    let stem = name.split('.').next().unwrap_or(name).to_lowercase();
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    if name.len() > LONGEST_NAME {
        Err(node.problem(format!("is longer than {LONGEST_NAME} bytes"), "shorten it"))
    } else if !plain {
        Err(node.problem(
            format!("must be a plain file name, but it is {name:?}"),
            "use letters and digits, with `-`, `_` or `.` between them; prose belongs in `caption`",
        ))
    } else if ["con", "prn", "aux", "nul"].contains(&&*stem)
        || port.is_some_and(|digit| matches!(digit.as_bytes(), [b'0'..=b'9']))
    {
        Err(node.problem(format!("is `{name}`, which Windows keeps for a device"), "rename it"))
    } else {
        Ok(name.to_owned())
    }
}

fn latex_label(node: &Node) -> Result<String, Problem> {
    let label = node.text()?;
    let allowed = |letter: char| letter.is_ascii_alphanumeric() || ":-_./".contains(letter);
    if label.is_empty() || !label.chars().all(allowed) {
        return Err(node.problem(
            format!("must be a LaTeX label, but it is {label:?}"),
            "use ASCII letters, digits and `: - _ . /`, as in \"tab:costs\"",
        ));
    }
    Ok(label.to_owned())
}

/// The spec's own words for columns and values, and their order.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    /// A column's name or a value, its place, and what to call it.
    pub labels: Vec<(String, Span, Wording)>,
    /// For a column, the values that come first.
    pub order: Vec<(Named, Vec<Cell>)>,
}

impl Vocabulary {
    /// Only the columns in `places` have an order to set.
    pub(super) fn read(section: &Section, places: &[&Named]) -> Result<Self, Problem> {
        let math = flag(section, "math")?;
        let mut vocabulary = Self::default();
        for entry in section.read("labels", Node::table)?.unwrap_or_default() {
            let label = Wording::read(&entry.value, math)?;
            vocabulary.labels.push((entry.name.clone(), entry.span.clone(), label));
        }
        for entry in section.read("order", Node::table)?.unwrap_or_default() {
            let column = tree::column(&entry.name, &entry.span)?;
            if places.iter().all(|place| place.column != column) {
                return Err(Problem::new(
                    &entry.span,
                    format!("`{column}` has no order to set here"),
                    "name a column of `rows`, `columns` or `series`",
                ));
            }
            let values = entry.value.each(|item| filter::cell(column, item))?;
            vocabulary.order.push((Named { column, span: entry.span.clone() }, values));
        }
        Ok(vocabulary)
    }
}

/// How far a number is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// To this many significant digits.
    Digits(u8),
    /// To this many places after the point.
    Decimals(u8),
}

/// How the numbers of a table or a macro are written.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    /// The precision of one column, or with `None` of all the others.
    precisions: Vec<(Option<Column>, Precision)>,
    /// Whether shares are written as percentages.
    pub percent: bool,
}

impl Notation {
    /// The precision that the spec sets for a column.
    pub fn precision(&self, column: Column) -> Option<Precision> {
        let find = |wanted| self.precisions.iter().find(|entry| entry.0 == wanted);
        find(Some(column)).or(find(None)).map(|entry| entry.1)
    }

    pub(super) fn read(section: &Section, values: &[Named]) -> Result<Self, Problem> {
        let mut notation = Self { precisions: Vec::new(), percent: flag(section, "percent")? };
        let keys =
            [("digits", 1, Precision::Digits as fn(_) -> _), ("decimals", 0, Precision::Decimals)];
        for (key, least, precision) in keys {
            let Some(node) = section.get(key) else { continue };
            let mut set = |column: Option<Column>, node: &Node| {
                let count = node.count()?;
                if !(least..=MOST_DIGITS).contains(&count) {
                    let remedy = format!("write a number from {least} to {MOST_DIGITS}");
                    return Err(node.problem(format!("cannot be {count}"), remedy));
                } else if notation.precisions.iter().any(|entry| entry.0 == column) {
                    return Err(node.problem("contradicts `digits`", "keep one of the two"));
                }
                notation.precisions.push((column, precision(count as u8)));
                Ok(())
            };
            let Ok(entries) = node.table() else {
                set(None, node)?;
                continue;
            };
            for entry in entries {
                let column = tree::column(&entry.name, &entry.span)?;
                if values.iter().all(|value| value.column != column) {
                    let message = format!("`{column}` is not among the values shown");
                    return Err(Problem::new(&entry.span, message, "show it, or remove it here"));
                }
                set(Some(column), &entry.value)?;
            }
        }
        Ok(notation)
    }
}
