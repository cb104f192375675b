//! Tells the nodes from the times by what the columns hold, where no header names them.
//!
//! The nodes are two neighbouring columns among the first four. A reading is dropped only when
//! another is plainly better, and the order of the rows plays no part.

use super::profile::{Column, Table};
use crate::format::{Columns, Role};
use crate::time::Kind;

/// Two columns with this overlap are drawn from the same values.
pub(super) const ALIKE: f64 = 0.3;

/// Times that are this many times as large as some numbers are not more of the same.
const LARGER: f64 = 4.0;

/// Beside times that are this many times as large, a column is a weight or a count.
const FAR_LARGER: f64 = 1000.0;

/// This many times more self contacts than in another reading are not chance.
const MANY_LOOPS: usize = 4;

/// The times of one reading.
pub(super) type Times = Vec<(usize, Role)>;

struct Candidate {
    nodes: [usize; 2],
    times: Vec<Times>,
    overlap: f64,
    /// Whether the times are larger and more varied than the ids.
    stands_out: bool,
    /// The rows that would be self contacts.
    loops: usize,
}

impl Candidate {
    fn new(table: &Table, nodes: [usize; 2]) -> Option<Self> {
        let [a, b] = nodes.map(|place| &table.columns[place]);
        let times = times(table, nodes);
        let stands_out =
            times.iter().flatten().map(|&(place, _)| &table.columns[place]).any(|time| {
                [a, b].iter().all(|ids| time.magnitude() > LARGER * ids.magnitude())
                    && (a.distinct.len().min(b.distinct.len()) <= time.distinct.len())
            });
        let possible = a.could_be_ids() && b.could_be_ids() && !times.is_empty();
        let loops = a.cells.iter().zip(&b.cells).filter(|(a, b)| a == b).count();
        possible.then(|| Self { nodes, times, overlap: a.overlap(b), stands_out, loops })
    }

    fn beats(&self, other: &Self) -> bool {
        let by_size =
            |x: &Self, y: &Self| x.stands_out && !y.stands_out && x.overlap >= y.overlap.min(ALIKE);
        let by_overlap = self.overlap >= ALIKE && self.overlap >= 2.0 * other.overlap;
        // Columns that merely hold like values are often equal, and the ends of a link hardly ever.
        let by_loops =
            self.overlap >= ALIKE.max(other.overlap) && other.loops > MANY_LOOPS * (self.loops + 1);
        by_size(self, other) || (by_overlap || by_loops) && !by_size(other, self)
    }
}

/// Every reading that the content allows.
pub(super) fn readings(table: &Table) -> Vec<Columns> {
    if table.event == Some(1) && table.state == Some(4) {
        return vec![table.reading([2, 3], &[(0, Role::Time)])];
    }
    let open = table.open();
    let pairs = open.windows(2).take(3).map(|pair| [pair[0], pair[1]]);
    let mut candidates: Vec<_> = pairs.filter_map(|nodes| Candidate::new(table, nodes)).collect();
    let is_of_one_kind =
        |c: &Candidate| table.columns[c.nodes[0]].kind == table.columns[c.nodes[1]].kind;
    if candidates.iter().any(is_of_one_kind) {
        candidates.retain(is_of_one_kind);
    }
    let unbeaten = candidates.iter().filter(|one| !candidates.iter().any(|other| other.beats(one)));
    unbeaten.flat_map(|one| one.times.iter().map(|times| table.reading(one.nodes, times))).collect()
}

/// Every way to find the times, given the nodes. They are in the first two columns that can hold
/// them.
pub(super) fn times(table: &Table, nodes: [usize; 2]) -> Vec<Times> {
    let kind = |place: usize| table.columns[place].kind;
    let mut places = table.open();
    places.retain(|place| !nodes.contains(place) && kind(*place).is_some());
    let mut date = None;
    if places.iter().any(|&place| kind(place) == Some(Kind::Moment)) {
        places.retain(|&place| kind(place) == Some(Kind::Moment));
    } else if places.iter().any(|&place| kind(place) == Some(Kind::Clock)) {
        date = places
            .iter()
            .find(|&&place| kind(place) == Some(Kind::Day))
            .map(|&place| (place, Role::Date));
        places.retain(|&place| kind(place) == Some(Kind::Clock));
    }
    let mut readings = match places[..] {
        [] => Vec::new(),
        [only] => vec![vec![(only, Role::Time)]],
        [first, second, ..] => either(table, nodes, [first, second]),
    };
    readings.iter_mut().for_each(|times| times.extend(date));
    readings
}

/// Two columns of numbers are a start and an end, or one is the time and the other something else.
fn either(table: &Table, nodes: [usize; 2], places: [usize; 2]) -> Vec<Times> {
    let [x, y] = places.map(|place| &table.columns[place]);
    let [first, second] = places.map(|place| vec![(place, Role::Time)]);
    let interval = vec![(places[0], Role::Start), (places[1], Role::End)];
    let may_be_interval = table.state.is_none() && x.precedes(y);
    let around_nodes = places[0] < nodes[0] && nodes[1] < places[1];
    let is_larger = |one: &Column, other: &Column, times: f64| {
        one.magnitude() > times * other.magnitude().max(1.0)
    };

    if x.is_counter() && !y.is_constant() && !x.closely_precedes(y) {
        // Rows numbered as in a table, or one row for each tick of a clock.
        let is_index = !around_nodes && is_larger(y, x, LARGER);
        return if is_index { vec![second] } else { vec![first, second] };
    }
    // A column that is constant in the first rows may be a time that changes later.
    let is_filler = x.range == [1.0; 2] || x.is_constant() && table.whole && x.range[0] != 0.0;
    let first_is_weight =
        !around_nodes && (table.is_konect || is_filler || is_larger(y, x, FAR_LARGER));
    let second_is_extra = around_nodes && !x.is_constant() && !may_be_interval
        || is_larger(x, y, LARGER)
        || y.range[1] < 0.0
        || y.is_constant() && !x.is_constant();
    if may_be_interval && x.closely_precedes(y) {
        vec![interval]
    } else if first_is_weight {
        vec![second]
    } else if second_is_extra {
        vec![first]
    } else {
        may_be_interval.then_some(interval).into_iter().chain([first, second]).collect()
    }
}
