//! Reads the roles of the columns from their names. The content settles what the names leave open.

use super::content::{self, ALIKE, Times};
use super::profile::{MAX_COLUMNS, Table};
use super::{Line, MAX_TITLES};
use crate::encoding::decode;
use crate::fields::{Separator, Splitter};
use crate::format::{Columns, Role};
use crate::lines::comment;
use crate::time::Kind;

const TIME: &str = "t ts time times timestamp datetime date when epoch unixtime tick timestep seen";
const UNITS: &str = "s sec secs seconds";
const START: &str = "start starts begin onset starttime tstart";
const END: &str = "end ends stop finish until terminus endtime tend";
const DURATION: &str = "duration dur";
const NODE: &str = "node nodes id user person device badge tag host peer participant agent vertex \
                    individual animal vehicle mac name nodea nodeb usera userb ida idb";
const SIDE: &str = "a b i j u v 0 1 2 source target src dst dest destination from to sender \
    receiver ego alter first second start end tail head other";

/// What a column's name says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Name {
    Time,
    Start,
    End,
    Duration,
    /// One end of the link, such as `node_a` or `source`.
    Side,
    /// A node, or some other thing, such as `id`.
    Node,
    Unknown,
}

impl Name {
    fn of(cell: &[u8]) -> Self {
        let words = words(&decode(cell));
        let among = |list: &str, word: &str| list.split_whitespace().any(|known| known == word);
        let any = |list| words.iter().any(|word| among(list, word));
        let is_time = any(TIME) || !words.is_empty() && words.iter().all(|word| among(UNITS, word));
        if any(NODE) && words.iter().all(|word| among(NODE, word) || among(SIDE, word)) {
            let is_sided = any(SIDE) || any("nodea nodeb usera userb ida idb");
            if is_sided { Self::Side } else { Self::Node }
        } else if any(DURATION) {
            Self::Duration
        } else if any(START) || is_time && any("first from up") {
            Self::Start
        } else if any(END) || is_time && any("last to down") {
            Self::End
        } else if is_time {
            Self::Time
        } else if matches!(&words[..], [word] if among(SIDE, word) && word.parse::<u8>().is_err()) {
            Self::Side
        } else {
            Self::Unknown
        }
    }
}

/// The words of a name in lower case: `nodeA`, `node_a` and `Node A` are alike.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for c in name.chars() {
        if c.is_uppercase() && last.is_lowercase() || c.is_numeric() != last.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
        last = c;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn known(cells: &[&[u8]]) -> usize {
    cells.iter().take(MAX_COLUMNS).filter(|cell| Name::of(cell) != Name::Unknown).count()
}

/// Whether enough of these cells are the names of columns.
pub(super) fn is_header(cells: &[&[u8]]) -> bool {
    cells.len() >= 3 && known(cells) >= 2
}

pub(super) struct Header<'a> {
    pub(super) line: &'a Line,
    pub(super) names: Vec<Name>,
}

/// The line above the rows that names the most columns. A comment, or a line of words between
/// spaces, may be mere prose, so it must be just as wide as the rows.
pub(super) fn find<'a>(
    above: &'a [Line],
    separator: Separator,
    table: &Table,
) -> Option<Header<'a>> {
    let width = *table.widths.end();
    let mut splitter = Splitter::new(separator);
    let header = |line: &'a Line| {
        let remark = comment(&line.1);
        let cells = splitter.cells(remark.unwrap_or(&line.1));
        let mut cells = cells.to_vec();
        if separator == Separator::Spaces {
            // A date and the time after it were joined into one cell.
            cells.dedup_by(|next, kept| {
                kept.eq_ignore_ascii_case(b"date") && next.eq_ignore_ascii_case(b"time")
            });
        }
        // R leaves the column of row numbers without a name.
        if cells.len() + 1 == width && table.columns[0].is_counter() && !cells.first()?.is_empty() {
            cells.insert(0, b"");
        }
        // Columns at the end may have no names.
        if separator != Separator::Spaces
            && line.1.trim_ascii_end().last().is_some_and(|last| b",;|".contains(last))
            || line.1.ends_with(b"\t")
        {
            let unnamed = splitter.cells(&[&line.1[..], b"x"].concat()).len().min(width);
            cells.resize(cells.len().max(unnamed), b"");
        }
        let least = if remark.is_some() { 3 } else { 1 };
        let may_be_prose = remark.is_some() || separator == Separator::Spaces && known(&cells) < 3;
        let fits = if may_be_prose { cells.len() == width } else { cells.len() >= 3 };
        let names = cells.iter().map(|cell| Name::of(cell)).collect();
        (fits && known(&cells) >= least).then(|| (known(&cells), Header { line, names }))
    };
    above[above.len().saturating_sub(MAX_TITLES)..]
        .iter()
        .filter_map(header)
        .max_by_key(|(known, _)| *known)
        .map(|(_, header)| header)
}

/// Every reading that the names and the content allow.
pub(super) fn readings(names: &[Name], table: &Table) -> Vec<Columns> {
    let open = table.open();
    let named = |wanted: &[Name]| -> Vec<usize> {
        open.iter()
            .copied()
            .filter(|&place| names.get(place).is_some_and(|n| wanted.contains(n)))
            .collect()
    };
    let times = named_times(&named, table);
    let mut nodes = named(&[Name::Side]);
    if nodes.len() < 2 {
        nodes = named(&[Name::Side, Name::Node]);
    }
    if nodes.len() < 2 {
        if times.is_empty() {
            return content::readings(table);
        }
        let sides = named(&[Name::Side]);
        // If just one end is named, the other must at least hold the same ids.
        let is_like_named = |&other: &usize| {
            sides.iter().all(|&one| table.columns[one].overlap(&table.columns[other]) >= ALIKE)
        };
        nodes = named(&[Name::Side, Name::Node, Name::Unknown])
            .into_iter()
            .filter(is_like_named)
            .collect();
    }
    let mut readings = Vec::new();
    for nodes in pairs(&nodes, table) {
        let found = if times.is_empty() { content::times(table, nodes) } else { times.clone() };
        readings.extend(found.iter().map(|times| table.reading(nodes, times)));
    }
    if times.is_empty() {
        // `from` and `to` may be nodes or times, so the content must agree or be offered too.
        let (agreed, others): (Vec<_>, Vec<_>) =
            content::readings(table).into_iter().partition(|r| readings.contains(r));
        return if agreed.is_empty() { [readings, others].concat() } else { agreed };
    }
    readings
}

/// The pairs of these columns that may be the nodes.
fn pairs(places: &[usize], table: &Table) -> Vec<[usize; 2]> {
    let all = places
        .iter()
        .enumerate()
        .flat_map(|(rank, &a)| places[rank + 1..].iter().map(move |&b| [a, b]));
    let mut pairs: Vec<[usize; 2]> = all.collect();
    let mut prefer = |test: &dyn Fn([usize; 2]) -> bool| {
        if pairs.iter().any(|&pair| test(pair)) {
            pairs.retain(|&pair| test(pair));
        }
    };
    let columns = &table.columns;
    prefer(&|pair| pair.iter().all(|&place| columns[place].could_be_ids()));
    prefer(&|pair| pair.iter().all(|&place| !columns[place].is_counter()));
    prefer(&|[a, b]| columns[a].overlap(&columns[b]) >= ALIKE);
    pairs
}

/// Every way to find the times among the columns that are named so.
fn named_times(named: &dyn Fn(&[Name]) -> Vec<usize>, table: &Table) -> Vec<Times> {
    let column = |place: usize| &table.columns[place];
    let has_kind = |place: usize, kind| column(place).kind == Some(kind);
    // A column that holds no times is kept only for want of another, so that its cells are
    // reported.
    let usable = |name| {
        let mut places = named(&[name]);
        if places.iter().any(|&place| column(place).kind.is_some_and(|kind| kind != Kind::Day)) {
            places.retain(|&place| column(place).kind.is_some_and(|kind| kind != Kind::Day));
        }
        // One time may be given twice, as a number and as a date.
        places.dedup_by(|next, kept| {
            let leads = column(*kept).leads(column(*next));
            column(*kept).kind != column(*next).kind
                && leads.len() > 1
                && leads.first() == leads.last()
        });
        places
    };
    let (starts, times) = (usable(Name::Start), usable(Name::Time));
    let mut ends: Vec<_> = usable(Name::End).into_iter().map(|place| (place, Role::End)).collect();
    if ends.is_empty() {
        ends.extend(usable(Name::Duration).into_iter().map(|place| (place, Role::Duration)));
    }
    let firsts = match (starts.is_empty(), ends.is_empty()) {
        (false, false) => starts.clone(),
        _ => [&starts[..], &times].concat(),
    };
    let mut readings: Vec<Times> = Vec::new();
    for &first in &firsts {
        readings.extend(ends.iter().map(|&end| vec![(first, Role::Start), end]));
        if ends.is_empty() {
            // An end may go by a name that is not known.
            let others = if starts.contains(&first) {
                named(&[Name::Time, Name::Unknown])
            } else {
                times.clone()
            };
            let follows = |&end: &usize| end > first && column(first).closely_precedes(column(end));
            readings.extend(
                others
                    .into_iter()
                    .find(follows)
                    .map(|end| vec![(first, Role::Start), (end, Role::End)]),
            );
            readings.push(vec![(first, Role::Time)]);
        }
    }
    let days: Vec<usize> = table.filled().filter(|&place| has_kind(place, Kind::Day)).collect();
    for times in readings.iter_mut().filter(|times| has_kind(times[0].0, Kind::Clock)) {
        times.extend(days.first().map(|&day| (day, Role::Date)));
    }
    readings
}
