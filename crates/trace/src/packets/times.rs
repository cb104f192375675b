//! From the times that a file of packets writes to times after the trace's first contact.

use super::error::PacketError;
use super::header::{Form, Layout};
use crate::encoding::excerpt;
use crate::reading::Reading;
use crate::separator::Separator;
use crate::time::{DateOrder, Kind, Mark, Notation, TimeUnit};

/// Whether the numbers are on the clock of the trace's own file, as two files of the ONE are.
pub(super) fn shares_clock(layout: &Layout, trace: Option<&Reading>) -> bool {
    layout.form == Form::Events && trace.is_some_and(|trace| trace.is_of_one)
}

/// The time in each cell, which is given with its line. The notation is the first that reads every
/// cell as a time within the trace.
pub(super) fn births(
    cells: &[(u64, Box<[u8]>)],
    layout: &Layout,
    trace: Option<&Reading>,
) -> Result<Vec<f64>, PacketError> {
    let has_commas = cells.iter().any(|(_, cell)| cell.contains(&b','));
    let marks = if has_commas && layout.separator == Separator::Semicolon {
        [Mark::Comma, Mark::Point]
    } else {
        [Mark::Point, Mark::Comma]
    };
    let parses = |&mark: &Mark| {
        cells.iter().all(|(_, cell)| Notation { mark, ..Notation::USUAL }.parse(cell).is_some())
    };
    let mark = marks.into_iter().find(parses).unwrap_or(marks[0]);
    let read = |order| -> Result<Vec<f64>, PacketError> {
        let notation = Notation { mark, order, ..Notation::USUAL };
        cells.iter().map(|(line, cell)| birth(*line, cell, notation, layout, trace)).collect()
    };
    read(DateOrder::DayFirst).or_else(|error| read(DateOrder::MonthFirst).or(Err(error)))
}

fn birth(
    line: u64,
    cell: &[u8],
    notation: Notation,
    layout: &Layout,
    trace: Option<&Reading>,
) -> Result<f64, PacketError> {
    let no_time = || PacketError::Value { line, text: excerpt(cell), what: "time" };
    let (time, kind) = notation.parse(cell).ok_or_else(no_time)?;
    let is_number = kind == Kind::Number;
    let time = if is_number { layout.unit.convert(time, TimeUnit::SECOND) } else { time };
    let Some(reading) = trace else {
        return Some(time).filter(|&time| is_number && time >= 0.0).ok_or_else(no_time);
    };
    let is_on_own_clock = !is_number || shares_clock(layout, trace);
    let (time, duration) =
        (if is_on_own_clock { time - reading.origin } else { time }, reading.trace.duration());
    if !(0.0..=duration).contains(&time) {
        return Err(PacketError::Outside { line, text: excerpt(cell), duration, is_on_own_clock });
    }
    Ok(time)
}
