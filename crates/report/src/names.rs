//! What a reader sees for a column, a row's place and a result: words and symbols, not keys.

use relaylab_experiment::outputs::{Notation, Precision, Vocabulary};
use relaylab_experiment::results::{Caveats, REACHED};
use relaylab_experiment::{Cell, Column, Measure, Row};

use crate::numeral::{self, Numeral, Signs};
use crate::text::Text;

/// A gap is the difference of two costs, each good to a few units in its last place. Relative to
/// the cost, its digits below this power of ten differ between processors.
const GAP_RESOLUTION: i32 = -13;

/// Our names, overridden by a spec's `labels`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Names<'a> {
    pub(crate) vocabulary: Option<&'a Vocabulary>,
    pub(crate) percent: bool,
}

impl<'a> Names<'a> {
    pub(crate) fn new(vocabulary: &'a Vocabulary, percent: bool) -> Self {
        Self { vocabulary: Some(vocabulary), percent }
    }

    fn label(&self, name: &str) -> Option<Text> {
        let label = self.vocabulary?.labels.iter().find(|label| label.0 == name)?;
        Some((&label.2).into())
    }

    /// A column's header.
    pub(crate) fn column(&self, column: Column) -> Text {
        self.label(&column.to_string()).unwrap_or_else(|| {
            Text::with_math(&column.label()).then(if self.percent && column.is_share() {
                " (%)"
            } else {
                ""
            })
        })
    }

    /// A column's name within a sentence.
    fn noun(&self, column: Column) -> Text {
        self.label(&column.to_string()).unwrap_or_else(|| match column {
            Column::Key(key) => key.traits().label.to_lowercase().into(),
            Column::Measure(measure) if !measure.label().starts_with('$') => {
                Text::with_math(&measure.label().to_lowercase())
            }
            Column::Measure(_) | Column::Parameter(_) => self.column(column),
            _ => self.column(column).plain().to_lowercase().into(),
        })
    }

    /// A caption such as "Delay and cost by nodes and policy."
    pub(crate) fn caption(&self, values: &[Column], places: &[Column]) -> Text {
        let list = |mut names: Vec<Text>| {
            let last = names.pop().unwrap_or_default();
            Text::join([Text::join(names, ", "), last], " and ")
        };
        let values = values.iter().enumerate().map(|(at, &value)| match at {
            0 => Self { percent: false, ..*self }.column(value),
            _ => self.noun(value),
        });
        let places = shown(places).into_iter().map(|column| self.noun(column));
        Text::join([list(values.collect()), list(places.collect())], " by ").then(".")
    }
}

/// The columns that get a label of their own: a policy's value is written after its name.
pub(crate) fn shown(columns: &[Column]) -> Vec<Column> {
    let merged = |column| column == Column::PolicyValue && columns.contains(&Column::Policy);
    columns.iter().copied().filter(|&column| !merged(column)).collect()
}

/// Labels for the places of some rows, with digits enough to tell those rows apart.
pub(crate) struct Places<'a> {
    names: Names<'a>,
    digits: Vec<(Column, usize)>,
}

impl<'a> Places<'a> {
    pub(crate) fn new(names: Names<'a>, columns: &[Column], rows: &[Row]) -> Self {
        let digits = columns.iter().map(|&column| {
            let values = rows.iter().filter_map(|row| row.place(column).number());
            (column, numeral::telling_digits(values))
        });
        Self { names, digits: digits.collect() }
    }

    /// A row's value in a column, if it is a number.
    pub(crate) fn numeral(&self, row: Row, column: Column) -> Option<Numeral> {
        let digits = self.digits.iter().find(|entry| entry.0 == column)?.1;
        match row.place(column) {
            Cell::Count(count) => Some(Numeral::count(count)),
            Cell::Number(number) => Some(Numeral::parameter(number, digits)),
            Cell::Empty | Cell::Text(_) => None,
        }
    }

    /// A row's value in a column, such as `100` or `copy-limit 13`.
    pub(crate) fn value(&self, row: Row, column: Column) -> Text {
        if let Some(numeral) = self.numeral(row, column) {
            return Text::with_math(&format!("${}$", numeral.write(Signs::Latex)));
        }
        let name = row.place(column).to_string();
        let name = self.names.label(&name).unwrap_or_else(|| name.into());
        if column == Column::Policy
            && self.digits.iter().any(|entry| entry.0 == Column::PolicyValue)
        {
            return Text::join([name, self.value(row, Column::PolicyValue)], " ");
        }
        name
    }

    /// The same where no header says what it is, such as `K = 100`.
    pub(crate) fn statement(&self, row: Row, column: Column) -> Text {
        if matches!(column, Column::Parameter(_)) && row.place(column) != Cell::Empty {
            return self.names.noun(column).then(" = ").then(self.value(row, column));
        }
        let Some(numeral) = self.numeral(row, column) else { return self.value(row, column) };
        let symbol = if let Column::Key(key) = column { key.traits().symbol } else { None };
        match symbol.filter(|_| self.names.label(&column.to_string()).is_none()) {
            Some(symbol) => {
                Text::with_math(&format!("${symbol} = {}$", numeral.write(Signs::Latex)))
            }
            None => self.names.noun(column).then(" ").then(self.value(row, column)),
        }
    }

    /// Every statement about a row, such as `K = 100, timer`.
    pub(crate) fn describe(&self, row: Row) -> Text {
        let columns: Vec<Column> = self.digits.iter().map(|entry| entry.0).collect();
        Text::join(shown(&columns).into_iter().map(|column| self.statement(row, column)), ", ")
    }
}

/// The power of ten below which a gap's digits are noise. Other columns have no such floor.
pub(crate) fn resolution(row: Row, column: Column) -> Option<i32> {
    match column {
        Column::Measure(Measure::CostGap) => Some(GAP_RESOLUTION),
        Column::Measure(Measure::ScaledGap) => {
            let cost = row.value(Measure::Cost)?;
            let nodes = row.scenario().network.nodes() as f64;
            Some(GAP_RESOLUTION + numeral::magnitude(cost * nodes, 2))
        }
        _ => None,
    }
}

/// A row's number in a column, as a table or a macro shows it.
pub(crate) fn result(
    row: Row,
    column: Column,
    notation: &Notation,
    caveats: &Caveats,
) -> Option<Numeral> {
    let mut estimate = row.estimate(column)?;
    let mut precision = notation.precision(column);
    if let Some(power) = resolution(row, column) {
        estimate.value = numeral::resolved(estimate.value, power);
        let known = numeral::magnitude(estimate.value, numeral::TRUSTED_DIGITS) + 1 - power;
        if precision.is_none() && estimate.error.is_none() && known < numeral::DIGITS.into() {
            precision = Some(Precision::Digits(known.max(1) as u8));
        }
    }
    if column == REACHED && row.has_misses() {
        // A set precision might round it to 1.
        precision = None;
    }
    if notation.percent && column.is_share() {
        estimate.value = numeral::shifted(estimate.value, 2);
        estimate.error = estimate.error.map(|error| numeral::shifted(error, 2));
    }
    let mut numeral = match row.get(column) {
        Cell::Count(count) => Numeral::count(count),
        _ if column.is_count() || (precision.is_none() && !column.is_computed()) => {
            Numeral::parameter(
                estimate.value,
                numeral::telling_digits([estimate.value].into_iter()),
            )
        }
        _ => Numeral::result(estimate, precision),
    };
    numeral.bound = caveats.bound(row, column);
    numeral.is_rough = numeral.bound.is_none() && caveats.is_rough(row, column);
    Some(numeral)
}
