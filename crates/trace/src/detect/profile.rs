//! What the first rows show about each column.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::format::{Columns, Role};
use crate::rows::state;
use crate::time::{Kind, Notation};

/// The most columns that are looked at. `format` can name later ones.
pub(super) const MAX_COLUMNS: usize = 64;

/// Whether a count is nearly all. The rest may be broken rows, which must not change the layout:
/// they are reported by their lines when they are read.
pub(super) fn mostly(count: usize, all: usize) -> bool {
    5 * count >= 4 * all || count + 1 == all && all >= 3
}

pub(super) struct Column<'a> {
    /// One for each row, and empty where the row is short.
    pub(super) cells: Vec<&'a [u8]>,
    /// NaN for a cell that is no time.
    values: Vec<f64>,
    /// A number is known by its bits, however it is spelt.
    pub(super) distinct: BTreeSet<Result<u64, &'a [u8]>>,
    /// The kind of time that most cells are, if any.
    pub(super) kind: Option<Kind>,
    /// The least and the greatest value.
    pub(super) range: [f64; 2],
}

impl<'a> Column<'a> {
    fn new(cells: Vec<&'a [u8]>) -> Self {
        let times: Vec<_> = cells.iter().map(|cell| Notation::any(cell)).collect();
        let count = |kind| times.iter().flatten().filter(|time| time.1 == kind).count();
        let kinds = [Kind::Number, Kind::Moment, Kind::Day, Kind::Clock];
        let kind = kinds.into_iter().max_by_key(|&kind| count(kind));
        let kind = kind.filter(|_| mostly(times.iter().flatten().count(), cells.len()));
        let values: Vec<f64> =
            times.iter().map(|time| time.map_or(f64::NAN, |time| time.0)).collect();
        let range = [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick));
        let distinct = cells.iter().zip(&times).filter(|(cell, _)| !cell.is_empty());
        let distinct =
            distinct.map(|(&cell, time)| time.map(|time| time.0.to_bits()).ok_or(cell)).collect();
        Self { cells, values, distinct, kind, range }
    }

    fn mostly(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        mostly(self.cells.iter().filter(|cell| test(cell)).count(), self.cells.len())
    }

    pub(super) fn is_constant(&self) -> bool {
        self.distinct.len() == 1
    }

    /// Whether it numbers the rows. Fewer than five such numbers may well be times.
    pub(super) fn is_counter(&self) -> bool {
        let rows = self.cells.len();
        let [least, most] = self.range;
        rows >= 5
            && self.distinct.len() == rows
            && (least == 0.0 || least == 1.0)
            && most - least == (rows - 1) as f64
    }

    /// Ids are words or whole numbers.
    pub(super) fn could_be_ids(&self) -> bool {
        let fractions = self.values.iter().filter(|value| value.fract().abs() > 0.0).count();
        self.mostly(|cell| !cell.is_empty())
            && self
                .kind
                .is_none_or(|kind| kind == Kind::Number && 10 * fractions <= self.cells.len())
    }

    pub(super) fn could_be_lengths(&self) -> bool {
        self.kind == Some(Kind::Number) && self.range[0] >= 0.0 && !self.is_constant()
    }

    /// The largest value in size, or 0 for words.
    pub(super) fn magnitude(&self) -> f64 {
        self.kind.map_or(0.0, |_| self.range[0].abs().max(self.range[1].abs()))
    }

    /// The share of the values in either column that are in both. The two ends of a link are drawn
    /// from the same nodes, so theirs is high.
    pub(super) fn overlap(&self, other: &Self) -> f64 {
        let both = self.distinct.intersection(&other.distinct).count();
        both as f64 / (self.distinct.len() + other.distinct.len() - both).max(1) as f64
    }

    /// How far a later column is ahead of this one, row by row, in rising order.
    pub(super) fn leads(&self, later: &Self) -> Vec<f64> {
        let leads = self.values.iter().zip(&later.values).map(|(from, to)| to - from);
        let mut leads: Vec<f64> = leads.filter(|lead| !lead.is_nan()).collect();
        leads.sort_by(f64::total_cmp);
        leads
    }

    /// Whether a later column is never before this one, as an end is to a start.
    pub(super) fn precedes(&self, later: &Self) -> bool {
        let ahead = self.leads(later).iter().filter(|&&lead| lead >= 0.0).count();
        self.kind == later.kind && mostly(ahead, self.cells.len())
    }

    /// Whether it also keeps close behind: the median lead is within this column's own span.
    pub(super) fn closely_precedes(&self, later: &Self) -> bool {
        let leads = self.leads(later);
        let median = leads.get(leads.len().saturating_sub(1) / 2);
        self.precedes(later) && median.is_some_and(|&lead| lead <= self.range[1] - self.range[0])
    }
}

/// The first rows, by column.
pub(super) struct Table<'a> {
    pub(super) columns: Vec<Column<'a>>,
    /// The least and the greatest of the widths that are common.
    pub(super) widths: RangeInclusive<usize>,
    /// Whether these are all the rows of the file.
    pub(super) whole: bool,
    /// Whether `%` comments came first, as in KONECT's files.
    pub(super) is_konect: bool,
    /// The column that says `CONN`.
    pub(super) event: Option<usize>,
    /// The column that says `up` or `down`.
    pub(super) state: Option<usize>,
}

impl<'a> Table<'a> {
    pub(super) fn new(rows: Vec<Vec<&'a [u8]>>, whole: bool, is_konect: bool) -> Self {
        let mut widths: Vec<usize> = rows.iter().map(Vec::len).collect();
        widths.sort_unstable();
        // The odd tenth at either end, or the odd row of a few, is taken to be broken.
        let odd = (widths.len() / 10).max(usize::from(widths.len() >= 3));
        let (least, most) = (widths[odd], widths[widths.len() - 1 - odd]);
        let column = |place| {
            Column::new(
                rows.iter().map(|row| row.get(place).copied().unwrap_or_default()).collect(),
            )
        };
        let columns: Vec<Column> = (0..most.min(MAX_COLUMNS)).map(column).collect();

        let is_link = |cell: &[u8]| cell.eq_ignore_ascii_case(b"CONN");
        let event = columns.iter().position(|column| column.cells.iter().any(|cell| is_link(cell)));
        let links: Vec<_> = rows
            .iter()
            .filter(|row| event.is_none_or(|e| row.get(e).is_some_and(|c| is_link(c))))
            .collect();
        let states = |place: usize| {
            links.iter().filter(|row| row.get(place).and_then(|cell| state(cell)).is_some()).count()
        };
        let state = (0..columns.len()).find(|&place| mostly(states(place), links.len()));
        Self { columns, widths: least..=most, whole, is_konect, event: state.and(event), state }
    }

    /// The columns that are not empty.
    pub(super) fn filled(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.columns.len()).filter(|&place| !self.columns[place].distinct.is_empty())
    }

    /// The columns that may hold a time or a node.
    pub(super) fn open(&self) -> Vec<usize> {
        self.filled().filter(|&place| ![self.event, self.state].contains(&Some(place))).collect()
    }

    /// A reading with these nodes and times, and the columns of events.
    pub(super) fn reading(&self, [a, b]: [usize; 2], times: &[(usize, Role)]) -> Columns {
        let is_interval = times.iter().any(|(_, role)| matches!(role, Role::End | Role::Duration));
        let events = [self.event.zip(Some(Role::Event)), self.state.zip(Some(Role::State))];
        let events = events.into_iter().flatten().filter(|_| !is_interval);
        Columns::new(
            [(a, Role::A), (b, Role::B)].into_iter().chain(times.iter().copied()).chain(events),
        )
    }
}
