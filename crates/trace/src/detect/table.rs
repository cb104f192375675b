//! The rows of a sample as a table, and what shows only across its columns.

use std::ops::RangeInclusive;

use super::column::{Column, extremes, mostly};
use crate::columns::{Columns, Role};
use crate::event_words::{LINK_EVENT, is_message_event, plain_state, state};
use crate::time::Kind;

/// The most columns that are looked at. `format` can name later ones.
pub(super) const MAX_COLUMNS: usize = 64;

/// What is known of the rows beside their cells.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// How many rows at the top follow one another in the file.
    pub(super) leading: usize,
    /// Whether these are all the rows of the file.
    pub(super) whole: bool,
    /// Whether `%` comments came first, as in KONECT's files.
    pub(super) is_konect: bool,
    /// Whether the user gave a unit of time.
    pub(super) has_unit: bool,
}

/// The rows of a sample, by column.
pub(super) struct Table<'a> {
    pub(super) columns: Vec<Column<'a>>,
    /// The least and the greatest of the widths that are common.
    pub(super) widths: RangeInclusive<usize>,
    pub(super) first_width: usize,
    pub(super) context: Context,
    /// The column that says `CONN`.
    pub(super) event: Option<usize>,
    /// The column that says `up` or `down`.
    pub(super) state: Option<usize>,
}

impl<'a> Table<'a> {
    pub(super) fn new(rows: Vec<Vec<&'a [u8]>>, context: Context) -> Self {
        let mut widths: Vec<usize> = rows.iter().map(Vec::len).collect();
        let first_width = widths[0];
        widths.sort_unstable();
        // The odd tenth at either end, or the odd row of a few, is taken to be broken.
        let odd = (widths.len() / 10).max(usize::from(widths.len() >= 3));
        let (least, most) = (widths[odd], widths[widths.len() - 1 - odd]);
        let column = |place| {
            let cells = rows.iter().map(|row| row.get(place).copied().unwrap_or_default());
            Column::new(cells.collect(), context.has_unit)
        };
        let columns: Vec<Column> = (0..most.min(MAX_COLUMNS)).map(column).collect();

        let is_link = |cell: &[u8]| cell.eq_ignore_ascii_case(LINK_EVENT);
        let event = columns.iter().position(|column| column.cells.iter().any(|cell| is_link(cell)));
        let links: Vec<_> = rows
            .iter()
            .filter(|row| event.is_none_or(|e| row.get(e).is_some_and(|c| is_link(c))))
            .collect();
        let states = |place: usize| {
            // After `CONN` and two hosts, any spelling is a state.
            let state =
                if event.is_some_and(|event| place == event + 3) { state } else { plain_state };
            links.iter().filter(|row| row.get(place).and_then(|cell| state(cell)).is_some()).count()
        };
        let state = (0..columns.len()).find(|&place| mostly(states(place), links.len()));
        // Nodes may be called A and C too, but then the next column has them as well.
        let has_only_messages = matches!(&columns[..], [times, events, messages, _, ..]
            if times.kind == Some(Kind::Number)
                && events.mostly(is_message_event)
                && events.shared(messages) == 0
                && state.is_none());
        let (event, state) =
            if has_only_messages { (Some(1), Some(4)) } else { (state.and(event), state) };
        Self { columns, widths: least..=most, first_width, context, event, state }
    }

    /// Whether a column numbers the rows. Fewer than five such numbers may well be times.
    pub(super) fn is_counter(&self, place: usize) -> bool {
        let column = &self.columns[place];
        let rows = if self.context.whole { column.cells.len() } else { self.context.leading };
        let [least, most] = extremes(column.values[..rows].iter().copied());
        rows >= 5
            && column.distinct.len() == column.cells.len()
            && (least == 0.0 || least == 1.0)
            && most - least == (rows - 1) as f64
    }

    /// The columns that are not empty.
    pub(super) fn filled(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.columns.len()).filter(|&place| !self.columns[place].distinct.is_empty())
    }

    /// The columns that may hold a time or a node. An arrow stands between two nodes.
    pub(super) fn open_columns(&self) -> Vec<usize> {
        let is_arrow = |cell: &[u8]| matches!(cell, b"<->" | b"->" | b"--");
        let is_open = |&place: &usize| {
            let column = &self.columns[place];
            let is_of_link = [self.event, self.state].contains(&Some(place));
            !is_of_link && (column.kind.is_some() || !column.mostly(is_arrow))
        };
        self.filled().filter(is_open).collect()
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
