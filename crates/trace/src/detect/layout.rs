//! All that is needed to read the rows of a file in one way.

use std::ops::RangeInclusive;

use super::notation;
use super::prose::{self, Mention};
use super::sample::MAX_TITLES;
use super::survey::Survey;
use super::units::{self, Units};
use crate::columns::{Columns, Role};
use crate::excerpt::excerpt;
use crate::fault::Fault;
use crate::format::Format;
use crate::separator::Separator;
use crate::time::{Digits, Kind, Notation};

/// How it is known which columns hold the nodes: from the user's `format`, from the header, or from
/// the content alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    Given,
    Header,
    Content,
}

/// How to read the rows of a file.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) basis: Basis,
    pub(crate) separator: Separator,
    pub(crate) columns: Columns,
    /// The column that seems to hold the day, if the user must confirm that.
    pub(crate) guessed_day: Option<usize>,
    pub(crate) notation: Notation,
    /// Whether some date depends on the order of day and month.
    pub(crate) has_order: bool,
    /// The first cell whose notation is in doubt, and its line.
    pub(crate) doubt: Option<(u64, String)>,
    /// The kind of the times, if the sample shows it.
    pub(crate) kind: Option<Kind>,
    pub(crate) units: Units,
    /// The number of the line that holds the first row, and its text.
    pub(crate) first_row: (u64, String),
    /// The header, which comes again where files were joined.
    pub(crate) header: Option<Vec<u8>>,
    /// How many cells a row may have.
    pub(crate) widths: RangeInclusive<usize>,
    /// Whether the ONE simulator wrote the file, or reads it.
    pub(crate) is_of_one: bool,
    /// How the file is read, in sentences for the user.
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Survey<'_> {
    /// A layout with these columns for each notation that is possible.
    pub(super) fn layouts(
        &self,
        columns: &Columns,
        basis: Basis,
        guessed_day: Option<usize>,
    ) -> Result<Vec<Layout>, Fault> {
        let table = &self.table;
        let notations = notation::settle(table, &self.lines, columns, self.separator, self.given);
        let time = table.columns.get(columns.time());
        let kind = match notations.each[0].digits {
            _ if columns.find(Role::Date).is_some() => Some(Kind::Moment),
            Digits::Clock => Some(Kind::Clock),
            _ => time.and_then(|time| time.kind).map(Kind::general),
        };
        let (given, prose) = (self.options.time_unit, self.unit_in_prose());
        let units = units::settle(columns, kind, table, self.headings(), given, prose)?;
        let layout = Layout {
            basis,
            separator: self.separator,
            columns: columns.clone(),
            guessed_day,
            notation: Notation::USUAL,
            has_order: notations.has_order,
            doubt: notations.doubt,
            kind,
            first_row: self.first_row.clone(),
            header: self.header.as_ref().map(|header| header.line.1.clone()),
            widths: self.widths(columns, basis),
            is_of_one: columns.find(Role::Event).is_some()
                || time.is_some_and(|time| time.mostly(|cell| cell.starts_with(b"@"))),
            notes: [self.notes_on_frame(), self.notes_on(columns, basis), units.notes.clone()]
                .concat(),
            warnings: units.warnings.clone(),
            units,
        };
        Ok(notations
            .each
            .into_iter()
            .map(|notation| Layout { notation, ..layout.clone() })
            .collect())
    }

    fn unit_in_prose(&self) -> Option<Mention> {
        let header = self.header.as_ref().map(|header| header.line.0);
        let lines = self.above.iter().take(MAX_TITLES).filter(|line| Some(line.0) != header);
        prose::mention(lines.map(|(number, line)| (*number, &line[..])))
    }

    /// How many cells a row may have. One too many or too few shifts the others, which would then
    /// be misread in silence.
    fn widths(&self, columns: &Columns, basis: Basis) -> RangeInclusive<usize> {
        if basis == Basis::Given || columns.find(Role::Event).is_some() {
            return columns.width()..=usize::MAX;
        }
        let common = &self.table.widths;
        let least = if self.separator == Separator::Spaces { *common.start() } else { 0 };
        let most = self.header.as_ref().map_or(*common.end(), |header| header.width);
        least.min(most).max(columns.width())..=most.max(columns.width())
    }

    fn notes_on_frame(&self) -> Vec<String> {
        let mut notes = vec![format!("Columns are separated by {}.", self.separator.name())];
        let header = self.header.as_ref().map(|header| header.line.0);
        let skipped = self.titles.iter().filter(|line| Some(line.0) != header);
        notes.extend(skipped.clone().next().map(|(number, line)| match skipped.count() {
            1 => format!("Line {number}, `{}`, is skipped as a title.", excerpt(line)),
            count => {
                format!(
                    "{count} lines from line {number}, `{}`, are skipped as titles.",
                    excerpt(line)
                )
            }
        }));
        notes.extend(header.map(|line| format!("Line {line} names the columns.")));
        notes
    }

    fn notes_on(&self, columns: &Columns, basis: Basis) -> Vec<String> {
        let has = |role| columns.find(role).is_some();
        let is_sample = !has(Role::State) && !columns.has_end();
        let row = if has(Role::State) {
            "an event"
        } else if is_sample {
            "a sample"
        } else {
            "an interval"
        };
        let mut notes = vec![format!("Each row is {row}, with {}.", columns.describe())];
        // The cell after the state may name an interface, which is said once it is known.
        let is_ignored = |&place: &usize| {
            !columns.uses(place) && columns.find(Role::State).is_none_or(|state| place != state + 1)
        };
        let ignored = self.table.filled().filter(is_ignored);
        let ignored: Vec<String> = ignored.map(|place| (place + 1).to_string()).collect();
        match &ignored[..] {
            [] => {}
            [only] => notes.push(format!("Column {only} is ignored.")),
            several => notes.push(format!("Columns {} are ignored.", several.join(", "))),
        }
        let next = columns.width();
        let may_be_lengths = self.table.columns.get(next).is_some_and(|c| c.could_be_lengths());
        if basis == Basis::Content && self.header.is_none() && is_sample && may_be_lengths {
            let format = Format::from(columns.with([(next, Role::Duration)]));
            notes.push(format!(
                "If column {} holds durations, use the format \"{format}\".",
                next + 1
            ));
        }
        notes
    }
}
