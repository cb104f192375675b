//! From a sample to its table and header, and from those to the readings of its columns.

use super::layout::{Basis, Layout};
use super::names::is_header;
use super::sample::{Line, MAX_TITLES, Sample};
use super::states::StateColumn;
use super::survey::Survey;
use super::table::{Context, Table};
use super::{calendar, content, frame, header, other_data};
use crate::columns::{Columns, Role};
use crate::error::Error;
use crate::excerpt::excerpt;
use crate::fault::{Fault, named_zone};
use crate::fields::{Cells, Splitter};
use crate::format::Format;
use crate::lines::comment;
use crate::options::Options;
use crate::separator::Separator;

/// The layouts that a sample allows.
pub(crate) struct Detected {
    /// The likeliest first. There is at least one.
    pub(crate) layouts: Vec<Layout>,
    /// If the content contradicts the columns that the user gave, the layouts that it suggests
    /// instead.
    pub(crate) rivals: Vec<Layout>,
    /// The layouts again, each with a further column that may hold states.
    pub(crate) with_states: Vec<(Layout, StateColumn)>,
}

pub(crate) fn detect(sample: &Sample, options: &Options) -> Result<Detected, Error> {
    let (lines, given) = (&sample.lines, &options.format.clone().unwrap_or_default());
    let content: Vec<&Line> = lines.iter().filter(|(_, line)| comment(line).is_none()).collect();
    let Some(&first) = content.first() else {
        return Err(if lines.is_empty() { Error::Empty } else { Error::NoContacts });
    };
    let separator = given.separator.unwrap_or_else(|| frame::separator(&content));
    let mut splitter = Splitter::new(separator);
    let cells: Vec<Cells> = content.iter().map(|line| splitter.cells(&line.1)).collect();
    let cut = content.iter().copied().zip(cells.iter().map(Cells::to_vec));
    let (content, mut rows): (Vec<&Line>, Vec<_>) =
        cut.filter(|(_, cells)| !cells.is_empty()).unzip();
    let Some(titles) = frame::titles(&rows) else {
        let header = rows.iter().take(MAX_TITLES).position(|cells| is_header(cells));
        let line = header.map_or(Some(first), |place| content.get(place + 1).copied());
        return Err(line.map_or(Error::NoContacts, |line| no_layout(line, separator)));
    };
    let (titles, content) = content.split_at(titles);
    let above = &lines[..lines.partition_point(|line| line.0 < content[0].0)];
    // A line with an open quotation mark is a broken row, and no title.
    let mut is_unclosed = |line: &&Line| {
        comment(&line.1).is_none() && splitter.split(&line.1, &mut Cells::default()).is_err()
    };
    let first_row = above.iter().find(|line| is_unclosed(line)).unwrap_or(content[0]);
    let context = Context {
        leading: content.partition_point(|line| line.0 <= sample.end_of_top),
        whole: sample.whole,
        is_konect: above.iter().any(|(_, line)| line.starts_with(b"%")),
        has_unit: options.time_unit.is_some(),
    };
    let table = Table::new(rows.split_off(titles.len()), context);
    let survey = Survey {
        options,
        given,
        separator,
        header: header::find(above, &content[0].1, separator, &table),
        table,
        lines: content.iter().map(|line| line.0).collect(),
        first_row: (first_row.0, excerpt(&first_row.1)),
        above,
        titles,
    };
    match &given.columns {
        Some(columns) => survey.as_given(columns),
        None => match survey.as_found()? {
            layouts if layouts.is_empty() => Err(no_layout(content[0], separator)),
            layouts => {
                let with_states =
                    survey.with_states(&layouts).map_err(|fault| fault.at(first_row.0))?;
                Ok(Detected { layouts, rivals: Vec::new(), with_states })
            }
        },
    }
}

fn agree(one: &Columns, other: &Columns) -> bool {
    (one.nodes(), one.time()) == (other.nodes(), other.time())
}

fn no_layout((number, line): &Line, separator: Separator) -> Error {
    let zone = Splitter::new(separator).cells(line).to_vec().into_iter().find_map(named_zone);
    zone.unwrap_or_else(|| Fault::Layout(excerpt(line))).at(*number)
}

impl Survey<'_> {
    fn readings(&self) -> Vec<Columns> {
        match &self.header {
            Some(header) => header::readings(&header.headings, &self.table),
            None => content::readings(&self.table),
        }
    }

    fn as_found(&self) -> Result<Vec<Layout>, Error> {
        let line = self.first_row.0;
        if let Some(data) = other_data::recognise(&self.table, self.headings()) {
            return Err(Error::NotContacts { line, data });
        }
        if self.header.is_none() {
            calendar::refuse_cut_date(&self.table).map_err(|fault| fault.at(line))?;
        }
        let named = header::named_nodes(self.headings(), &self.table);
        let (mut layouts, mut first_fault) = (Vec::new(), None);
        for columns in self.readings() {
            let is_named = columns.nodes().iter().all(|place| named.contains(place));
            let basis = if is_named { Basis::Header } else { Basis::Content };
            let found =
                calendar::complete(&columns, &self.table, self.headings()).and_then(|completed| {
                    self.layouts(&completed.columns, basis, completed.guessed_day)
                });
            match found {
                Ok(found) => layouts.extend(found),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
        first_fault.map_or(Ok(layouts), |fault| Err(fault.at(line)))
    }

    fn with_states(&self, layouts: &[Layout]) -> Result<Vec<(Layout, StateColumn)>, Fault> {
        let mut found = Vec::new();
        // Layouts that differ only in their notation follow one another.
        for Layout { columns, basis, guessed_day, .. } in
            layouts.chunk_by(|x, y| x.columns == y.columns).map(|alike| &alike[0])
        {
            self.refuse_unread_states(columns)?;
            for state in self.state_columns(columns).into_iter().filter(|_| !columns.has_end()) {
                let columns = columns.with([(state.place, Role::State)]);
                let layouts = self.layouts(&columns, *basis, *guessed_day)?;
                found.extend(layouts.into_iter().map(|layout| (layout, state)));
            }
        }
        Ok(found)
    }

    fn as_given(&self, columns: &Columns) -> Result<Detected, Error> {
        let found = self.as_found();
        let columns = &self.without_joined_cell(columns, found.as_deref().unwrap_or_default());
        let mut layouts = self
            .layouts(columns, Basis::Given, None)
            .map_err(|fault| fault.at(self.first_row.0))?;
        let mut warnings = Vec::new();
        match calendar::complete(columns, &self.table, self.headings()) {
            Ok(completed) if completed.columns == *columns => {}
            Ok(completed) => warnings.push(format!(
                "The format leaves out a column that bears on the times. \"{}\" reads it.",
                Format { columns: Some(completed.columns), ..self.given.clone() }
            )),
            Err(fault) => warnings.push(format!("The times may be wrong: {fault}.")),
        }
        let states =
            self.state_columns(columns).into_iter().filter(|it| it.is_named && !columns.has_end());
        warnings.extend(states.map(|state| {
            format!(
                "The format leaves out column {}, which seems to say up or down.",
                state.place + 1
            )
        }));
        let rivals = match found {
            Err(Error::NotContacts { data, .. }) => {
                warnings.push(format!("The file seems to hold {data}, and no contacts."));
                Vec::new()
            }
            Ok(mut found) if !found.iter().any(|layout| agree(&layout.columns, columns)) => {
                found.retain(|rival| self.speaks_against(&rival.columns, columns));
                found
            }
            _ => Vec::new(),
        };
        layouts.iter_mut().for_each(|layout| layout.warnings.extend_from_slice(&warnings));
        Ok(Detected { layouts, rivals, with_states: Vec::new() })
    }

    /// Between spaces, a zone such as -0400 and a date such as 24/03/21 join the clock's cell. A
    /// format may count them as a column to ignore all the same.
    fn without_joined_cell(&self, given: &Columns, found: &[Layout]) -> Columns {
        let is_joined = |layout: &&Layout| {
            let time = layout.columns.time();
            self.separator == Separator::Spaces
                && self
                    .table
                    .columns
                    .get(time)
                    .is_some_and(|c| c.mostly(|cell| cell.contains(&b' ')))
                && [time, time + 1].iter().any(|&at| layout.columns.with_gap(at) == *given)
        };
        found.iter().find(is_joined).map_or(given, |layout| &layout.columns).clone()
    }

    /// Whether the given columns take for nodes what was found to be times, or take for the time a
    /// column that varies far less than the one that was found.
    fn speaks_against(&self, found: &Columns, given: &Columns) -> bool {
        let times = [Role::Time, Role::Start, Role::End].map(|role| found.find(role));
        let variety = |place: usize| self.table.columns.get(place).map_or(0, |c| c.distinct.len());
        given.nodes().iter().any(|&node| times.contains(&Some(node)))
            || !times.contains(&Some(given.time()))
                && 2 * variety(given.time()) <= variety(found.time())
    }
}
