//! Dates and times of day, as seconds. A date counts from 1970, and one with no zone is taken as
//! UTC.

use super::{DateOrder, Kind};

/// The seconds in a day.
pub(crate) const DAY: f64 = 86_400.0;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Seconds since 1970 fit a float to this many decimals.
const DECIMALS: usize = 6;
const TICKS: i64 = 10i64.pow(DECIMALS as u32);

/// What is left of a cell.
#[derive(Clone, Copy)]
struct Scanner<'a>(&'a [u8]);

/// A day or a month, before it is known which.
#[derive(Clone, Copy)]
enum Part {
    Number(i64),
    Month(i64),
}

impl<'a> Scanner<'a> {
    fn run(&mut self, test: impl Fn(&u8) -> bool) -> &'a [u8] {
        let run;
        (run, self.0) = self.0.split_at(self.0.iter().take_while(|byte| test(byte)).count());
        run
    }

    fn eat(&mut self, bytes: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| bytes.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    fn digits(&mut self, least: usize, most: usize) -> Option<i64> {
        let mut ahead = *self;
        let digits =
            Some(ahead.run(u8::is_ascii_digit)).filter(|d| (least..=most).contains(&d.len()))?;
        *self = ahead;
        Some(digits.iter().fold(0, |value, digit| value * 10 + i64::from(digit - b'0')))
    }

    fn part(&mut self) -> Option<Part> {
        if let Some(number) = self.digits(1, 2) {
            return Some(Part::Number(number));
        }
        let name = Some(self.run(u8::is_ascii_alphabetic)).filter(|name| name.len() >= 3)?;
        let begins = |month: &&str| {
            month.as_bytes().get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        MONTHS.iter().position(begins).map(|index| Part::Month(index as i64 + 1))
    }

    /// The first mark between two parts of a date.
    fn gap(&mut self) -> Option<u8> {
        self.run(|byte| matches!(byte, b'-' | b'/' | b'.' | b',' | b' ')).first().copied()
    }

    /// Days since 1970.
    fn date(&mut self, order: DateOrder) -> Option<i64> {
        let leading_year = self.digits(4, 4);
        if leading_year.is_some() {
            self.gap()?;
        }
        let (first, gap, second) = (self.part()?, self.gap()?, self.part()?);
        let year = leading_year.or_else(|| self.gap().and_then(|_| self.digits(4, 4)))?;
        // Nobody who writes a date with points puts the month first.
        let day_first = leading_year.is_none() && (gap == b'.' || order == DateOrder::DayFirst);
        match (first, second) {
            (Part::Number(day), Part::Number(month)) if day_first => days(year, month, day),
            (Part::Number(month) | Part::Month(month), Part::Number(day))
            | (Part::Number(day), Part::Month(month)) => days(year, month, day),
            (Part::Month(_), Part::Month(_)) => None,
        }
    }

    /// Ticks since midnight in UTC. It takes all that is left.
    fn clock(&mut self, most_hours: i64) -> Option<i64> {
        let mut hours = self.digits(1, 6).filter(|&hours| hours <= most_hours)?;
        self.eat(b":")?;
        let minutes = self.digits(2, 2).filter(|&minutes| minutes < 60)?;
        let mut ticks = 0;
        if self.eat(b":").is_some() {
            ticks = self.digits(2, 2).filter(|&seconds| seconds <= 60)? * TICKS;
            if self.eat(b".,").is_some() {
                let digits = self.run(u8::is_ascii_digit).iter().chain(&[b'0'; DECIMALS]);
                ticks +=
                    digits.take(DECIMALS).fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
            }
        }
        self.run(|&byte| byte == b' ' || !byte.is_ascii());
        match self.run(u8::is_ascii_alphabetic) {
            [] | b"Z" | b"z" | b"UTC" | b"utc" | b"GMT" | b"gmt" => {}
            [b'A' | b'a', b'M' | b'm'] if hours <= 12 => hours %= 12,
            [b'P' | b'p', b'M' | b'm'] if hours <= 12 => hours = hours % 12 + 12,
            _ => return None,
        }
        let east = match self.eat(b"+-") {
            None => 0,
            Some(sign) => {
                let offset = match self.digits(4, 4) {
                    Some(both) => both / 100 * 60 + both % 100,
                    None => {
                        self.digits(1, 2)? * 60
                            + self.eat(b":").map_or(Some(0), |_| self.digits(2, 2))?
                    }
                };
                if sign == b'+' { offset } else { -offset }
            }
        };
        self.0.is_empty().then_some((hours * 60 + minutes - east) * 60 * TICKS + ticks)
    }
}

/// Days since 1970 in the Gregorian calendar, if there is such a date.
fn days(year: i64, month: i64, day: i64) -> Option<i64> {
    // Years that begin in March have the leap day last, and months whose lengths repeat in fives.
    let first_of = |month: i64| {
        let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_468
    };
    let days = first_of(month) + day - 1;
    ((1..=12).contains(&month) && day >= 1 && days < first_of(month + 1)).then_some(days)
}

pub(super) fn parse(cell: &[u8], order: DateOrder) -> Option<(f64, Kind)> {
    let seconds = |ticks: i64| ticks as f64 / TICKS as f64;
    let mut scanner = Scanner(cell);
    let Some(days) = scanner.date(order) else {
        return Scanner(cell).clock(i64::MAX).map(|ticks| (seconds(ticks), Kind::Clock));
    };
    if scanner.0.is_empty() {
        return Some((days as f64 * DAY, Kind::Day));
    }
    scanner.run(|byte| matches!(byte, b'T' | b't' | b' ' | b'\t' | b',' | b'_'));
    Some((seconds(days * DAY as i64 * TICKS + scanner.clock(24)?), Kind::Moment))
}

/// The first two numbers of a date such as 01/02/2024, whose order is a matter of custom.
pub(crate) fn day_and_month(cell: &[u8]) -> Option<[i64; 2]> {
    let mut scanner = Scanner(cell);
    let first = scanner.digits(1, 2)?;
    scanner.eat(b"/- ")?;
    let second = scanner.digits(1, 2)?;
    scanner.gap().and_then(|_| scanner.digits(4, 4)).map(|_| [first, second])
}

/// Whether a word goes on with the date before it, in a file whose cells are set apart by spaces.
#[inline]
pub(crate) fn continues_date(before: &[u8], word: &[u8]) -> bool {
    let kind = |cell| super::Notation::any(cell).map(|(_, kind)| kind);
    match word {
        [_, b':', ..] | [_, _, b':', ..] => kind(before) == Some(Kind::Day),
        b"AM" | b"PM" | b"am" | b"pm" | b"UTC" | [b'+', _, _, _, _, ..] => before.contains(&b':'),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_moment_is_read_in_every_usual_spelling() {
        for text in [
            "2009-02-13 23:31:30",
            "2009-02-13T23:31:30.000Z",
            "2009/02/14 05:01:30 +0530",
            "2009-02-13T18:31:30-05:00",
            "13.02.2009 23:31:30",
            "2/13/2009 11:31:30 PM",
            "13 Feb 2009 23:31:30 UTC",
            "February 13, 2009 23:31:30",
        ] {
            let parsed = parse(text.as_bytes(), DateOrder::MonthFirst);
            assert_eq!(parsed, Some((1_234_567_890.0, Kind::Moment)), "{text}");
        }
    }

    #[test]
    fn only_days_of_the_calendar_are_dates() {
        assert_eq!((days(1970, 1, 1), days(2000, 2, 29)), (Some(0), Some(11_016)));
        assert_eq!([days(1900, 2, 29), days(2009, 4, 31), days(2009, 13, 1)], [None; 3]);
        assert_eq!(days(2008, 12, 31), Some(14_244));
    }
}
