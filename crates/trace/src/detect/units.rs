//! The units of the columns that hold numbers. The user's unit comes first, then the header's, and
//! then that of a comment.

use super::calendar::UNIX_TIMES;
use super::names::Heading;
use super::prose::Mention;
use super::table::Table;
use crate::columns::{Columns, Role};
use crate::fault::Fault;
use crate::time::{Kind, TimeUnit};

/// Times from here on are too large for Unix time in seconds, and right for milliseconds.
pub(crate) const MILLISECONDS: f64 = 1e11;

#[derive(Clone, Debug)]
pub(crate) struct Units {
    /// The unit of a number in the column of times or starts.
    pub(crate) first: TimeUnit,
    /// The unit of a number in the column of ends or durations.
    pub(crate) second: TimeUnit,
    /// The unit of the records. Numbers keep their own unit until they are merged, so that they
    /// stay exact.
    pub(crate) records: TimeUnit,
    /// Whether the user or the file gave the unit of the times. If not, they are taken to be
    /// seconds.
    pub(crate) is_stated: bool,
    /// Whether the header says that the times count steps.
    pub(crate) counts_steps: bool,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

/// `kind` is that of the times, once they are put together with their dates.
pub(super) fn settle(
    columns: &Columns,
    kind: Option<Kind>,
    table: &Table,
    headings: &[Heading],
    given: Option<TimeUnit>,
    prose: Option<Mention>,
) -> Result<Units, Fault> {
    let is_number = |&place: &usize| {
        table.columns.get(place).is_some_and(|column| column.kind.is_none_or(|k| k == Kind::Number))
    };
    let first = Some(columns.time()).filter(is_number);
    let second = columns.find(Role::End).or(columns.find(Role::Duration)).filter(is_number);
    // Beside a `t_max`, `t_min` is not in minutes.
    let has_extremes = headings.iter().any(|heading| heading.has("max"));
    let named = |place: Option<usize>| {
        let heading = headings.get(place?)?;
        heading.unit.filter(|_| !(has_extremes && heading.has("min")))
    };
    let (mut notes, mut warnings) = (Vec::new(), Vec::new());
    let mut unit_of = |place: Option<usize>, given: Option<TimeUnit>| {
        let column = place? + 1;
        match (given, named(place)) {
            (Some(given), Some(named)) if given != named => warnings.push(format!(
                "The header says that column {column} counts in {named}, but it is read in \
                 {given}, as given."
            )),
            (Some(unit), _) => notes.push(format!("Column {column} counts in {unit}, as given.")),
            (None, Some(unit)) => {
                notes.push(format!("Column {column} counts in {unit}, as its name says."));
            }
            (None, None) => {}
        }
        given.or(named(place))
    };
    let mut of_first = unit_of(first, given);
    let has_own_unit = first.is_some() && named(second).is_some() && named(second) != named(first);
    let mut of_second = unit_of(second, given.filter(|_| !has_own_unit));

    let lacks_unit = [(first, of_first), (second, of_second)]
        .map(|(place, unit)| place.is_some() && unit.is_none());
    match prose.filter(|_| lacks_unit.contains(&true)) {
        Some(Mention { line, unit, is_plain: true }) => {
            notes.push(format!("Times count in {unit}, as line {line} says."));
            of_first = of_first.or(first.and(Some(unit)));
            of_second = of_second.or(second.and(Some(unit)));
        }
        Some(Mention { line, unit, .. }) if ![of_first, of_second].contains(&Some(unit)) => {
            return Err(Fault::UnitInProse { line, unit });
        }
        _ => {}
    }
    if let (Some(first), None, Some((second, unit))) = (first, of_first, second.zip(of_second)) {
        let latest = table.columns[first].range[1];
        let is_seconds =
            latest < MILLISECONDS && (latest >= UNIX_TIMES || unit == TimeUnit::SECOND);
        of_first = match columns.find(Role::End) {
            Some(_) => Some(unit),
            None if is_seconds => Some(TimeUnit::SECOND),
            None => return Err(Fault::Unit { column: second + 1, unit }),
        };
    }
    match (first, second, of_second) {
        (None, None, _) if given.is_some() => {
            notes.push("The unit of time is not used, since no time is a number.".into());
        }
        (None, Some(second), None) => notes.push(format!(
            "Column {} is taken as seconds. If it is not, set `time_unit` (--time-unit).",
            second + 1
        )),
        _ => {}
    }
    let unit = of_first.unwrap_or(TimeUnit::SECOND);
    Ok(Units {
        first: unit,
        second: of_second.unwrap_or(unit),
        records: if kind.is_none_or(|kind| kind == Kind::Number) { unit } else { TimeUnit::SECOND },
        is_stated: of_first.is_some(),
        counts_steps: headings.get(columns.time()).is_some_and(Heading::counts_steps),
        notes,
        warnings,
    })
}
