//! Turns each row into a record, once the layout is known.

use relaylab_model::contacts::Contact;

use crate::columns::Role;
use crate::detect::Layout;
use crate::error::Error;
use crate::event_words::{LINK_EVENT, is_message_event, state};
use crate::excerpt::excerpt;
use crate::fault::Fault;
use crate::fields::{Cells, Splitter};
use crate::ids::Ids;
use crate::lines::comment;
use crate::midnight::STEP_BACK;
use crate::plain::Plain;
use crate::records::{Records, Shape};
use crate::row_times::RowTimes;
use crate::text::Text;
use crate::time::{Kind, Mark};

/// Reads every row. A broken one is counted, and does not stop the reading.
pub(crate) fn read(text: &mut Text, layout: &Layout) -> Result<Records, Error> {
    let mut rows = Rows::new(layout);
    text.with_lines(|lines| {
        while let Some((number, line)) = lines.next()? {
            if number >= layout.first_row.0 {
                rows.take(number, line);
            }
        }
        Ok(())
    })?;
    Ok(Records { kind: rows.times.kind, zones: rows.times.seen_zones, ..rows.records })
}

struct Rows<'a> {
    layout: &'a Layout,
    time: usize,
    /// The column of the end, the duration or the state.
    second: usize,
    nodes: [usize; 2],
    event: Option<usize>,
    times: RowTimes<'a>,
    interfaces: Ids,
    records: Records,
    splitter: Splitter,
    cells: Cells,
    /// The fast path, unless the layout needs more than plain numbers.
    plain: Option<Plain>,
}

impl<'a> Rows<'a> {
    fn new(layout: &'a Layout) -> Self {
        let (columns, times) = (&layout.columns, RowTimes::new(layout));
        let shapes = [
            (Role::End, Shape::Interval),
            (Role::Duration, Shape::Length),
            (Role::State, Shape::Event),
        ];
        let second =
            shapes.into_iter().find_map(|(role, shape)| Some((columns.find(role)?, shape)));
        let (second, shape) = second.unwrap_or((0, Shape::Sample));
        let is_plain = layout.notation.mark == Mark::Point
            && times.are_plain_numbers()
            && [Role::Event, Role::State].map(|role| columns.find(role)) == [None; 2];
        Self {
            layout,
            time: columns.time(),
            second,
            nodes: columns.nodes(),
            event: columns.find(Role::Event),
            times,
            interfaces: Ids::default(),
            records: Records::new(shape, None),
            splitter: Splitter::new(layout.separator),
            cells: Cells::default(),
            plain: is_plain.then(Plain::default),
        }
    }

    /// Takes a line that is not blank.
    #[inline(always)]
    fn take(&mut self, number: u64, line: &[u8]) {
        match self.plain_record(line) {
            Some(record) => {
                self.records.counts.rows += 1;
                self.records.keep(record);
            }
            None => self.take_in_full(number, line),
        }
    }

    /// The record of a good row of plain numbers, whose nodes have been met before.
    #[inline(always)]
    fn plain_record(&mut self, line: &[u8]) -> Option<Contact> {
        let plain = self.plain.as_mut()?;
        plain
            .split(line, self.layout.separator.byte())
            .filter(|cells| self.layout.widths.contains(cells))?;
        let start = plain.time(self.time);
        let end = match self.records.shape {
            Shape::Sample => start,
            Shape::Interval => Some(plain.time(self.second)).filter(|&end| end >= start)?,
            Shape::Length => plain.time(self.second),
            Shape::Event => return None,
        };
        let node = |end: usize| self.records.ids.known(plain.whole(self.nodes[end])?);
        Some(Contact { start, end, a: node(0)?, b: node(1)? })
    }

    #[inline(never)]
    fn take_in_full(&mut self, number: u64, line: &[u8]) {
        if comment(line).is_some() || self.layout.header.as_deref() == Some(line) {
            return;
        }
        let split = self.splitter.split(line, &mut self.cells);
        // A row with nothing but a remark or a row number is as good as blank.
        let is_empty = |column: usize| self.cells.get(column).is_empty();
        if split.is_ok()
            && is_empty(self.time)
            && self.layout.columns.places().all(|(column, _)| is_empty(column))
        {
            return;
        }
        self.records.counts.rows += 1;
        if let Err(fault) = split.and_then(|()| self.record(number)) {
            self.records.reject(number, fault);
        }
    }

    fn record(&mut self, number: u64) -> Result<(), Fault> {
        if let Some(column) = self.event.filter(|&column| column < self.cells.len()) {
            let event = self.cells.get(column);
            if !event.eq_ignore_ascii_case(LINK_EVENT) {
                if !is_message_event(event) {
                    return Err(Fault::Event(excerpt(event)));
                }
                self.records.counts.other_events += 1;
                return Ok(());
            }
        }
        let (found, widths) = (self.cells.len(), &self.layout.widths);
        if !widths.contains(&found) {
            let expected = found.clamp(*widths.start(), *widths.end());
            return Err(Fault::Width { found, expected });
        }

        let start = self.times.start(&self.cells)?;
        let end = match self.records.shape {
            Shape::Sample => start,
            Shape::Interval => self.times.end(&self.cells, self.second, start)?,
            Shape::Length => self.times.length(&self.cells, self.second)?,
            Shape::Event => self.change(number)?,
        };
        let [a, b] = self.nodes.map(|column| {
            self.records.ids.number(self.cells.get(column), number).ok_or(Fault::NoNode(column + 1))
        });
        let record = Contact { start, end, a: a?, b: b? };
        if self.times.kind == Some(Kind::Clock)
            && self.records.first_step_back.is_none()
            && self.records.list.last().is_some_and(|above| above.start - start > STEP_BACK)
        {
            self.records.first_step_back = Some((number, excerpt(self.cells.get(self.time))));
        }
        self.records.keep(record);
        Ok(())
    }

    /// The `end` of an event. The ONE simulator names an interface in the cell after the state.
    fn change(&mut self, number: u64) -> Result<f64, Fault> {
        let (cell, next) = (self.cells.get(self.second), self.second + 1);
        let fault = || Fault::State { column: self.second + 1, text: excerpt(cell) };
        let sign = if state(cell).ok_or_else(fault)? { 1.0 } else { -1.0 };
        let name = Some(self.cells.get(next))
            .filter(|name| !name.is_empty() && !self.layout.columns.uses(next));
        let interface = name.and_then(|name| self.interfaces.number(name, number));
        Ok(sign * interface.map_or(1.0, |index| f64::from(index) + 2.0))
    }
}
