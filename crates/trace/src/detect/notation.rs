//! Settles how times are spelt, from the cells that allow only one way.

use super::column::{Column, extremes};
use super::table::Table;
use crate::columns::{Columns, Role};
use crate::excerpt::excerpt;
use crate::format::Format;
use crate::separator::Separator;
use crate::time::{
    DateOrder, Digits, Kind, Mark, Notation, depends_on_order, has_short_year, is_grouped, number,
    parse_packed_clock,
};

/// A cell that holds a time, and its line.
pub(crate) type Cell<'a> = (u64, &'a [u8]);

/// The notations that the cells leave open.
pub(super) struct Notations {
    pub(super) each: Vec<Notation>,
    /// The first cell that is in doubt, and its line.
    pub(super) doubt: Option<(u64, String)>,
    /// Whether some date depends on the order of day and month.
    pub(super) has_order: bool,
}

/// `lines` has the number of each row's line.
pub(super) fn settle(
    table: &Table,
    lines: &[u64],
    columns: &Columns,
    separator: Separator,
    given: &Format,
) -> Notations {
    use Role::{Date, Duration, End, Start, Time};
    let timed =
        columns.places().filter(|(_, role)| matches!(role, Time | Start | End | Duration | Date));
    let timed = timed.filter_map(|(place, _)| table.columns.get(place));
    let cells: Vec<Cell> =
        timed.flat_map(|c| lines.iter().copied().zip(c.cells.iter().copied())).collect();
    let (marks, open_mark) =
        given.mark.map_or_else(|| marks(&cells, separator), |mark| (vec![mark], None));

    let is_date = |cell: &[u8]| Notation::any(cell).is_some_and(|time| time.1 != Kind::Number);
    let dates: Vec<Cell> =
        cells.into_iter().filter(|(_, cell)| is_date(cell) && depends_on_order(cell)).collect();
    let orders = given.order.map_or_else(|| orders(&dates), |order| vec![order]);
    let open_order = dates.first().copied().filter(|_| orders.len() > 1);

    let digits = table.columns.get(columns.time()).map_or(Digits::Number, |time| match time {
        _ if time.is_packed => Digits::Date,
        _ if is_packed_clock(time, columns.find(Date).is_some()) => Digits::Clock,
        _ => Digits::Number,
    });
    let with = |&mark| orders.iter().map(move |&order| Notation { mark, order, digits });
    Notations {
        each: marks.iter().flat_map(with).collect(),
        doubt: open_mark.or(open_order).map(|(line, cell)| (line, excerpt(cell))),
        has_order: !dates.is_empty(),
    }
}

/// Whether a column holds times of day such as 095840. Of numbers with six digits about a third
/// could be one, so many of them show it, and so do fewer with a zero in front.
pub(super) fn is_packed_clock(column: &Column, has_date: bool) -> bool {
    const MANY: usize = 8;
    let all = |test: &dyn Fn(&[u8]) -> bool| column.cells.iter().all(|cell| test(cell));
    let is_padded = || all(&|cell| cell.len() == 6) && !all(&|cell| cell[0] != b'0');
    let are_many = column.distinct.len() >= MANY;
    column.kind == Some(Kind::Number)
        && column.range[1] >= 10_000.0
        && if has_date { are_many || is_padded() } else { are_many && is_padded() }
        && all(&|cell| parse_packed_clock(cell).is_some())
}

/// The decimal marks that some numbers allow. If both do, it also returns the first cell in doubt.
pub(crate) fn marks<'a>(cells: &[Cell<'a>], separator: Separator) -> (Vec<Mark>, Option<Cell<'a>>) {
    let (mut points, mut commas, mut open) = (0, 0, None);
    for &(line, cell) in cells {
        let cell = cell.strip_prefix(b"@").unwrap_or(cell);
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
        Some(cell) if points == 0 && commas == 0 => (vec![Mark::Point, Mark::Comma], Some(cell)),
        _ => (vec![if commas > points { Mark::Comma } else { Mark::Point }], None),
    }
}

/// The orders in which the most dates exist. Of those, the one that puts them nearest together is
/// the likeliest.
fn orders(dates: &[Cell]) -> Vec<DateOrder> {
    use DateOrder::{DayFirst, MonthFirst, YearFirst};
    let has_short_years = dates.iter().any(|(_, cell)| has_short_year(cell));
    let possible = [DayFirst, MonthFirst, YearFirst].into_iter();
    let possible =
        possible.take(if has_short_years { 3 } else { 1 + usize::from(!dates.is_empty()) });
    let read = |order| {
        let times =
            dates.iter().filter_map(|(_, cell)| Notation { order, ..Notation::USUAL }.parse(cell));
        (order, times.map(|time| time.0).collect::<Vec<f64>>())
    };
    let mut readings: Vec<_> = possible.map(read).collect();
    let most = readings.iter().map(|(_, times)| times.len()).max();
    readings.retain(|(_, times)| Some(times.len()) == most);
    let span = |times: &[f64]| {
        let [least, most] = extremes(times.iter().copied());
        most - least
    };
    readings.sort_by(|x, y| span(&x.1).total_cmp(&span(&y.1)));
    readings.into_iter().map(|(order, _)| order).collect()
}
