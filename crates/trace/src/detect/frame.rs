//! Finds the separator, and where the rows begin.

use super::column::mostly;
use super::names::is_header;
use super::sample::{Line, MAX_TITLES};
use super::table::MAX_COLUMNS;
use crate::fields::{Cells, Splitter};
use crate::separator::Separator;
use crate::time::Notation;

fn is_time(cell: &[u8]) -> bool {
    Notation::any(cell).is_some()
}

/// The first separator that cuts about as many lines as any into three cells with a time among
/// them.
pub(super) fn separator(lines: &[&Line]) -> Separator {
    /// Enough lines to outnumber any title.
    const SAMPLE: usize = 200;
    /// A title with a number in it passes for a row of cells between spaces.
    const TITLES: usize = 3;
    let count = |separator: Separator, test: &dyn Fn(&[&[u8]]) -> bool| {
        let (mut splitter, mut cells) = (Splitter::new(separator), Cells::default());
        let may_have =
            |line: &[u8]| separator == Separator::Spaces || line.contains(&separator.byte());
        let passes = |(_, line): &&&Line| {
            may_have(line)
                && splitter.split(line, &mut cells).is_ok()
                && cells.len() >= 3
                && test(&cells.to_vec())
        };
        lines.iter().take(SAMPLE).filter(passes).count()
    };
    let scores = Separator::ALL.map(|s| count(s, &|cells| cells.iter().any(|cell| is_time(cell))));
    let best = scores.into_iter().max().unwrap_or(0);
    // In `1,5 2,5 3 4` the commas are decimal marks.
    let is_whole_cell =
        |cell: &&[u8]| is_time(cell) && !cell.ends_with(b",") && !cell.starts_with(b",");
    let numeric = count(Separator::Spaces, &|cells| cells.iter().all(is_whole_cell));
    let fits = |&(separator, score): &(Separator, usize)| {
        (mostly(score, best) || score + TITLES >= best && 2 * score >= best)
            && (score > 0 || count(separator, &|_| true) > 0)
            && !(separator == Separator::Comma && numeric > 0 && mostly(numeric, score))
    };
    Separator::ALL.into_iter().zip(scores).find(fits).map_or(Separator::Spaces, |(found, _)| found)
}

/// How many lines come before the first row. Such a title has words in most of the columns in which
/// rows have numbers, and names none of the nodes. So a row with one bad cell still counts as a
/// row, and is reported as broken.
pub(super) fn titles(lines: &[Vec<&[u8]>]) -> Option<usize> {
    /// The last lines are the least likely to be titles.
    const SAMPLE: usize = 100;
    let has_time =
        |cells: &[&[u8]], column: usize| cells.get(column).is_some_and(|cell| is_time(cell));
    let is_row = |cells: &&Vec<&[u8]>| cells.len() >= 3 && cells.iter().any(|cell| is_time(cell));
    let sample: Vec<_> = lines.iter().rev().filter(is_row).take(SAMPLE).collect();
    let count = |column| sample.iter().filter(|cells| has_time(cells, column)).count();
    let numeric: Vec<usize> =
        (0..MAX_COLUMNS).filter(|&column| 2 * count(column) > sample.len()).collect();
    let first = lines.iter().take(MAX_TITLES).position(|cells| {
        // pandas numbers the columns that have no names.
        let numbering = matches!(cells[..], [b"", b"0", b"1", b"2", ..]);
        let times = numeric.iter().filter(|&&column| has_time(cells, column)).count();
        let recurs = |(column, cell): &(usize, &&[u8])| {
            !cell.is_empty()
                && sample
                    .iter()
                    .any(|&row| !std::ptr::eq(row, cells) && row.get(*column) == Some(cell))
        };
        let has_known_ids = || {
            cells.iter().enumerate().take(MAX_COLUMNS).filter(recurs).count() >= 2
                && !is_header(cells)
        };
        (times > 0 && 2 * times >= numeric.len() || has_known_ids()) && !numbering
    })?;
    // Nothing between a header and the first good row is a title, unless it gives the units.
    let header = lines[..first].iter().rposition(|cells| is_header(cells));
    let has_digit =
        |cells: &Vec<&[u8]>| cells.iter().any(|cell| cell.iter().any(u8::is_ascii_digit));
    Some(
        header
            .and_then(|header| (header + 1..first).find(|&line| has_digit(&lines[line])))
            .unwrap_or(first),
    )
}
