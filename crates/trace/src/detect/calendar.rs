//! The columns beside the time that bear on it: a date, the number of a day, and a zone.
//!
//! Such a column is read, or the file is refused. It is ignored only where the time is complete
//! without it.

use chrono::{Month, Weekday};

use super::column::Column;
use super::names::{Heading, Name};
use super::notation::is_packed_clock;
use super::table::Table;
use crate::columns::{Columns, Role};
use crate::fault::Fault;
use crate::time::{DAY, Kind, zone};

/// Times from here on count from 1970, so they need no date.
pub(crate) const UNIX_TIMES: f64 = 1e8;

/// A reading, with the columns that bear on its times.
pub(super) struct Completed {
    pub(super) columns: Columns,
    /// The column that seems to hold the day, if the user must confirm that.
    pub(super) guessed_day: Option<usize>,
}

struct Calendar<'a> {
    table: &'a Table<'a>,
    headings: &'a [Heading],
    columns: &'a Columns,
    time: &'a Column<'a>,
}

/// Adds to a reading the columns of dates, days and zones that its times need.
pub(super) fn complete(
    columns: &Columns,
    table: &Table,
    headings: &[Heading],
) -> Result<Completed, Fault> {
    let unchanged = || Completed { columns: columns.clone(), guessed_day: None };
    let Some(time) = table.columns.get(columns.time()) else { return Ok(unchanged()) };
    let calendar = Calendar { table, headings, columns, time };
    let with_days = match time.kind {
        _ if columns.find(Role::Date).is_some() => None,
        Some(Kind::Clock) if time.range[1] <= DAY => calendar.days_of_clock()?,
        Some(Kind::Number) if time.range[1] < UNIX_TIMES => calendar.days_of_number()?,
        Some(Kind::Day) => calendar.time_of_date(),
        _ => None,
    };
    let mut completed = with_days.unwrap_or_else(unchanged);
    if matches!(time.kind, Some(Kind::Moment | Kind::Clock)) && columns.find(Role::Zone).is_none() {
        completed.columns = completed.columns.with(calendar.zones());
    }
    Ok(completed)
}

/// Refuses a date such as `Mar 30` or `2021 03 30` that was cut into cells, where no header says so.
/// Its parts would be taken for nodes.
pub(super) fn refuse_cut_date(table: &Table) -> Result<(), Fault> {
    let is_within = |column: &Column, least: f64, most: f64| {
        column.kind == Some(Kind::Number) && column.range[0] >= least && column.range[1] <= most
    };
    let has = |kind| table.columns.iter().any(|column| column.kind == Some(kind));
    let start = match &table.columns[..] {
        [year, month, day, _, _, ..]
            if is_within(year, 1990.0, 2099.0)
                && year.span() <= 1.0
                && is_within(month, 1.0, 12.0)
                && is_within(day, 1.0, 31.0)
                && (has(Kind::Clock) || table.columns.len() >= 7) =>
        {
            Some(0)
        }
        columns if has(Kind::Clock) && !has(Kind::Day) => columns.iter().position(names::<Month>),
        _ => None,
    };
    refuse(start)
}

/// Whether a column holds the names of months, or of weekdays.
fn names<T: std::str::FromStr>(column: &Column) -> bool {
    column.mostly(|cell| str::from_utf8(cell).is_ok_and(|name| name.parse::<T>().is_ok()))
}

fn refuse(part: Option<usize>) -> Result<(), Fault> {
    part.map_or(Ok(()), |place| Err(Fault::PartOfTime { column: place + 1 }))
}

impl Calendar<'_> {
    fn column(&self, place: usize) -> &Column<'_> {
        &self.table.columns[place]
    }

    fn unused(&self) -> impl Iterator<Item = usize> {
        self.table.filled().filter(|&place| !self.columns.uses(place))
    }

    fn varying(&self) -> impl Iterator<Item = usize> {
        self.unused().filter(|&place| !self.column(place).is_constant())
    }

    fn period(&self, place: usize) -> Option<f64> {
        self.headings.get(place)?.period()
    }

    fn dates(&self) -> Vec<usize> {
        self.unused().filter(|&place| self.column(place).kind == Some(Kind::Day)).collect()
    }

    fn named_days(&self) -> Vec<usize> {
        self.varying().filter(|&place| self.period(place) == Some(DAY)).collect()
    }

    fn is_before_time(&self, place: usize) -> bool {
        place + 1 == self.columns.time()
    }

    /// The first one or two of these columns, for the start and for the end.
    fn for_both_ends(&self, places: &[usize], role: Role) -> Vec<(usize, Role)> {
        let ends = 1 + usize::from(self.columns.find(Role::End).is_some());
        places.iter().take(ends).map(|&place| (place, role)).collect()
    }

    fn with_days(&self, mut places: Vec<usize>, is_guess: bool) -> Option<Completed> {
        let first = *places.first()?;
        // Another date is the end's only if it keeps near the first.
        let lead = |place| self.column(first).median_lead(self.column(place));
        places.retain(|&place| place == first || lead(place).abs() <= 7.0 * DAY);
        let columns = self.columns.with(self.for_both_ends(&places, Role::Date));
        Some(Completed { columns, guessed_day: is_guess.then_some(first) })
    }

    /// Refuses a column of days that starts again each week, month or year. Days that count on from
    /// the start of the trace are fine, even beside such a column.
    fn refuse_cycles(&self, days: Option<usize>) -> Result<(), Fault> {
        let numbers = days.map(|place| self.column(place)).filter(|days| days.kind.is_some());
        let passes_a_month = numbers.is_some_and(|days| {
            days.range[0] <= 2.0
                && (28.0..=31.0).contains(&days.range[1])
                && !days.values.iter().any(|day| (10.0..20.0).contains(day))
        });
        let is_count = numbers.is_some_and(|days| days.span() < 27.0 || days.range[1] > 31.0);
        let is_cycle = |&place: &usize| {
            self.period(place).is_some_and(|period| period > DAY)
                || names::<Weekday>(self.column(place))
        };
        let cycle = self.varying().find(is_cycle).filter(|_| !is_count);
        refuse(cycle.or(days.filter(|_| passes_a_month)))
    }

    /// Whether a column with no known name may be the number of the day.
    fn may_count_days(&self, place: usize) -> bool {
        let column = self.column(place);
        column.kind == Some(Kind::Number)
            && !column.has_fractions()
            && column.range[0] >= 0.0
            && column.span() <= 366.0
            && !self.table.is_counter(place)
            && self.starts_anew(column)
    }

    /// Finds the column of days for times that are clocks, such as 09:58.
    fn days_of_clock(&self) -> Result<Option<Completed>, Fault> {
        if let Some(completed) = self.with_days(self.dates(), false) {
            return Ok(Some(completed));
        }
        let mut days = self.named_days();
        self.refuse_cycles(days.first().copied())?;
        // A date such as 30/03 is taken as one, so that it is reported when the rows are read.
        let is_like_date = |cell: &[u8]| {
            cell.iter().any(|byte| b"/-. ".contains(byte)) && cell.iter().any(u8::is_ascii_digit)
        };
        days.extend(self.varying().filter(|&place| {
            let column = self.column(place);
            self.is_before_time(place) && column.kind.is_none() && column.mostly(is_like_date)
        }));
        let is_guess = days.is_empty();
        days.extend(self.varying().find(|&place| {
            is_guess
                && (self.is_before_time(place) || self.column(place).values.is_sorted())
                && self.may_count_days(place)
        }));
        Ok(self.with_days(days, is_guess))
    }

    /// Finds the column of days for times that are numbers, if they count from each midnight.
    fn days_of_number(&self) -> Result<Option<Completed>, Fault> {
        let heading = self.headings.get(self.columns.time());
        let unit = heading.and_then(|heading| heading.unit);
        let latest = self.time.range[1] * unit.map_or(1.0, |unit| unit.seconds());
        // A column bears on the time if the time stays within its period and starts anew with it.
        let part_of_time = |is_wanted: fn(f64) -> bool| {
            self.varying().find(|&place| {
                self.period(place)
                    .is_some_and(|period| is_wanted(period) && latest <= period.min(DAY))
                    && self.starts_anew(self.column(place))
            })
        };
        refuse(part_of_time(|period| period < DAY))?;

        let is_clock = is_packed_clock(self.time, true);
        let is_part_of_day =
            is_clock || heading.is_some_and(|heading| heading.period().is_some()) && latest <= DAY;
        let is_needed = |&place: &usize| {
            let days = self.column(place);
            !days.is_constant()
                && (is_part_of_day
                    || self.starts_anew(days) && (latest <= DAY || self.is_jumbled_by(days)))
        };
        let is_guess = unit.is_none() && !is_clock;
        if self.dates().first().is_some_and(is_needed) {
            return Ok(self.with_days(self.dates(), is_guess));
        }
        if let Some(first) = self.named_days().first().copied().filter(is_needed) {
            self.refuse_cycles(Some(first))?;
            return Ok(self.with_days(self.named_days(), is_guess));
        }
        refuse(part_of_time(|period| period > DAY))?;
        let is_day = |&place: &usize| {
            place == 0
                && self.is_before_time(place)
                && latest <= DAY
                && self.column(place).values.is_sorted()
                && self.may_count_days(place)
        };
        Ok(self.with_days(self.varying().filter(is_day).collect(), true))
    }

    /// A date may be followed by the time of day as a number.
    fn time_of_date(&self) -> Option<Completed> {
        /// The latest time of a day is beyond a weight or a count, and at most 235959.
        const LATEST: std::ops::Range<f64> = 2400.0..240_000.0;
        let (date, next) = (self.columns.find(Role::Time)?, self.columns.time() + 1);
        let time = self.table.columns.get(next).filter(|_| !self.columns.uses(next))?;
        let is_time = time.kind == Some(Kind::Number)
            && LATEST.contains(&time.range[1])
            && self.headings.is_empty();
        is_time.then(|| Completed {
            columns: self.columns.with([(date, Role::Date), (next, Role::Time)]),
            guessed_day: (!is_packed_clock(time, true)).then_some(date),
        })
    }

    /// The values of another column, in order of time.
    fn by_time(&self, other: &Column) -> Vec<f64> {
        let rows = self.time.values.iter().zip(&other.values).map(|(&time, &value)| [time, value]);
        let mut rows: Vec<[f64; 2]> = rows.filter(|[x, y]| !(x + y).is_nan()).collect();
        rows.sort_unstable_by(|x, y| x[0].total_cmp(&y[0]).then(x[1].total_cmp(&y[1])));
        rows.into_iter().map(|[_, value]| value).collect()
    }

    /// Whether the time starts again on a new day, so that some later day has an earlier time. Days
    /// that are words have no order, so for them it is assumed.
    fn starts_anew(&self, days: &Column) -> bool {
        days.kind.is_none() || !self.by_time(days).is_sorted()
    }

    /// Whether the days are all mixed up in order of time. A day of the month that merely follows
    /// from the time goes back only once a month.
    fn is_jumbled_by(&self, days: &Column) -> bool {
        let days = self.by_time(days);
        let back = days.array_windows().filter(|[x, y]| y < x).count();
        5 * back > days.len() && back > 2
    }

    fn zones(&self) -> Vec<(usize, Role)> {
        let heading = |place: usize| self.headings.get(place);
        let is_universal = heading(self.columns.time()).is_some_and(|it| it.has("utc gmt"));
        if is_universal || self.time.mostly(zone::is_stated) {
            return Vec::new();
        }
        let is_zone = |&place: &usize| {
            heading(place).is_some_and(|heading| heading.name == Name::Zone)
                || self.column(place).mostly(|cell| zone::is_offset(cell) || zone::is_name(cell))
        };
        self.for_both_ends(&self.unused().filter(is_zone).collect::<Vec<_>>(), Role::Zone)
    }
}
