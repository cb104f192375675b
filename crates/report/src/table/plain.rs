//! Tables as aligned text for a terminal.

use relaylab_model::Estimate;
use unicode_width::UnicodeWidthStr;

use super::split::{self, part};
use super::tabular::{Entry, Tabular};
use crate::numeral::{Numeral, Signs};
use crate::terminal::{WIDTH, wrapped};
use crate::text::Text;

const GUTTER: &str = "  ";

/// A number as the tables write it: `85.2 ± 0.3`, or four significant digits if it is exact.
pub fn estimate_text(estimate: Estimate) -> String {
    Numeral::result(estimate, None).write(Signs::Terminal)
}

/// Lines up cells under their headers. A column of numbers is aligned at the decimal point, and
/// any other to the left.
///
/// ```
/// let rows = [["timer", "85.2 ± 0.3"], ["never", "125"]].map(|row| row.map(String::from).to_vec());
/// let table = relaylab_report::text_table(&["Policy", "Cost"], &rows);
/// assert_eq!(table, "Policy         Cost\n------  -----------\ntimer    85.2 ± 0.3\nnever   125\n");
/// ```
pub fn text_table<H: AsRef<str>>(headers: &[H], rows: &[Vec<String>]) -> String {
    let clean = |text: &str| Text::from(text).plain();
    let columns = headers.iter().enumerate().map(|(at, header)| {
        let cells: Vec<String> =
            rows.iter().map(|row| row.get(at).map_or(String::new(), |cell| clean(cell))).collect();
        let is_numeric =
            cells.iter().all(|cell| point(cell).is_some() || ["", "-", "–"].contains(&&**cell));
        let halves = cells.iter().map(|cell| {
            let (head, tail) =
                cell.split_at(if is_numeric { point(cell).unwrap_or(cell.len()) } else { 0 });
            (head.to_owned(), tail.to_owned())
        });
        TextColumn::new(clean(header.as_ref()), halves.collect(), !is_numeric)
    });
    body(&columns.collect::<Vec<_>>(), rows.len())
}

/// Where the whole part of a number ends, if the cell starts with one.
fn point(cell: &str) -> Option<usize> {
    let number = cell.trim_start_matches(['-', '+', '−', '(', '≥', '≤', '<', '>', '†', ' ']);
    let rest = number.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == ',');
    number.starts_with(|letter: char| letter.is_ascii_digit()).then(|| cell.len() - rest.len())
}

/// One column, with its cells equally wide.
struct TextColumn {
    header: String,
    cells: Vec<String>,
    width: usize,
    is_left: bool,
}

impl TextColumn {
    fn new(header: String, halves: Vec<(String, String)>, is_left: bool) -> Self {
        let head = halves.iter().map(|cell| cell.0.width()).max().unwrap_or(0);
        let tail = halves.iter().map(|cell| cell.1.width()).max().unwrap_or(0);
        let cells = halves.iter().map(|cell| pad(&cell.0, head, false) + &pad(&cell.1, tail, true));
        Self { cells: cells.collect(), width: header.width().max(head + tail), header, is_left }
    }
}

pub(super) fn pad(text: &str, width: usize, is_left: bool) -> String {
    let room = " ".repeat(width.saturating_sub(text.width()));
    if is_left { format!("{text}{room}") } else { room + text }
}

fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(GUTTER).trim_end().to_owned() + "\n"
}

fn body(text_columns: &[TextColumn], rows: usize) -> String {
    let mut out =
        line(text_columns.iter().map(|column| pad(&column.header, column.width, column.is_left)));
    out += &line(text_columns.iter().map(|column| "-".repeat(column.width)));
    for row in 0..rows {
        out += &line(
            text_columns.iter().map(|column| pad(&column.cells[row], column.width, column.is_left)),
        );
    }
    out
}

/// The table within a terminal's width, in parts if need be, and then its notes.
pub(crate) fn plain(tabular: &Tabular) -> String {
    let notes = tabular.notes.iter().map(|note| wrapped(&note.plain(), 0) + "\n");
    let table = Some(whole(tabular)).filter(|text| widest(text) <= WIDTH);
    [table.unwrap_or_else(|| in_parts(tabular.clone()))].into_iter().chain(notes).collect()
}

fn widest(text: &str) -> usize {
    text.lines().map(UnicodeWidthStr::width).max().unwrap_or(0)
}

fn in_parts(mut tabular: Tabular) -> String {
    /// The room that the stub leaves at least. No text is wider, so any one column fits beside it.
    const LEAST_ROOM: usize = 42;
    let cells = tabular.rows.iter_mut().flatten().filter_map(|entry| match entry {
        Entry::Text(text) => Some(text),
        Entry::Missing | Entry::Number(_) => None,
    });
    for text in cells.chain(tabular.headers.iter_mut().flatten()) {
        *text = text.wrap(1, |line| line.width() < LEAST_ROOM - GUTTER.len()).remove(0);
    }
    let (rows, bare) = (0..tabular.rows.len(), Tabular { stub: 0, ..tabular.clone() });
    let width = |columns: &[usize]| widest(&whole(&part(&bare, rows.clone(), columns)));
    let stub_width = |stub| width(&Vec::from_iter(0..stub));
    let fitting = (0..=tabular.stub).rfind(|&stub| stub_width(stub) <= WIDTH - LEAST_ROOM);
    tabular.stub = fitting.unwrap_or(0);
    let room = WIDTH - stub_width(tabular.stub);
    let blocks = split::blocks(&tabular, room, |columns| width(columns) + GUTTER.len());
    let parts = blocks.iter().map(|columns| whole(&part(&tabular, rows.clone(), columns)));
    parts.collect::<Vec<_>>().join("\n")
}

fn whole(tabular: &Tabular) -> String {
    let text_columns = tabular.headers.iter().enumerate().map(|(at, path)| {
        let is_left = tabular.is_text(at);
        let halves = tabular.rows.iter().map(|row| match &row[at] {
            Entry::Number(numeral) => numeral.halves(Signs::Terminal),
            Entry::Text(text) => (String::new(), text.plain()),
            Entry::Missing if is_left => (String::new(), "-".to_owned()),
            Entry::Missing => ("-".to_owned(), String::new()),
        });
        TextColumn::new(path.last().map(Text::plain).unwrap_or_default(), halves.collect(), is_left)
    });
    let mut text_columns: Vec<TextColumn> = text_columns.collect();
    let mut spanners = tabular.header_rows();
    spanners.pop();
    let room = |text_columns: &[TextColumn]| {
        text_columns.iter().map(|column| column.width + GUTTER.len()).sum::<usize>() - GUTTER.len()
    };
    for spanner in spanners.iter().rev().flatten() {
        let lack =
            spanner.text.width().saturating_sub(room(&text_columns[spanner.columns.clone()]));
        text_columns[spanner.columns.start].width += lack;
    }
    let above = spanners.iter().map(|row| {
        line(row.iter().map(|spanner| {
            pad(&spanner.text.plain(), room(&text_columns[spanner.columns.clone()]), true)
        }))
    });
    above.chain([body(&text_columns, tabular.rows.len())]).collect()
}
