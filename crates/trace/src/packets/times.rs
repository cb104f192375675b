//! Turns the times in a file of packets into times after the trace's first contact.
//!
//! No option describes such a file. If its times can be read in two ways, it is refused.

use relaylab_wording::shortest;

use super::error::PacketError;
use super::header::{Form, Layout};
use crate::excerpt::excerpt;
use crate::reading::Reading;
use crate::separator::Separator;
use crate::time::{DAY, DateOrder, Kind, Mark, Notation, TimeUnit, depends_on_order};

/// The number of a packet's line, and the cell that holds its time.
pub(super) type TimeCell = (u64, Box<[u8]>);

/// The times of a file of packets, with all that bears on how they are read.
pub(super) struct Times<'a> {
    pub(super) cells: &'a [TimeCell],
    pub(super) layout: &'a Layout,
    pub(super) trace: Option<&'a Reading>,
}

impl Times<'_> {
    /// When each packet is born, in the order of the file.
    pub(super) fn births(&self) -> Result<Vec<f64>, PacketError> {
        let mark = self.decimal_mark()?;
        let read = |order| -> Result<Vec<f64>, PacketError> {
            let notation = Notation { mark, order, ..Notation::USUAL };
            self.cells.iter().map(|cell| self.birth(cell, notation)).collect()
        };
        // Of the possible orders, only those count that put every date within the trace.
        let orders = self.date_orders(mark);
        let mut fitting = orders.iter().filter_map(|&order| read(order).ok());
        let Some(births) = fitting.next() else { return read(orders[0]) };
        for other in fitting {
            if let Some(row) = births.iter().zip(&other).position(|(one, other)| one != other) {
                let (line, cell) = &self.cells[row];
                return Err(PacketError::AmbiguousDate { line: *line, text: excerpt(cell) });
            }
        }
        Ok(births)
    }

    /// A sentence on which clock the times are on, where a reader could expect another.
    pub(super) fn note(&self) -> Option<String> {
        let trace = self.trace?;
        if self.shares_clock() {
            return Some(format!(
                "Their times are on the trace's own clock, on which its first contact is at {}.",
                shortest(trace.origin)
            ));
        }
        let is_clock = Notation::any(&self.cells.first()?.1)?.1 == Kind::Clock;
        (is_clock && trace.origin + trace.trace.duration() > DAY).then(|| {
            "Their times have no date, so they count from the midnight at which the trace's own \
             clock starts. For the next day, write hours past 24."
                .to_owned()
        })
    }

    /// Whether the numbers are on the clock of the trace's own file, as they are in two files of
    /// the ONE simulator.
    fn shares_clock(&self) -> bool {
        self.layout.form == Form::Events && self.trace.is_some_and(|trace| trace.is_of_one)
    }

    /// The decimal mark. Numbers such as 1,500 can be read with either. A spreadsheet that writes
    /// decimal commas separates its cells with semicolons, so the separator may settle it.
    fn decimal_mark(&self) -> Result<Mark, PacketError> {
        let parse = |mark, cell| Notation { mark, ..Notation::USUAL }.parse(cell);
        let has_commas = self.cells.iter().any(|(_, cell)| cell.contains(&b','));
        let has_semicolons = self.layout.separator == Separator::Semicolon;
        let [likely, other] = if has_commas && has_semicolons {
            [Mark::Comma, Mark::Point]
        } else {
            [Mark::Point, Mark::Comma]
        };
        let reads_all = |mark| self.cells.iter().all(|(_, cell)| parse(mark, cell).is_some());
        if !reads_all(likely) {
            return Ok(if reads_all(other) { other } else { likely });
        }
        if has_commas == has_semicolons || !reads_all(other) {
            return Ok(likely);
        }
        match self.cells.iter().find(|(_, cell)| parse(likely, cell) != parse(other, cell)) {
            Some((line, cell)) => {
                Err(PacketError::AmbiguousNumber { line: *line, text: excerpt(cell) })
            }
            None => Ok(likely),
        }
    }

    /// The orders of day, month and year in which every date exists. If the trace's own order is
    /// among them, it is the only one. The list is never empty.
    fn date_orders(&self, mark: Mark) -> Vec<DateOrder> {
        let of_trace = self.trace.and_then(|trace| trace.date_order);
        let reads_all = |&order: &DateOrder| {
            let notation = Notation { mark, order, ..Notation::USUAL };
            self.cells.iter().all(|(_, cell)| notation.parse(cell).is_some())
        };
        let mut orders = Vec::new();
        if self.cells.iter().any(|(_, cell)| depends_on_order(cell)) {
            let all = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];
            orders.extend(all.into_iter().filter(reads_all));
        }
        if orders.is_empty() || of_trace.is_some_and(|order| orders.contains(&order)) {
            return vec![of_trace.unwrap_or(Notation::USUAL.order)];
        }
        orders
    }

    fn birth(&self, &(line, ref cell): &TimeCell, notation: Notation) -> Result<f64, PacketError> {
        let no_time = || PacketError::Value { line, text: excerpt(cell), what: "time" };
        let (time, kind) = notation.parse(cell).ok_or_else(no_time)?;
        let is_number = kind == Kind::Number;
        let unit = match self.trace {
            _ if !is_number => Some(TimeUnit::SECOND),
            Some(trace) if self.shares_clock() && trace.in_seconds() => Some(trace.file_unit),
            _ => self.layout.unit,
        };
        let time = unit.map_or(time, |unit| unit.convert(time, TimeUnit::SECOND));
        let Some(reading) = self.trace else {
            return Some(time).filter(|&time| is_number && time >= 0.0).ok_or_else(no_time);
        };
        if unit.is_some() && !reading.in_seconds() {
            return Err(PacketError::UnitBesideTrace { line, text: excerpt(cell) });
        }
        let is_on_own_clock = !is_number || self.shares_clock();
        let time = if is_on_own_clock { time - reading.origin } else { time };
        let duration = reading.trace.duration();
        if !(0.0..=duration).contains(&time) {
            let text = excerpt(cell);
            return Err(PacketError::Outside { line, text, duration, is_on_own_clock });
        }
        Ok(time)
    }
}
