//! What a reader sees for a column, a row's place and a result: words and symbols, not keys.

use relaylab_model::decimal::brief;
use relaylab_model::results::{Bounds, Cell, Column, Key, Measure, REACHED, Row};
use relaylab_spec::outputs::{Notation, Precision, Vocabulary};

use crate::numeral::{self, Numeral, Signs};
use crate::rows::place;
use crate::text::Text;

/// A gap is the difference of two costs, each good to a few units in its last place. Relative to
/// the cost, its digits below this power of ten differ between processors.
const GAP_RESOLUTION: i32 = -13;

/// A key's name, and its symbol in the paper.
fn key_name(key: Key) -> (&'static str, Option<&'static str>) {
    match key {
        Key::Nodes => ("Nodes", Some("K")),
        Key::Destinations => ("Destinations", Some("M")),
        Key::Relays => ("Relays", Some("N")),
        Key::Sources => ("Sources", Some("N_0")),
        Key::Target => ("Target", Some(r"\alpha")),
        Key::MeetingRate => ("Meeting rate", Some(r"\lambda")),
        Key::CopyCost => ("Copy cost", Some(r"\gamma")),
        Key::Relaying => ("Relaying", None),
        Key::DestinationShare => ("Destination share", Some("X")),
        Key::SourceShare => ("Source share", Some("Y_0")),
        Key::ScaledMeetingRate => ("Scaled meeting rate", Some(r"\Lambda")),
        Key::ScaledCopyCost => ("Scaled copy cost", Some(r"\Gamma")),
        Key::Deadline => ("Deadline", None),
        Key::CopyBudget => ("Copy budget", None),
        Key::AssumedMeetingRate => ("Assumed rate", None),
        Key::RateSpread => ("Rate spread", None),
        Key::ProbeM => ("Destinations served", Some("m")),
        Key::ProbeN => ("Relays holding", Some("n")),
        Key::Trace => ("Trace", None),
        Key::Mobility => ("Mobility", None),
        Key::RadioRange => ("Radio range", Some("r")),
        Key::Horizon => ("Horizon", None),
    }
}

fn measure_name(measure: Measure) -> String {
    let name = match measure {
        Measure::Delay => "Delay",
        Measure::DelaySd => "S.d. of delay",
        Measure::RelayCopies => "Relay copies",
        Measure::Cost => "Cost",
        Measure::StopTime => "Stop time",
        Measure::CostGap => "Cost gap",
        Measure::ScaledGap => r"$K \times$ excess cost",
        Measure::OnTime => "On time",
        Measure::Delivered => "Delivered",
        Measure::Reached => "Reached",
        Measure::Quantile(0.5) => "Median delay",
        Measure::Quantile(level) => return format!("{}% delay", brief(level * 100.0, 12)),
        Measure::Phi => r"$\Phi(m, n)$",
        Measure::LastCopyAt => "Last copy at $n$",
        Measure::PrintedLimit => "Printed limit",
        Measure::LeftOut => "Probability left out",
        Measure::HeavyTail => "Heavy tail",
    };
    name.to_owned()
}

/// Whether `percent` applies to a column.
pub(crate) fn is_share(column: Column) -> bool {
    use Measure::{CostGap, Delivered, OnTime, Reached};
    let (Column::Measure(measure) | Column::Error(measure)) = column else { return false };
    matches!(measure, CostGap | OnTime | Delivered | Reached)
}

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
            let name = match column {
                Column::Key(key) => match key_name(key) {
                    (name, Some(symbol)) => format!("{name} ${symbol}$"),
                    (name, None) => name.to_owned(),
                },
                Column::Policy => "Policy".to_owned(),
                Column::PolicyValue => "Policy value".to_owned(),
                Column::Method => "Method".to_owned(),
                Column::Replicates => "Replicates".to_owned(),
                Column::Measure(measure) => measure_name(measure),
                Column::Error(measure) => format!("{}, s.e.", measure_name(measure)),
            };
            Text::with_math(&name).then(if self.percent && is_share(column) { " (%)" } else { "" })
        })
    }

    /// A column's name within a sentence.
    fn noun(&self, column: Column) -> Text {
        self.label(&column.to_string()).unwrap_or_else(|| match column {
            Column::Key(key) => key_name(key).0.to_lowercase().into(),
            Column::Measure(measure) if !measure_name(measure).starts_with('$') => {
                Text::with_math(&measure_name(measure).to_lowercase())
            }
            Column::Measure(_) => self.column(column),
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
    pub(crate) fn new(names: Names<'a>, columns: &[Column], rows: &[&Row]) -> Self {
        let digits = columns.iter().map(|&column| {
            let values = rows.iter().filter_map(|row| place(row, column).number());
            (column, numeral::telling_digits(values))
        });
        Self { names, digits: digits.collect() }
    }

    /// A row's value in a column, if it is a number.
    pub(crate) fn numeral(&self, row: &Row, column: Column) -> Option<Numeral> {
        let digits = self.digits.iter().find(|entry| entry.0 == column)?.1;
        match place(row, column) {
            Cell::Count(count) => Some(Numeral::count(count)),
            Cell::Number(number) => Some(Numeral::parameter(number, digits)),
            Cell::Empty | Cell::Text(_) => None,
        }
    }

    /// A row's value in a column, such as `100` or `copy-limit 13`.
    pub(crate) fn value(&self, row: &Row, column: Column) -> Text {
        if let Some(numeral) = self.numeral(row, column) {
            return Text::with_math(&format!("${}$", numeral.write(Signs::Latex)));
        }
        let name = place(row, column).to_string();
        let name = self.names.label(&name).unwrap_or_else(|| name.into());
        if column == Column::Policy
            && self.digits.iter().any(|entry| entry.0 == Column::PolicyValue)
        {
            return Text::join([name, self.value(row, Column::PolicyValue)], " ");
        }
        name
    }

    /// The same where no header says what it is, such as `K = 100`.
    pub(crate) fn statement(&self, row: &Row, column: Column) -> Text {
        let Some(numeral) = self.numeral(row, column) else { return self.value(row, column) };
        let symbol = if let Column::Key(key) = column { key_name(key).1 } else { None };
        match symbol.filter(|_| self.names.label(&column.to_string()).is_none()) {
            Some(symbol) => {
                Text::with_math(&format!("${symbol} = {}$", numeral.write(Signs::Latex)))
            }
            None => self.names.noun(column).then(" ").then(self.value(row, column)),
        }
    }

    /// Every statement about a row, such as `K = 100, timer`.
    pub(crate) fn describe(&self, row: &Row) -> Text {
        let columns: Vec<Column> = self.digits.iter().map(|entry| entry.0).collect();
        Text::join(shown(&columns).into_iter().map(|column| self.statement(row, column)), ", ")
    }
}

/// The power of ten below which a gap's digits are noise. Other columns have no such floor.
pub(crate) fn resolution(row: &Row, column: Column) -> Option<i32> {
    match column {
        Column::Measure(Measure::CostGap) => Some(GAP_RESOLUTION),
        Column::Measure(Measure::ScaledGap) => {
            let cost = row.get(Column::Measure(Measure::Cost)).number()?;
            let nodes = row.request.scenario.network.nodes() as f64;
            Some(GAP_RESOLUTION + numeral::magnitude(cost * nodes, 2))
        }
        _ => None,
    }
}

/// A row's number in a column, as a table or a macro shows it.
pub(crate) fn result(
    row: &Row,
    column: Column,
    notation: &Notation,
    bounds: &Bounds,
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
    if column == REACHED && row.is_cut_off() {
        // A set precision might round it to 1.
        precision = None;
    }
    if notation.percent && is_share(column) {
        estimate.value = numeral::shifted(estimate.value, 2);
        estimate.error = estimate.error.map(|error| numeral::shifted(error, 2));
    }
    let mut numeral = match row.get(column) {
        &Cell::Count(count) => Numeral::count(count),
        _ if column.is_count() || (precision.is_none() && !column.is_computed()) => {
            Numeral::parameter(
                estimate.value,
                numeral::telling_digits([estimate.value].into_iter()),
            )
        }
        _ => Numeral::result(estimate, precision),
    };
    numeral.bound = bounds.of(row, column);
    numeral.is_rough = numeral.bound.is_none() && bounds.is_rough(row, column);
    Some(numeral)
}
