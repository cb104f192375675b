//! The times of one row, each put together from its date, its clock or number, and its zone.

use crate::columns::Role;
use crate::detect::Layout;
use crate::excerpt::excerpt;
use crate::fault::{Fault, named_zone};
use crate::fields::Cells;
use crate::time::zone::Zones;
use crate::time::{DAY, Digits, Kind, Notation, TimeUnit, parse_packed, zone};

pub(crate) struct RowTimes<'a> {
    layout: &'a Layout,
    time: usize,
    /// The columns for the start and for the end.
    dates: Option<[usize; 2]>,
    zones: Option<[usize; 2]>,
    /// The kind that every time must be of.
    pub(crate) kind: Option<Kind>,
    /// The zone of the first row. A zone that is given by name does no harm as long as every row
    /// has the same.
    first_zone: Option<Vec<u8>>,
    pub(crate) seen_zones: Zones,
}

impl<'a> RowTimes<'a> {
    pub(crate) fn new(layout: &'a Layout) -> Self {
        let [dates, zones] = [Role::Date, Role::Zone].map(|r| layout.columns.for_start_and_end(r));
        let time = layout.columns.time();
        Self {
            layout,
            time,
            dates,
            zones,
            kind: layout.kind,
            first_zone: None,
            seen_zones: Zones::default(),
        }
    }

    /// Whether each cell's number is its time as it stands.
    pub(crate) fn are_plain_numbers(&self) -> bool {
        let units = &self.layout.units;
        self.kind == Some(Kind::Number) && self.zones.is_none() && units.second == units.records
    }

    pub(crate) fn start(&mut self, cells: &Cells) -> Result<f64, Fault> {
        self.moment(cells, self.time, 0, self.layout.units.first)
    }

    pub(crate) fn end(&mut self, cells: &Cells, column: usize, start: f64) -> Result<f64, Fault> {
        let end = self.moment(cells, column, 1, self.layout.units.second)?;
        // With one date for both or with none, a contact may run past midnight.
        let shares_a_day = match self.dates {
            Some([one, other]) => one == other,
            None => self.kind == Some(Kind::Clock) && start < DAY,
        };
        match end {
            _ if end >= start => Ok(end),
            _ if shares_a_day && start - end > DAY / 2.0 => Ok(end + DAY),
            _ => Err(Fault::Backwards),
        }
    }

    pub(crate) fn length(&self, cells: &Cells, column: usize) -> Result<f64, Fault> {
        let (cell, units) = (cells.get(column), &self.layout.units);
        match self.loose_notation().parse(cell) {
            Some((length, _)) if length < 0.0 => Err(Fault::Backwards),
            Some((length, Kind::Number)) => Ok(units.second.convert(length, units.records)),
            Some((length, Kind::Clock)) => Ok(TimeUnit::SECOND.convert(length, units.records)),
            _ => Err(Fault::Time { column: column + 1, text: excerpt(cell) }),
        }
    }

    /// For the columns beside the times, whose digits need not be packed as theirs are.
    fn loose_notation(&self) -> Notation {
        Notation { digits: Digits::Number, ..self.layout.notation }
    }

    /// `side` is 0 for the start and 1 for the end. A number is in `unit`.
    #[inline(always)]
    fn moment(
        &mut self,
        cells: &Cells,
        column: usize,
        side: usize,
        unit: TimeUnit,
    ) -> Result<f64, Fault> {
        let (cell, records) = (cells.get(column), self.layout.units.records);
        let place = || (column + 1, excerpt(cell));
        let (mut time, mut kind) = self.layout.notation.parse(cell).ok_or_else(|| {
            let (column, text) = place();
            named_zone(cell).unwrap_or(Fault::Time { column, text })
        })?;
        if kind == Kind::Number && unit != records {
            time = unit.convert(time, records);
        }
        if let Some(dates) = self.dates {
            if kind != Kind::Clock && !(kind == Kind::Number && (0.0..=DAY).contains(&time)) {
                let (column, text) = place();
                return Err(Fault::TimeOfDay { column, text });
            }
            (time, kind) = (self.midnight(cells, dates[side])? + time, Kind::Moment);
        }
        if *self.kind.get_or_insert(kind.general()) != kind.general() {
            let (column, text) = place();
            return Err(Fault::MixedTimes { column, text });
        }
        match self.zones {
            Some(zones) if !zone::is_stated(cell) => {
                let offset = self.zone_offset(cells.get(zones[side]))?;
                self.seen_zones.add_stated(offset != 0.0);
                time -= offset;
            }
            _ if kind != Kind::Number => self.seen_zones.add(cell),
            _ => {}
        }
        if self.seen_zones.are_mixed() { Err(Fault::MixedZones) } else { Ok(time) }
    }

    fn midnight(&self, cells: &Cells, column: usize) -> Result<f64, Fault> {
        let cell = cells.get(column);
        match parse_packed(cell).or_else(|| self.loose_notation().parse(cell)) {
            Some((time, Kind::Day | Kind::Moment)) if time % DAY == 0.0 => Ok(time),
            Some((day, Kind::Number)) if day.fract() == 0.0 && day.abs() < 1e6 => Ok(day * DAY),
            _ => Err(Fault::Date { column: column + 1, text: excerpt(cell) }),
        }
    }

    /// The seconds by which the zone in this cell is ahead of UTC.
    fn zone_offset(&mut self, cell: &[u8]) -> Result<f64, Fault> {
        let offset = |cell: &[u8]| str::from_utf8(cell).ok().and_then(zone::offset);
        let first = self.first_zone.get_or_insert_with(|| cell.to_vec());
        match (offset(first), offset(cell)) {
            (Some(_), Some(seconds)) => Ok(seconds.into()),
            _ if first == cell => Ok(0.0),
            (_, None) => Err(Fault::Zone(excerpt(cell))),
            (None, _) => Err(Fault::Zone(excerpt(first))),
        }
    }
}
