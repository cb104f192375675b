//! Turns each row into a record, once the layout is known.

use relaylab_model::contacts::Contact;

use crate::detect::Layout;
use crate::error::{Error, Fault, excerpt};
use crate::fields::{Cells, Splitter};
use crate::format::Role;
use crate::ids::Ids;
use crate::lines::comment;
use crate::plain::Plain;
use crate::reading::Counts;
use crate::time::{DAY, Kind, Mark};

/// The ONE simulator's events that are about messages.
const MESSAGE_EVENTS: [&[u8]; 6] = [b"C", b"S", b"DE", b"A", b"DR", b"R"];

/// What a row is, with the column that completes it. It decides what a record's `end` holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// The same as its start.
    Sample,
    /// Its end.
    Interval(usize),
    /// Its length, which is added once the times are exact.
    Length(usize),
    /// 1 for up and −1 for down.
    Event(usize),
}

/// Whether a cell says that a link comes up, or that it goes down.
pub(crate) fn state(cell: &[u8]) -> Option<bool> {
    let is = |words: [&str; 3]| words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()));
    let up = is(["up", "connect", "connected"]);
    (up || is(["down", "disconnect", "disconnected"])).then_some(up)
}

/// The rows that have been read.
pub(crate) struct Rows<'a> {
    layout: &'a Layout,
    time: usize,
    nodes: [usize; 2],
    date: Option<usize>,
    event: Option<usize>,
    pub(crate) shape: Shape,
    /// The kind of the first time.
    pub(crate) kind: Option<Kind>,
    pub(crate) ids: Ids,
    /// One for each row that is kept, with the nodes numbered as they were met.
    pub(crate) records: Vec<Contact>,
    pub(crate) counts: Counts,
    /// The first line with an id that is not a number.
    first_word: Option<u64>,
    splitter: Splitter,
    cells: Cells,
    /// There is none if the layout needs more than numbers.
    plain: Option<Plain>,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(layout: &'a Layout) -> Self {
        let find = |role| layout.columns.find(role);
        let shape = (find(Role::End).map(Shape::Interval))
            .or(find(Role::Duration).map(Shape::Length))
            .or(find(Role::State).map(Shape::Event));
        Self {
            layout,
            // Every layout has these three.
            time: find(Role::Time).or(find(Role::Start)).unwrap_or_default(),
            nodes: [Role::A, Role::B].map(|role| find(role).unwrap_or_default()),
            date: find(Role::Date),
            event: find(Role::Event),
            shape: shape.unwrap_or(Shape::Sample),
            kind: None,
            ids: Ids::default(),
            records: Vec::new(),
            counts: Counts::default(),
            first_word: None,
            splitter: Splitter::new(layout.separator),
            cells: Cells::default(),
            plain: (layout.notation.mark == Mark::Point
                && [Role::Date, Role::Event, Role::State].map(find) == [None; 3])
                .then(Plain::default),
        }
    }

    /// Takes a line that is not blank.
    #[inline]
    pub(crate) fn take(&mut self, number: u64, line: &[u8]) -> Result<(), Error> {
        if let Some(record) = self.plain_record(line) {
            self.counts.rows += 1;
            self.keep(record);
            return Ok(());
        }
        self.record(line).map_err(|fault| fault.at(number))?;
        if self.first_word.is_none() && !self.ids.words.is_empty() {
            self.first_word = Some(number);
        }
        Ok(())
    }

    /// A word in one row, among many whose ids are all numbers, is more likely damage than a node.
    pub(crate) fn refuse_odd_id(&self) -> Result<(), Error> {
        const MANY: usize = 20;
        let (&[odd], Some(line)) = (&self.ids.words[..], self.first_word) else { return Ok(()) };
        let rows = self.records.iter().filter(|record| record.a == odd || record.b == odd).count();
        if rows == 1 && self.records.len() >= MANY {
            return Err(Fault::OddId(excerpt(self.ids.name(odd).as_bytes())).at(line));
        }
        Ok(())
    }

    /// The record of a good row of plain numbers, whose nodes have been met before.
    #[inline(always)]
    fn plain_record(&mut self, line: &[u8]) -> Option<Contact> {
        let plain = self.plain.as_mut().filter(|_| self.kind == Some(Kind::Number))?;
        plain
            .split(line, self.layout.separator.byte())
            .filter(|cells| self.layout.widths.contains(cells))?;
        let start = plain.time(self.time);
        let end = match self.shape {
            Shape::Sample => start,
            Shape::Interval(column) => Some(plain.time(column)).filter(|&end| end >= start)?,
            Shape::Length(column) => plain.time(column),
            Shape::Event(_) => return None,
        };
        let node = |end: usize| self.ids.known(plain.whole(self.nodes[end])?);
        Some(Contact { start, end, a: node(0)?, b: node(1)? })
    }

    #[inline(always)]
    fn keep(&mut self, record: Contact) {
        if record.a == record.b {
            self.counts.self_contacts += 1;
        } else {
            self.records.push(record);
        }
    }

    #[inline(never)]
    fn record(&mut self, line: &[u8]) -> Result<(), Fault> {
        if comment(line).is_some() || self.layout.header.as_deref() == Some(line) {
            return Ok(());
        }
        self.splitter.split(line, &mut self.cells)?;
        // A row with nothing but a remark or a row number is as good as blank.
        let is_empty = |column: usize| self.cells.get(column).is_empty();
        if is_empty(self.time) && self.layout.columns.places().all(|(column, _)| is_empty(column)) {
            return Ok(());
        }
        self.counts.rows += 1;
        if let Some(column) = self.event.filter(|&column| column < self.cells.len()) {
            let event = self.cells.get(column);
            if !event.eq_ignore_ascii_case(b"CONN") {
                if !MESSAGE_EVENTS.iter().any(|known| event.eq_ignore_ascii_case(known)) {
                    return Err(Fault::Event(excerpt(event)));
                }
                self.counts.other_events += 1;
                return Ok(());
            }
        }
        let (found, widths) = (self.cells.len(), &self.layout.widths);
        if !widths.contains(&found) {
            return Err(Fault::Width {
                found,
                expected: found.clamp(*widths.start(), *widths.end()),
            });
        }

        let start = self.moment(self.time)?;
        let end = match self.shape {
            Shape::Sample => start,
            Shape::Interval(column) => match self.moment(column)? {
                // With one date for both, a contact may run past midnight.
                end if end < start && self.date.is_some() && start - end > DAY / 2.0 => end + DAY,
                end if end < start => return Err(Fault::Backwards),
                end => end,
            },
            Shape::Length(column) => {
                match self.parse(column, |kind| matches!(kind, Kind::Number | Kind::Clock))? {
                    (length, _) if length < 0.0 => return Err(Fault::Backwards),
                    (length, _) => length,
                }
            }
            Shape::Event(column) => match state(self.cells.get(column)) {
                Some(up) => {
                    if up {
                        1.0
                    } else {
                        -1.0
                    }
                }
                None => {
                    return Err(Fault::State {
                        column: column + 1,
                        text: excerpt(self.cells.get(column)),
                    });
                }
            },
        };
        let (a, b) = (self.node(self.nodes[0])?, self.node(self.nodes[1])?);
        self.keep(Contact { start, end, a, b });
        Ok(())
    }

    #[inline]
    fn node(&mut self, column: usize) -> Result<u32, Fault> {
        match self.ids.number(self.cells.get(column)) {
            Some(node) => Ok(node),
            None => Err(Fault::NoNode(column + 1)),
        }
    }

    #[inline(always)]
    fn parse(&self, column: usize, fits: impl Fn(Kind) -> bool) -> Result<(f64, Kind), Fault> {
        let cell = self.cells.get(column);
        let time = self.layout.notation.parse(cell).filter(|&(_, kind)| fits(kind));
        time.ok_or_else(|| Fault::Time { column: column + 1, text: excerpt(cell) })
    }

    /// A point in time, which must be of the same kind as the others.
    #[inline(always)]
    fn moment(&mut self, column: usize) -> Result<f64, Fault> {
        let (time, kind) = if let Some(date) = self.date {
            let (day, _) = self.parse(date, |kind| kind == Kind::Day)?;
            (day + self.parse(column, |kind| kind == Kind::Clock)?.0, Kind::Moment)
        } else {
            // A spreadsheet writes midnight as the date alone.
            match self.parse(column, |_| true)? {
                (time, Kind::Day) => (time, Kind::Moment),
                other => other,
            }
        };
        if *self.kind.get_or_insert(kind) != kind {
            return Err(Fault::MixedTimes {
                column: column + 1,
                text: excerpt(self.cells.get(column)),
            });
        }
        Ok(time)
    }
}
