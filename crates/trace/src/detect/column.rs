//! What a sample of the rows shows about one column.

use crate::time::{DAY, Kind, Notation, has_short_year, parse_packed};

/// Whether a count is nearly all. The rest may be broken rows, which must not change the layout:
/// they are reported by their lines when they are read.
pub(super) fn mostly(count: usize, all: usize) -> bool {
    5 * count >= 4 * all || count + 1 == all && all >= 3
}

pub(super) struct Column<'a> {
    /// The cell of each row. It is empty where the row is too short.
    pub(super) cells: Vec<&'a [u8]>,
    /// Each cell as a time, or NaN if it is not one.
    pub(super) values: Vec<f64>,
    /// The distinct cells, sorted. A time is kept as the bits of its value, so that its spelling
    /// does not matter, and anything else as its text.
    pub(super) distinct: Vec<Result<u64, &'a [u8]>>,
    /// The kind of time that most cells are, if any.
    pub(super) kind: Option<Kind>,
    /// Whether its dates are runs of digits, such as 20210324.
    pub(super) is_packed: bool,
    /// The least and the greatest value.
    pub(super) range: [f64; 2],
}

impl<'a> Column<'a> {
    /// `has_unit` says that the user gave a unit, so that the file has times that are numbers.
    pub(super) fn new(cells: Vec<&'a [u8]>, has_unit: bool) -> Self {
        /// No count of seconds is this large, so from here on digits that form a date are taken as
        /// one, even if the user gave a unit.
        const PLAINLY_PACKED: f64 = 1e11;
        let mut times: Vec<_> = cells.iter().map(|cell| Notation::any(cell)).collect();
        let is_packed_date = |(cell, time): (&&[u8], &Option<(f64, Kind)>)| {
            let least = if has_unit { PLAINLY_PACKED } else { 1e7 };
            time.is_some_and(|(value, kind)| kind == Kind::Number && value >= least)
                && parse_packed(cell).is_some()
        };
        let dates = cells.iter().zip(&times).filter(|&cell| is_packed_date(cell)).count();
        let is_packed = mostly(dates, cells.len());
        if is_packed {
            times = cells.iter().map(|cell| parse_packed(cell)).collect();
        }
        let count = |kind| times.iter().flatten().filter(|time| time.1 == kind).count();
        let kinds = [Kind::Number, Kind::Moment, Kind::Day, Kind::Clock];
        let kind = kinds.into_iter().max_by_key(|&kind| count(kind));
        let kind = kind.filter(|_| mostly(times.iter().flatten().count(), cells.len()));
        // Programs that have no type for a date alone write it with a clock at midnight.
        let at_midnight = || times.iter().flatten().all(|time| time.0 % DAY == 0.0);
        let kind = kind.map(|k| if k == Kind::Moment && at_midnight() { Kind::Day } else { k });
        let values: Vec<f64> =
            times.iter().map(|time| time.map_or(f64::NAN, |time| time.0)).collect();
        let range = extremes(values.iter().copied());
        let distinct = cells.iter().zip(&times).filter(|(cell, _)| !cell.is_empty());
        let mut distinct: Vec<_> =
            distinct.map(|(&cell, time)| time.map(|time| time.0.to_bits()).ok_or(cell)).collect();
        distinct.sort_unstable();
        distinct.dedup();
        Self { cells, values, distinct, kind, is_packed, range }
    }

    pub(super) fn mostly(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        mostly(self.cells.iter().filter(|cell| test(cell)).count(), self.cells.len())
    }

    pub(super) fn is_constant(&self) -> bool {
        self.distinct.len() == 1
    }

    pub(super) fn has_fractions(&self) -> bool {
        let fractions = self.values.iter().filter(|value| value.fract().abs() > 0.0).count();
        self.kind == Some(Kind::Number) && 10 * fractions > self.cells.len()
    }

    /// Ids are words or whole numbers. Some, such as 20210101 and 10-2-11, look like dates.
    pub(super) fn could_be_ids(&self) -> bool {
        self.mostly(|cell| !cell.is_empty())
            && match self.kind {
                None => !self.mostly(holds_time),
                Some(Kind::Number) => !self.has_fractions(),
                Some(Kind::Day) => self.is_packed || self.mostly(has_short_year),
                Some(Kind::Moment | Kind::Clock) => false,
            }
    }

    pub(super) fn span(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    pub(super) fn could_be_lengths(&self) -> bool {
        self.kind == Some(Kind::Number) && self.range[0] >= 0.0 && !self.is_constant()
    }

    /// The largest value in size, or 0 for words.
    pub(super) fn magnitude(&self) -> f64 {
        self.kind.map_or(0.0, |_| self.range[0].abs().max(self.range[1].abs()))
    }

    /// How many values are in both columns.
    pub(super) fn shared(&self, other: &Self) -> usize {
        self.distinct.iter().filter(|value| other.distinct.binary_search(value).is_ok()).count()
    }

    /// The share of the values in either column that are in both. The two ends of a link are drawn
    /// from the same nodes, so theirs is high.
    pub(super) fn overlap(&self, other: &Self) -> f64 {
        let both = self.shared(other);
        both as f64 / (self.distinct.len() + other.distinct.len() - both).max(1) as f64
    }

    /// How far a later column is ahead of this one, row by row.
    fn leads(&self, later: &Self) -> impl Iterator<Item = f64> {
        let leads = self.values.iter().zip(&later.values).map(|(from, to)| to - from);
        leads.filter(|lead| !lead.is_nan())
    }

    pub(super) fn median_lead(&self, later: &Self) -> f64 {
        median(self.leads(later).collect())
    }

    /// The rows in which this column is past a later one.
    pub(super) fn rows_after(&self, later: &Self) -> usize {
        self.leads(later).filter(|&lead| lead < 0.0).count()
    }

    /// Whether a later column is never before this one, as an end is to a start.
    pub(super) fn precedes(&self, later: &Self) -> bool {
        let ahead = self.leads(later).filter(|&lead| lead >= 0.0).count();
        self.kind.map(Kind::general) == later.kind.map(Kind::general)
            && mostly(ahead, self.cells.len())
    }

    /// Whether this column precedes a later one and stays close behind it: the median gap between
    /// them is within this column's own span.
    pub(super) fn closely_precedes(&self, later: &Self) -> bool {
        self.precedes(later) && self.median_lead(later) <= self.span()
    }

    /// Whether a later column rises with this one, as ends do with their starts. Two columns that
    /// have nothing to do with each other do not, even if one is always the greater.
    pub(super) fn is_followed_by(&self, later: &Self) -> bool {
        let rows = self.values.iter().zip(&later.values).map(|(&x, &y)| [x, y]);
        let mut rows: Vec<[f64; 2]> = rows.filter(|[x, y]| !(x + y).is_nan()).collect();
        rows.sort_unstable_by(|x, y| x[0].total_cmp(&y[0]));
        let (low, high) = rows.split_at(rows.len() / 2);
        let middle =
            |rows: &[[f64; 2]], side| median(rows.iter().map(|row: &[f64; 2]| row[side]).collect());
        let [rise, answer] = [0, 1].map(|side: usize| middle(high, side) - middle(low, side));
        answer >= 0.7 * rise
    }

    /// Whether two columns hold the same times, though one may be cut to the minute.
    pub(super) fn tells_same_time(&self, other: &Self) -> bool {
        let [least, most] = extremes(self.leads(other));
        let spread = most - least;
        if self.kind == other.kind {
            return [least, most] == [0.0; 2];
        }
        self.leads(other).count() > 1
            && (spread == 0.0 || spread <= 60.0 && self.span().min(other.span()) >= 60.0)
    }
}

/// Whether a cell that is not read as a time has one in it, as `Mon 30/03 09:00` has.
fn holds_time(cell: &[u8]) -> bool {
    let is_clock = |word| Notation::any(word).is_some_and(|time| time.1 == Kind::Clock);
    let has_date =
        || cell.get(..10).and_then(Notation::any).is_some_and(|time| time.1 == Kind::Day);
    cell.contains(&b':') && (cell.split(|&byte| byte == b' ').any(is_clock) || has_date())
}

/// The least and the greatest value that is not NaN. Both are NaN if there is none.
pub(super) fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::NAN; 2], |[least, most], value| [least.min(value), most.max(value)])
}

/// The lower of the middle values, or NaN.
fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len().saturating_sub(1) / 2;
    if values.is_empty() {
        f64::NAN
    } else {
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    }
}
