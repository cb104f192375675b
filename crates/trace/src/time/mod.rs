//! Times as files write them: numbers, dates, and times of day.

mod date;
mod number;
mod unit;
pub(crate) mod zone;

pub(crate) use date::{DAY, continues_date, depends_on_order, has_short_year, parse_packed_clock};
pub(crate) use number::{EXACT_DIGITS, POWERS, is_grouped, number};
pub use unit::{TimeUnit, TimeUnitError};

/// The decimal mark. The other of the two may group digits in threes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// How to read a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::enum_variant_names, reason = "they are the words of a format")]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
    /// Only a year of two digits needs to be told to be first.
    YearFirst,
}

/// The form of a time. All but a number are in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    /// A date with a time of day.
    Moment,
    /// A date alone.
    Day,
    /// Hours, minutes and perhaps seconds.
    Clock,
}

impl Kind {
    /// A spreadsheet writes midnight as the date alone, so the two may stand in one column.
    pub(crate) fn general(self) -> Self {
        if self == Self::Day { Self::Moment } else { self }
    }
}

/// What a run of digits is, in a column of times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Digits {
    Number,
    /// As in 20210324095840.
    Date,
    /// As in 095840.
    Clock,
}

/// The conventions of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Notation {
    pub(crate) mark: Mark,
    pub(crate) order: DateOrder,
    pub(crate) digits: Digits,
}

impl Notation {
    pub(crate) const USUAL: Self =
        Self { mark: Mark::Point, order: DateOrder::DayFirst, digits: Digits::Number };

    #[inline(always)]
    pub(crate) fn parse(self, cell: &[u8]) -> Option<(f64, Kind)> {
        match self.digits {
            Digits::Date => parse_packed(cell),
            Digits::Clock => parse_packed_clock(cell),
            Digits::Number => match number::plain(cell, self.mark) {
                Some(value) => Some((value, Kind::Number)),
                None => date::parse(cell, self.order).or_else(|| {
                    // The ONE simulator's Dtnsim2 report puts an @ before each time.
                    let cell = cell.strip_prefix(b"@").unwrap_or(cell);
                    number(cell, self.mark).map(|value| (value, Kind::Number))
                }),
            },
        }
    }

    /// Reads a cell in whichever notation fits, for use before the file's own is known.
    pub(crate) fn any(cell: &[u8]) -> Option<(f64, Kind)> {
        if !cell.iter().any(u8::is_ascii_digit) {
            return None;
        }
        let second = Self { mark: Mark::Comma, order: DateOrder::MonthFirst, ..Self::USUAL };
        let third = || date::parse(cell, DateOrder::YearFirst);
        Self::USUAL.parse(cell).or_else(|| second.parse(cell)).or_else(third)
    }
}

/// A date with no marks, such as 20210324095840. A spreadsheet takes it for a number, and may write
/// it as one.
pub(crate) fn parse_packed(cell: &[u8]) -> Option<(f64, Kind)> {
    let as_number = || {
        let value = [Mark::Point, Mark::Comma].into_iter().find_map(|mark| number(cell, mark))?;
        (value.fract() == 0.0).then(|| date::parse_packed(value.to_string().as_bytes()))?
    };
    let may_be_respelt = cell.len() >= 8 && !cell.iter().all(u8::is_ascii_digit);
    date::parse_packed(cell).or_else(|| may_be_respelt.then(as_number)?)
}
