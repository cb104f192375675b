//! Recognises files of this field that look like traces but hold no contacts.

use super::candidate::ALIKE;
use super::column::Column;
use super::header::named_nodes;
use super::names::{Heading, Name};
use super::table::Table;
use crate::error::OtherData;
use crate::time::Kind;

pub(super) fn recognise(table: &Table, headings: &[Heading]) -> Option<OtherData> {
    // Every report of the ONE simulator that lists messages has this column.
    if headings.iter().any(|heading| heading.has("is") && heading.has("response")) {
        return Some(OtherData::Messages);
    }
    let mut nodes = named_nodes(headings, table);
    if nodes.len() >= 2 || table.state.is_some() {
        return None;
    }
    nodes.retain(|&place| !table.is_counter(place));
    let coordinates = headings.iter().filter(|heading| heading.is_coordinate()).count();
    let is_geographic = headings.iter().any(|heading| heading.has("lat latitude"));
    let is_time = |heading: &Heading| {
        matches!(heading.name, Name::Time | Name::Start | Name::End | Name::Duration)
    };
    let has_one_id_and_times = matches!(nodes[..], [only] if headings[only].name == Name::Node)
        && headings.iter().filter(|heading| !is_time(heading)).count() == 1;
    let columns: Vec<&Column> = table.filled().map(|place| &table.columns[place]).collect();
    if coordinates >= 2 && (is_geographic || nodes.len() == 1) || are_positions(table, &columns) {
        Some(OtherData::Positions)
    } else if are_waypoints(&columns) {
        Some(OtherData::Movement)
    } else {
        (has_one_id_and_times || are_sightings(&columns)).then_some(OtherData::Sightings)
    }
}

/// Whether each row is the path of one node from time 0, as BonnMotion writes it: a time and two
/// coordinates for each waypoint.
fn are_waypoints(columns: &[&Column]) -> bool {
    matches!(columns, [start, x, y, _, next_x, next_y, ..]
        if start.range == [0.0; 2] && [x, y, next_x, next_y].iter().all(|it| it.has_fractions()))
}

/// Whether the columns are a time, an id and two coordinates. A height or a speed may follow.
fn are_positions(table: &Table, columns: &[&Column]) -> bool {
    let (&[first, second, third, fourth] | &[first, second, third, fourth, _]) = columns else {
        return false;
    };
    let is_number = |column: &Column| column.kind == Some(Kind::Number);
    let are_coordinates = |x: &Column, y: &Column| {
        is_number(x) && is_number(y) && !(x.closely_precedes(y) && x.is_followed_by(y))
    };
    // Under the ONE simulator's first line, which has the bounds, each time lists every host.
    let has_bounds = matches!(table.first_width, 6 | 8);
    let ids = &second.cells[usize::from(has_bounds)..table.context.leading];
    let hosts = ids.iter().skip(1).position(|id| *id == ids[0]).map_or(0, |place| place + 1);
    let is_roll_call = hosts >= 2
        && ids.len() >= hosts * if has_bounds { 2 } else { 3 }
        && ids.iter().zip(&ids[hosts..]).all(|(id, next)| id == next)
        && first.cells[usize::from(has_bounds)..][..ids.len()]
            .chunks(hosts)
            .all(|times| times.iter().all(|time| *time == times[0]));
    let are_unlike = |x: &Column, y: &Column| x.overlap(y) < ALIKE;
    let are_measured = |[x, y]: [&Column; 2], [id, time]: [&Column; 2]| {
        x.has_fractions()
            && y.has_fractions()
            && (0.1..10.0).contains(&(x.span() / y.span()))
            && are_coordinates(x, y)
            && are_unlike(id, time)
    };
    // With a fifth column the rows could be contacts with three values, so more evidence is needed.
    if columns.len() > 4 {
        return are_measured([third, fourth], [first, second]) && (is_roll_call || has_bounds);
    }
    is_roll_call && (has_bounds || are_coordinates(third, fourth) && are_unlike(second, third))
        || has_bounds && are_unlike(first, second) && are_coordinates(third, fourth)
        || are_measured([third, fourth], [first, second])
        || are_measured([first, second], [third, fourth])
}

/// Whether the columns are one id beside a start and an end, as in the log of a single device.
fn are_sightings(columns: &[&Column]) -> bool {
    /// Ids that are this many times as large as the times are hardly ids.
    const LARGER: f64 = 20.0;
    let &[first, second, third] = columns else { return false };
    [[first, second, third], [third, first, second]].into_iter().any(|[id, start, end]| {
        if !start.precedes(end) || id.has_fractions() || id.kind.is_some_and(|k| k != Kind::Number)
        {
            return false;
        }
        let (rows, starts) = (start.cells.len(), start.distinct.len());
        let closeness = start.span() / start.median_lead(end);
        let are_times = rows >= 5
            && start.magnitude() > LARGER * id.magnitude()
            && (4 * starts >= 3 * rows && closeness >= 5.0 || closeness >= 50.0)
            && starts > id.distinct.len();
        are_times || !start.could_be_ids()
    })
}
