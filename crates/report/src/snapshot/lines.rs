//! The lines of a snapshot's body, as they are written and read.

use relaylab_experiment::Cell;
use relaylab_wording::brief;

use super::difference;
use crate::sheet::Sheet;

pub(super) const EMPTY: &str = "-";

/// A line of the file: the cells of its place, and its values.
pub(super) type Line<'a> = [Vec<&'a str>; 2];

/// Why a stored snapshot cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    /// It has no head, or no line of column names after it.
    #[error("it does not name its columns after a head between two lines of `---`")]
    NoColumns,
    /// The row with this number, from 1, is damaged.
    #[error("its row {0} does not match its columns")]
    Row(usize),
}

/// The line that names a sheet's columns.
pub(super) fn header(sheet: &Sheet) -> String {
    join(sheet, &[&sheet.keys[..], &sheet.values].concat())
}

/// The line of a sheet's row with this index.
pub(super) fn row(sheet: &Sheet, row: usize) -> String {
    join(sheet, &sheet.row(row).map(|cell| encode(&cell)).collect::<Vec<_>>())
}

fn join(sheet: &Sheet, cells: &[String]) -> String {
    let (place, values) = cells.split_at(sheet.keys.len());
    format!("{} || {}", place.join(" | "), values.join(" | ")).trim().to_owned()
}

/// A line with no `||` has no cells.
pub(super) fn split(line: &str) -> Line<'_> {
    let (place, values) = line.split_once("||").unwrap_or_default();
    [place, values]
        .map(|part| part.split('|').map(str::trim).filter(|cell| !cell.is_empty()).collect())
}

/// A file's header, and its rows, each of which has the header's shape.
pub(super) fn read(file: &str) -> Result<(Line<'_>, Vec<&str>), Damage> {
    let mut lines = body_of(file).filter(|line| !line.trim().is_empty());
    let header = split(lines.next().filter(|line| line.contains("||")).ok_or(Damage::NoColumns)?);
    let shape = |line: &Line| [line[0].len(), line[1].len()];
    let rows: Vec<&str> = lines.collect();
    match rows.iter().position(|row| !row.contains("||") || shape(&split(row)) != shape(&header)) {
        Some(at) => Err(Damage::Row(at + 1)),
        None => Ok((header, rows)),
    }
}

/// The lines of a file that follow its head.
pub(super) fn body_of(file: &str) -> impl Iterator<Item = &str> {
    let has_head = file.starts_with("---");
    file.lines().filter(move |_| has_head).skip(1).skip_while(|line| *line != "---").skip(1)
}

fn encode(cell: &Cell) -> String {
    match cell {
        Cell::Empty => EMPTY.to_owned(),
        Cell::Text(text) => serde_json::Value::from(&**text).to_string().replace('|', r"\u007c"),
        number => number.to_string(),
    }
}

/// A cell for a message. It keeps JSON's escapes, since a stored file may hold anything.
pub(super) fn decode(cell: &str) -> String {
    match cell {
        EMPTY => "empty".to_owned(),
        _ => crate::text::Text::from(cell.trim_matches('"').replace(r"\u007c", "|")).plain(),
    }
}

/// A cell for a message that describes a whole row. A number in the row's place, which is part 0,
/// keeps more digits than one of its values.
pub(super) fn abridged(cell: &str, part: usize) -> String {
    let digits = if part == 0 { 2 * difference::DIGITS + 3 } else { difference::DIGITS };
    cell.parse().map_or_else(|_| decode(cell), |number| brief(number, digits))
}
