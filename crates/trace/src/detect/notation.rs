//! Settles the decimal mark and the order of day and month, from the cells that allow only one.

use super::profile::Table;
use crate::error::{Choice, Error, excerpt};
use crate::fields::Separator;
use crate::format::{Columns, Format, Role};
use crate::time::{DateOrder, Mark, Notation, day_and_month, is_grouped, number};

/// A cell that holds a time, and its line.
type Cell<'a> = (u64, &'a [u8]);

/// `lines` has the number of each row's line.
pub(super) fn settle(
    table: &Table,
    lines: &[u64],
    columns: &Columns,
    separator: Separator,
    given: &Format,
    notes: &mut Vec<String>,
) -> Result<Notation, Error> {
    let timed = [Role::Time, Role::Start, Role::End, Role::Duration, Role::Date];
    let columns = timed.iter().filter_map(|&role| table.columns.get(columns.find(role)?));
    let cells: Vec<Cell> =
        columns.flat_map(|c| lines.iter().copied().zip(c.cells.iter().copied())).collect();

    let mark = given.mark.map_or_else(|| mark(&cells, separator, given), Ok)?;
    if mark == Mark::Comma {
        notes.push("The decimal mark is a comma.".into());
    }
    let order =
        given.order.map_or_else(|| order(&cells, table.whole, given), |order| Ok(Some(order)))?;
    notes.extend(order.map(|order| match order {
        DateOrder::DayFirst => "Dates have the day before the month.".into(),
        DateOrder::YearFirst => "Dates have the year first.".into(),
        DateOrder::MonthFirst => "Dates have the month before the day.".into(),
    }));
    Ok(Notation { mark, order: order.unwrap_or(DateOrder::DayFirst) })
}

fn ambiguous((line, cell): Cell, choices: [(&str, Format); 2]) -> Error {
    let choices = choices.map(|(meaning, format)| Choice { meaning: meaning.into(), format });
    Error::Ambiguous { line, text: excerpt(cell), choices: choices.into() }
}

fn mark(cells: &[Cell], separator: Separator, given: &Format) -> Result<Mark, Error> {
    let (mut points, mut commas, mut open) = (0, 0, None);
    for &(line, cell) in cells {
        let has_comma = is_grouped(cell, Mark::Point);
        if !has_comma && !is_grouped(cell, Mark::Comma) {
            continue;
        }
        match [Mark::Point, Mark::Comma].map(|mark| number(cell, mark).is_some()) {
            [true, false] => points += 1,
            [false, true] => commas += 1,
            // 1.234 is in doubt only among the separators that spreadsheets use with a decimal
            // comma.
            [true, true]
                if has_comma || matches!(separator, Separator::Semicolon | Separator::Tab) =>
            {
                open.get_or_insert((line, cell));
            }
            [true, true] | [false, false] => {}
        }
    }
    match open {
        Some(cell) if points == 0 && commas == 0 => {
            let with = |mark| Format { mark: Some(mark), ..given.clone() };
            let point = ("with a decimal point and commas between thousands", with(Mark::Point));
            let comma = ("with a decimal comma and points between thousands", with(Mark::Comma));
            Err(ambiguous(cell, [point, comma]))
        }
        _ => Ok(if commas > points { Mark::Comma } else { Mark::Point }),
    }
}

/// There is no order if it makes no difference, as when the whole file is of one day.
fn order(cells: &[Cell], whole: bool, given: &Format) -> Result<Option<DateOrder>, Error> {
    let dates: Vec<_> =
        cells.iter().filter_map(|&cell| Some((cell, day_and_month(cell.1)?))).collect();
    let Some(&(cell, first)) = dates.first() else { return Ok(None) };
    let [days_first, days_second] =
        [0, 1].map(|side| dates.iter().filter(|(_, date)| date[side] > 12).count());
    if days_first + days_second > 0 {
        Ok(Some(if days_first >= days_second {
            DateOrder::DayFirst
        } else {
            DateOrder::MonthFirst
        }))
    } else if whole && dates.len() == cells.len() && dates.iter().all(|&(_, date)| date == first) {
        Ok(None)
    } else {
        let with = |order| Format { order: Some(order), ..given.clone() };
        let day = ("with the day first", with(DateOrder::DayFirst));
        Err(ambiguous(cell, [day, ("with the month first", with(DateOrder::MonthFirst))]))
    }
}
