//! The units that a table, a figure or a macro shows its numbers in.

use relaylab_experiment::outputs::TimeUnit;
use relaylab_experiment::{Cell, Column, Placed, Problem, Results, Row};
use relaylab_model::Estimate;
use relaylab_model::decimal::rounded;

use crate::numeral::shifted;

/// How numbers of the results become those that a reader sees.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Units {
    /// The unit to show times in. It is `None` unless they are known to be seconds.
    time: Option<TimeUnit>,
    /// Whether shares are percentages.
    percent: bool,
    /// Whether the value of some policy is a time, as that of a fixed timer is.
    has_timed_values: bool,
    /// Whether the value of some policy is a plain number, as a copy limit is.
    has_plain_values: bool,
}

/// Refuses a `time_unit` where nothing says what the times are now.
pub(crate) fn require_seconds(
    asked: Option<&Placed<TimeUnit>>,
    results: &Results,
) -> Result<(), Problem> {
    let Some(asked) = asked.filter(|_| !results.in_seconds()) else { return Ok(()) };
    let remedy = match results.rows().next().and_then(|row| row.scenario().replay()) {
        Some(_) => "say what 1 is in the file with `time_unit` in [trace]",
        None => "if they are, write one of them with its unit, as in `copy_cost = \"1s\"`",
    };
    let cause =
        "`time_unit` converts from seconds, but this spec's times are not known to be seconds";
    Err(Problem::new(&asked.span, cause, remedy))
}

impl Units {
    /// The units of a table, a figure or a macro that shows these rows.
    pub(crate) fn new(
        results: &Results,
        rows: &[Row],
        asked: Option<&Placed<TimeUnit>>,
        percent: bool,
    ) -> Self {
        let time = results.in_seconds().then(|| asked.map_or(TimeUnit::SECOND, |unit| unit.value));
        let has_power = |power| {
            let mut valued = rows.iter().filter(|row| row.policy().value().is_some());
            valued.any(|row| row.time_power(Column::PolicyValue) == power)
        };
        Self { time, percent, has_timed_values: has_power(1), has_plain_values: has_power(0) }
    }

    /// Converts a number from seconds. `power` is 1 for a time, −1 for a rate, and else 0.
    pub(crate) fn in_time_unit(&self, value: f64, power: i32) -> f64 {
        match (self.time.filter(|&unit| unit != TimeUnit::SECOND), power) {
            // A time that was typed in this unit comes back as it was typed.
            (Some(unit), 1) => rounded(value / unit.seconds, 15),
            (Some(unit), -1) => rounded(value * unit.seconds, 15),
            _ => value,
        }
    }

    /// A number of a row's column, in the unit that the reader sees.
    pub(crate) fn shown(&self, row: Row, column: Column, value: f64) -> f64 {
        if self.is_percent(column) {
            shifted(value, 2)
        } else {
            self.in_time_unit(value, row.time_power(column))
        }
    }

    /// An estimate and its standard error, in the unit that the reader sees.
    pub(crate) fn estimate(&self, row: Row, column: Column, estimate: Estimate) -> Estimate {
        let shown = |value| self.shown(row, column, value);
        Estimate { value: shown(estimate.value), error: estimate.error.map(shown) }
    }

    /// A row's place in a column, if that is a number.
    pub(crate) fn place(&self, row: Row, column: Column) -> Option<f64> {
        let place: Cell = row.place(column);
        Some(self.shown(row, column, place.number()?))
    }

    fn is_percent(&self, column: Column) -> bool {
        self.percent && column.is_share()
    }

    /// What follows a number with this power of time, such as ` h` or `/s`.
    pub(crate) fn after_number(&self, power: i32) -> String {
        match (self.time, power) {
            (Some(unit), 1) => format!(" {}", unit.name),
            (Some(unit), -1) => format!("/{}", unit.name),
            _ => String::new(),
        }
    }

    /// What follows a label with this power of time, such as ` (h)` or ` (1/s)`.
    pub(crate) fn after_label(&self, power: i32) -> String {
        match (self.time, power) {
            (Some(unit), 1) => format!(" ({})", unit.name),
            (Some(unit), -1) => format!(" (1/{})", unit.name),
            _ => String::new(),
        }
    }

    /// What follows a column's header.
    pub(crate) fn after_header(&self, column: Column) -> String {
        match (column, [self.has_timed_values, self.has_plain_values], self.time) {
            _ if self.is_percent(column) => " (%)".to_owned(),
            (Column::PolicyValue, [true, true], Some(unit)) => format!(" (times in {})", unit.name),
            (Column::PolicyValue, [true, false], _) => self.after_label(1),
            _ => self.after_label(column.time_power()),
        }
    }
}
