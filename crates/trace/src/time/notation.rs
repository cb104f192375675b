//! The conventions by which one file writes its times.

use super::date::{self, DateOrder, parse_packed_clock};
use super::kind::Kind;
use super::number::{self, Mark, number};
use super::zone;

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

/// Whether a word goes on with the date before it, in a file whose cells are set apart by spaces.
#[inline]
pub(crate) fn continues_date(before: &[u8], word: &[u8]) -> bool {
    let kind = |cell| Notation::any(cell).map(|(_, kind)| kind);
    let has_clock = || before.contains(&b':') && kind(before).is_some();
    match word {
        [_, b':', ..] | [_, _, b':', ..] => kind(before) == Some(Kind::Day),
        b"AM" | b"PM" | b"am" | b"pm" | b"UTC" | [b'+', _, _, _, _, ..] => has_clock(),
        _ => zone::is_offset(word) && has_clock(),
    }
}
