//! Tells the nodes from the times by what the columns hold, where no header names them.
//!
//! The nodes are two neighbouring columns among the first four. A reading is dropped only when
//! another is plainly better, and the order of the rows plays no part.

use super::candidate::{Candidate, LARGER, Times};
use super::column::Column;
use super::table::Table;
use crate::columns::{Columns, Role};
use crate::time::Kind;

/// Beside times that are this many times as large, a column is a weight or a count.
const FAR_LARGER: f64 = 1000.0;

/// Every reading that the content allows, the likeliest first.
pub(super) fn readings(table: &Table) -> Vec<Columns> {
    if table.event == Some(1) && table.state == Some(4) {
        return vec![table.reading([2, 3], &[(0, Role::Time)])];
    }
    let open = table.open_columns();
    let pairs = open.windows(2).take(3).map(|pair| [pair[0], pair[1]]);
    let pairs = pairs.filter(|pair| pair.iter().all(|&place| table.columns[place].could_be_ids()));
    let mut candidates: Vec<_> =
        pairs.filter_map(|nodes| Candidate::new(table, nodes, times(table, nodes))).collect();
    let is_of_one_kind =
        |c: &Candidate| table.columns[c.nodes[0]].kind == table.columns[c.nodes[1]].kind;
    if candidates.iter().any(is_of_one_kind) {
        candidates.retain(is_of_one_kind);
    }
    let has_duration =
        |c: &Candidate| c.time_count > 1 || c.times.iter().any(|times| times.len() > 1);
    if table.context.whole && candidates.iter().any(has_duration) {
        candidates.retain(has_duration);
    }
    candidates.sort_by(|x, y| y.likelihood().total_cmp(&x.likelihood()));
    let is_unbeaten = |one: &&Candidate| !candidates.iter().any(|other| other.beats(one));
    let mut left: Vec<&Candidate> = candidates.iter().filter(is_unbeaten).collect();
    if left.is_empty() {
        left.extend(&candidates);
    }
    let readings = |one: &Candidate| -> Vec<Columns> {
        one.times.iter().map(|times| table.reading(one.nodes, times)).collect()
    };
    left.into_iter().flat_map(readings).collect()
}

/// Every way to find the times, given the nodes. They are in the first two columns that can hold
/// them.
pub(super) fn times(table: &Table, nodes: [usize; 2]) -> Vec<Times> {
    let kind = |place: usize| table.columns[place].kind;
    let mut places = table.open_columns();
    places.retain(|place| !nodes.contains(place) && kind(*place).is_some());
    let numbers = places.clone();
    let has = |wanted: &Kind| places.iter().any(|&place| kind(place) == Some(*wanted));
    let finest = [Kind::Moment, Kind::Clock].into_iter().find(has);
    places.retain(|&place| finest.is_none() || kind(place) == finest);
    let mut readings = match places[..] {
        [] => return Vec::new(),
        [only] => {
            // A date that is cut to the minute may stand beside the time in full.
            let date = &table.columns[only];
            let is_finer = |&&other: &&usize| {
                let other = &table.columns[other];
                other.tells_same_time(date) && other.distinct.len() > date.distinct.len()
            };
            vec![vec![(*numbers.iter().find(is_finer).unwrap_or(&only), Role::Time)]]
        }
        [first, second, ..] => either(table, nodes, [first, second]),
    };
    // Between the time and the nodes, a column is seldom anything but the duration.
    let length = nodes[0].wrapping_sub(1);
    let has_length = table.state.is_none()
        && table.columns.get(length).is_some_and(|column| {
            (column.could_be_lengths()
                || column.kind == Some(Kind::Number) && column.range[0] > 1.0)
                && !table.is_counter(length)
        });
    let start = length.wrapping_sub(1);
    if has_length && readings.iter().any(|times| times[..] == [(start, Role::Time)]) {
        // After a date alone, it is more likely the time of day.
        let rank = if kind(start) == Some(Kind::Day) { readings.len() } else { 0 };
        readings.insert(rank, vec![(start, Role::Start), (length, Role::Duration)]);
    }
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

    if table.is_counter(places[0]) && !y.is_constant() && !x.closely_precedes(y) {
        // Rows numbered as in a table, or one row for each tick of a clock.
        let is_index = !around_nodes && is_larger(y, x, LARGER);
        return if is_index { vec![second] } else { vec![first, second] };
    }
    // A column that is constant in a sample may be a time that changes elsewhere.
    let is_filler =
        x.range == [1.0; 2] || x.is_constant() && table.context.whole && x.range[0] != 0.0;
    let first_is_weight =
        !around_nodes && (table.context.is_konect || is_filler || is_larger(y, x, FAR_LARGER));
    let second_is_extra = around_nodes && !x.is_constant() && !may_be_interval
        || is_larger(x, y, LARGER)
        || y.range[1] < 0.0
        || y.is_constant() && !x.is_constant();
    // A few rows cannot show whether the one rises with the other.
    let rises = x.cells.len() < 20 || x.is_followed_by(y);
    // Some rows may end before they start, if the others leave no doubt.
    let is_clear = x.rows_after(y) <= 1 || x.median_lead(y) <= x.span() / 5.0;
    let is_interval = may_be_interval && rises && is_clear;
    if is_interval && x.closely_precedes(y) {
        vec![interval]
    } else if first_is_weight {
        vec![second]
    } else if second_is_extra {
        vec![first]
    } else {
        let mut readings = vec![first, second];
        if is_larger(y, x, LARGER) {
            readings.reverse();
        }
        let place = if is_interval { 0 } else { readings.len() };
        readings.splice(place..place, may_be_interval.then_some(interval));
        readings
    }
}
