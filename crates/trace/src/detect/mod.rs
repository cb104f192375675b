//! Works out a file's layout from its first rows.
//!
//! Whatever the rows leave open is an [`Error::Ambiguous`], and the caller may then try more rows.

mod content;
mod header;
mod notation;
mod profile;

use std::ops::RangeInclusive;

use crate::error::{Choice, Error, Fault, excerpt};
use crate::fields::{Cells, Separator, Splitter};
use crate::format::{Columns, Format, Role};
use crate::lines::comment;
use crate::time::Notation;
use profile::{MAX_COLUMNS, Table, mostly};

/// The most lines above the first row, comments aside. More would make prose slow to refuse.
const MAX_TITLES: usize = 500;

/// A line and its number.
pub(crate) type Line = (u64, Vec<u8>);

/// How to read the rows of a file.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) separator: Separator,
    pub(crate) columns: Columns,
    pub(crate) notation: Notation,
    /// The number of the line that holds the first row.
    pub(crate) first_row: u64,
    /// The header, which comes again where files were joined.
    pub(crate) header: Option<Vec<u8>>,
    /// How many cells a row may have.
    pub(crate) widths: RangeInclusive<usize>,
    /// All this, in sentences.
    pub(crate) notes: Vec<String>,
}

/// `whole` says that these are all the lines of the file.
pub(crate) fn detect(lines: &[Line], whole: bool, given: &Format) -> Result<Layout, Error> {
    let content: Vec<&Line> = lines.iter().filter(|(_, line)| comment(line).is_none()).collect();
    let Some((number, line)) = content.first() else {
        return Err(if lines.is_empty() { Error::Empty } else { Error::NoContacts });
    };
    let separator = given.separator.unwrap_or_else(|| separator(&content));
    let mut splitter = Splitter::new(separator);
    let cells: Vec<Cells> = content.iter().map(|line| splitter.cells(&line.1)).collect();
    let cut = content.iter().copied().zip(cells.iter().map(Cells::to_vec));
    let (content, mut rows): (Vec<&Line>, Vec<_>) =
        cut.filter(|(_, cells)| !cells.is_empty()).unzip();
    let Some(titles) = titles(&rows) else {
        return Err(
            match rows.iter().take(MAX_TITLES).position(|cells| header::is_header(cells)) {
                Some(place) => {
                    content.get(place + 1).map_or(Error::NoContacts, |(number, line)| {
                        Fault::Layout(excerpt(line)).at(*number)
                    })
                }
                None => Fault::Layout(excerpt(line)).at(*number),
            },
        );
    };
    let (first_row, first_text) = (content[titles].0, excerpt(&content[titles].1));
    let above = &lines[..lines.partition_point(|&(number, _)| number < first_row)];
    let mut unclosed = |line: &[u8]| {
        comment(line).is_none() && splitter.split(line, &mut Cells::default()).is_err()
    };
    if let Some((number, _)) = above.iter().find(|(_, line)| unclosed(line)) {
        return Err(Fault::Quote.at(*number));
    }
    let is_konect = above.iter().any(|(_, line)| line.starts_with(b"%"));
    let table = Table::new(rows.split_off(titles), whole, is_konect);
    let header = header::find(above, separator, &table);

    let readings = match (&given.columns, &header) {
        (Some(columns), _) => vec![columns.clone()],
        (None, Some(header)) => header::readings(&header.names, &table),
        (None, None) => content::readings(&table),
    };
    let columns = match &readings[..] {
        [] => return Err(Fault::Layout(first_text).at(first_row)),
        [only] => only.clone(),
        several => {
            let choices = several.iter().map(|columns| Choice {
                meaning: format!("with {}", columns.describe()),
                format: Format { columns: Some(columns.clone()), ..given.clone() },
            });
            return Err(Error::Ambiguous {
                line: first_row,
                text: first_text,
                choices: choices.collect(),
            });
        }
    };

    let mut notes = vec![format!("Columns are separated by {}.", separator.name())];
    let skipped =
        content[..titles].iter().filter(|line| header.as_ref().is_none_or(|h| h.line.0 != line.0));
    notes.extend(skipped.clone().next().map(|(number, line)| match skipped.count() {
        1 => format!("Line {number}, `{}`, is skipped as a title.", excerpt(line)),
        count => {
            format!("{count} lines from line {number}, `{}`, are skipped as titles.", excerpt(line))
        }
    }));
    notes.extend(header.iter().map(|header| format!("Line {} names the columns.", header.line.0)));
    notes.extend(describe(&columns, &table, header.is_none() && given.columns.is_none()));
    let numbers: Vec<u64> = content[titles..].iter().map(|line| line.0).collect();
    let notation = notation::settle(&table, &numbers, &columns, separator, given, &mut notes)?;

    // A cell too many or too few shifts the others, and would be misread in silence.
    let mut widths = columns.width()..=usize::MAX;
    if given.columns.is_none() && columns.find(Role::Event).is_none() {
        let least = if separator == Separator::Spaces { *table.widths.start() } else { 0 };
        let most = header.as_ref().map_or(*table.widths.end(), |header| header.names.len());
        widths = least.min(most).max(columns.width())..=most.max(columns.width());
    }
    let header = header.map(|header| header.line.1.clone());
    Ok(Layout { separator, columns, notation, first_row, header, widths, notes })
}

fn is_time(cell: &[u8]) -> bool {
    Notation::any(cell).is_some()
}

/// The first separator that cuts about as many lines as any into three cells with a time among
/// them.
fn separator(lines: &[&Line]) -> Separator {
    /// Enough lines to outnumber any title.
    const SAMPLE: usize = 200;
    /// A title with a number in it passes for a row of cells between spaces.
    const TITLES: usize = 3;
    let count = |separator: Separator, test: &dyn Fn(&[&[u8]]) -> bool| {
        let mut splitter = Splitter::new(separator);
        let rows = lines.iter().take(SAMPLE).map(|(_, line)| splitter.cells(line));
        rows.filter(|cells| cells.len() >= 3 && test(&cells.to_vec())).count()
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

/// How many lines come before the first row: they have words in most of the columns in which rows
/// have numbers, and name none of their nodes. A row with one bad cell is thus still a row, and is
/// reported.
fn titles(lines: &[Vec<&[u8]>]) -> Option<usize> {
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
                && !header::is_header(cells)
        };
        (times > 0 && 2 * times >= numeric.len() || has_known_ids()) && !numbering
    })?;
    // Nothing between a header and the first good row is a title, unless it gives the units.
    let header = lines[..first].iter().rposition(|cells| header::is_header(cells));
    let has_digit =
        |cells: &Vec<&[u8]>| cells.iter().any(|cell| cell.iter().any(u8::is_ascii_digit));
    Some(
        header
            .and_then(|header| (header + 1..first).find(|&line| has_digit(&lines[line])))
            .unwrap_or(first),
    )
}

fn describe(columns: &Columns, table: &Table, by_content: bool) -> Vec<String> {
    let has = |role| columns.find(role).is_some();
    let is_sample = !(has(Role::State) || has(Role::End) || has(Role::Duration));
    let row = if has(Role::State) {
        "an event"
    } else if is_sample {
        "a sample"
    } else {
        "an interval"
    };
    let mut notes = vec![format!("Each row is {row}, with {}.", columns.describe())];
    let ignored = table.filled().filter(|&place| columns.places().all(|(used, _)| used != place));
    let ignored: Vec<String> = ignored.map(|place| (place + 1).to_string()).collect();
    match &ignored[..] {
        [] => {}
        [only] => notes.push(format!("Column {only} is ignored.")),
        several => notes.push(format!("Columns {} are ignored.", several.join(", "))),
    }
    let next = columns.width();
    if by_content && is_sample && table.columns.get(next).is_some_and(|c| c.could_be_lengths()) {
        let columns = Some(Columns::new(columns.places().chain([(next, Role::Duration)])));
        let format = Format { columns, ..Format::default() };
        notes.push(format!("If column {} holds durations, use the format \"{format}\".", next + 1));
    }
    notes
}
