//! Times as files write them: numbers, dates, and times of day.

mod date;
mod number;

pub(crate) use date::{DAY, continues_date, day_and_month};
pub(crate) use number::{EXACT_DIGITS, POWERS, is_grouped, number};

/// The decimal mark. The other of the two may group digits in threes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// How to read a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// The conventions of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Notation {
    pub(crate) mark: Mark,
    pub(crate) order: DateOrder,
}

impl Notation {
    #[inline(always)]
    pub(crate) fn parse(self, cell: &[u8]) -> Option<(f64, Kind)> {
        match number::plain(cell, self.mark) {
            Some(value) => Some((value, Kind::Number)),
            None => date::parse(cell, self.order)
                .or_else(|| number(cell, self.mark).map(|value| (value, Kind::Number))),
        }
    }

    /// Reads a cell in whichever notation fits, for use before the file's own is known.
    pub(crate) fn any(cell: &[u8]) -> Option<(f64, Kind)> {
        let first = Self { mark: Mark::Point, order: DateOrder::DayFirst };
        let second = Self { mark: Mark::Comma, order: DateOrder::MonthFirst };
        first.parse(cell).or_else(|| second.parse(cell))
    }
}
