//! The accepted numbers of a table, a figure or a macro, and how they differ from today's.
//!
//! A snapshot is a text snapshot of insta. Its first line names the columns and each further line
//! is a row, with ` | ` between cells and ` || ` between a row's place and its values. Names are
//! JSON strings, numbers are unrounded, and `-` is an empty cell. Users commit these files, so
//! the format must stay readable by every later version.

mod difference;
mod origin;

use std::collections::{BTreeMap, VecDeque};

pub use difference::Difference;
pub use origin::Origin;
use relaylab_model::decimal::brief;
use relaylab_model::results::Cell;

use crate::sheet::Sheet;

const EMPTY: &str = "-";

/// Today's numbers of one table, figure or macro.
#[derive(Clone, Debug)]
pub struct Snapshot {
    kind: &'static str,
    name: String,
    sheet: Sheet,
}

/// A line of the file: the cells of its place, and its values.
type Line<'a> = [Vec<&'a str>; 2];

impl Snapshot {
    pub(crate) fn new(kind: &'static str, name: &str, sheet: Sheet) -> Self {
        Self { kind, name: name.to_owned(), sheet }
    }

    /// A name that no other snapshot of the spec has, such as `table-costs.snap`.
    pub fn file_name(&self) -> String {
        format!("{}-{}.snap", self.kind, self.name)
    }

    /// What it is of, such as ``table `costs` ``.
    pub fn owner(&self) -> String {
        format!("{} `{}`", self.kind, self.name)
    }

    /// Whether it is of a macro.
    pub fn is_macro(&self) -> bool {
        self.kind == "macro"
    }

    fn head(&self, origin: &Origin) -> String {
        format!(
            "---\nsource: relaylab\nexpression: {} {}\n{}---\n",
            self.kind,
            self.name,
            origin.lines()
        )
    }

    /// The content of its file.
    pub fn text(&self, origin: &Origin) -> String {
        self.head(origin) + &self.body()
    }

    /// A stored file's own numbers under a new head.
    pub fn with_origin(&self, stored: &str, origin: &Origin) -> String {
        self.head(origin) + &body_of(stored).map(|line| format!("{line}\n")).collect::<String>()
    }

    fn body(&self) -> String {
        let Sheet { keys, values, rows, .. } = &self.sheet;
        let line = |cells: Vec<String>| {
            let (place, values) = cells.split_at(keys.len());
            format!("{} || {}", place.join(" | "), values.join(" | ")).trim().to_owned() + "\n"
        };
        let header = keys.iter().chain(values).cloned().collect();
        let rows = rows.iter().map(|row| row.iter().map(encode).collect());
        [header].into_iter().chain(rows).map(line).collect()
    }

    /// How today's numbers differ from those in the text of a file, beyond a relative tolerance.
    pub fn compare(&self, stored: &str, tolerance: f64) -> Result<Vec<Difference>, Damage> {
        let today = self.body();
        Ok(self.differences(parse(body_of(stored))?, parse(today.lines())?, tolerance))
    }

    fn differences(
        &self,
        (old_header, old_rows): (Line, Vec<Line>),
        (header, rows): (Line, Vec<Line>),
        tolerance: f64,
    ) -> Vec<Difference> {
        let difference = |place: String, old: Option<String>, new: Option<String>| Difference {
            place,
            old,
            new,
        };
        if old_header != header {
            let [old, new] =
                [old_header, header].map(|line| format!("`{}`", line.concat().join(", ")));
            return vec![difference("the list of columns".to_owned(), Some(old), Some(new))];
        }
        let describe = |part: usize, line: &Line| {
            let filled = header[part].iter().zip(&line[part]).filter(|pair| *pair.1 != EMPTY);
            let pairs: Vec<_> =
                filled.map(|(name, cell)| format!("{name} = {}", abridged(cell, part))).collect();
            pairs.join(", ")
        };
        let at = |line: &Line| match describe(0, line) {
            place if place.is_empty() => place,
            place => format!(" at {place}"),
        };
        let mut found = Vec::new();
        // Today's rows come first, in their order.
        for (row, pair) in paired(&old_rows, &rows, tolerance).into_iter().enumerate() {
            let (Some(old), Some(new)) = pair else {
                let place = format!("the row{}", pair.0.or(pair.1).map(at).unwrap_or_default());
                let values = |line: Option<&Line>| line.map(|line| describe(1, line));
                found.push(difference(place, values(pair.0), values(pair.1)));
                continue;
            };
            for (value, (a, b)) in old[1].iter().zip(&new[1]).enumerate() {
                let rounding = self.sheet.rounding.get(&(row, value)).copied().unwrap_or(0.0);
                if !agree(a, b, rounding, tolerance) {
                    found.push(difference(
                        format!("{}{}", self.sheet.values[value], at(new)),
                        Some(decode(a)),
                        Some(decode(b)),
                    ));
                }
            }
        }
        found
    }
}

/// Why a stored snapshot cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    /// It has no head, or nothing sound after it.
    #[error("it does not name its columns after a head between two lines of `---`")]
    NoColumns,
    /// The row with this number, from 1, is damaged.
    #[error("its row {0} does not match its columns")]
    Row(usize),
}

/// The lines of a file that follow its head.
fn body_of(file: &str) -> impl Iterator<Item = &str> {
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
fn decode(cell: &str) -> String {
    match cell {
        EMPTY => "empty".to_owned(),
        _ => crate::Text::from(cell.trim_matches('"').replace(r"\u007c", "|")).plain(),
    }
}

/// The same for a cell of a row that is described whole. Its place keeps more digits than its values.
fn abridged(cell: &str, part: usize) -> String {
    let digits = if part == 0 { 2 * difference::DIGITS + 3 } else { difference::DIGITS };
    cell.parse().map_or_else(|_| decode(cell), |number| brief(number, digits))
}

fn parse<'a>(body: impl Iterator<Item = &'a str>) -> Result<(Line<'a>, Vec<Line<'a>>), Damage> {
    fn cells(part: &str) -> Vec<&str> {
        part.split('|').map(str::trim).filter(|cell| !cell.is_empty()).collect()
    }
    let mut lines = body
        .filter(|line| !line.trim().is_empty())
        .map(|line| line.split_once("||").map(|(place, values)| [cells(place), cells(values)]));
    let header = lines.next().flatten().ok_or(Damage::NoColumns)?;
    let rows = lines.enumerate().map(|(at, line)| {
        line.filter(|line| line[0].len() == header[0].len() && line[1].len() == header[1].len())
            .ok_or(Damage::Row(at + 1))
    });
    let rows = rows.collect::<Result<_, _>>()?;
    Ok((header, rows))
}

/// Pairs each row with its stored self. Places are numbers too, so they are first tried in order
/// and within the tolerance. Failing that, rows were added, removed or moved.
fn paired<'a>(
    old: &'a [Line<'a>],
    new: &'a [Line<'a>],
    tolerance: f64,
) -> Vec<(Option<&'a Line<'a>>, Option<&'a Line<'a>>)> {
    let same_place =
        |(a, b): (&Line, &Line)| a[0].iter().zip(&b[0]).all(|(a, b)| agree(a, b, 0.0, tolerance));
    if old.len() == new.len() && old.iter().zip(new).all(same_place) {
        return old.iter().zip(new).map(|(old, new)| (Some(old), Some(new))).collect();
    }
    let mut stored: BTreeMap<&[&str], VecDeque<&Line>> = BTreeMap::new();
    old.iter().for_each(|line| stored.entry(&line[0]).or_default().push_back(line));
    let mut take = |line: &'a Line| stored.get_mut(&line[0][..]).and_then(VecDeque::pop_front);
    let mut pairs: Vec<_> = new.iter().map(|line| (take(line), Some(line))).collect();
    pairs.extend(old.iter().filter_map(take).map(|gone| (Some(gone), None)));
    pairs
}

/// The tolerance is relative, so 1e-12 differs from 0 unless `rounding` says otherwise.
fn agree(old: &str, new: &str, rounding: f64, tolerance: f64) -> bool {
    old == new
        || old.parse().ok().zip(new.parse().ok()).is_some_and(|(old, new): (f64, f64)| {
            (old - new).abs() <= rounding.max(tolerance * old.abs().min(new.abs()))
        })
}
