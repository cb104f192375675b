//! What is wrong with one line.

use relaylab_wording::{counted, grouped};

use crate::excerpt::excerpt;
use crate::format::Format;
use crate::limits::MAX_LINE;
use crate::time::{Notation, TimeUnit, zone};

/// What is wrong with a line. Columns count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum Fault {
    #[error("it is longer than the limit of {} bytes", grouped(MAX_LINE as u64))]
    TooLong,
    #[error("no time and two nodes can be found in `{0}`")]
    Layout(String),
    #[error("it has {}, where {expected} are expected", counted(*found, "column"))]
    Width { found: usize, expected: usize },
    #[error("a quotation mark is not closed")]
    Quote,
    #[error("`{text}` in column {column} is not a time")]
    Time { column: usize, text: String },
    #[error("`{text}` in column {column} is not the same kind of time as the others")]
    MixedTimes { column: usize, text: String },
    #[error("`{text}` in column {column} is neither a date nor the number of a day")]
    Date { column: usize, text: String },
    #[error("`{text}` in column {column} is no time of day, though another column has the date")]
    TimeOfDay { column: usize, text: String },
    #[error("the zone `{0}` is not an offset, and the times cannot be compared without one")]
    Zone(String),
    /// `format` reads that column as the day.
    #[error("column {column} seems to hold the day, since the times start anew when it changes")]
    DayColumn { column: usize, format: Format },
    #[error("column {column} holds a part of the time, which is not read apart from the rest")]
    PartOfTime { column: usize },
    #[error("the durations in column {column} count in {unit}, but the starts have no unit")]
    Unit { column: usize, unit: TimeUnit },
    #[error("it speaks of {unit}, which may or may not be the unit of the times")]
    UnitInProse { line: u64, unit: TimeUnit },
    #[error("some times have a zone and some have none, so they cannot be compared")]
    MixedZones,
    #[error("the contact ends before it starts")]
    Backwards,
    #[error("`{0}` occurs only here, and every other id is a number")]
    OddId(String),
    #[error("the id `{0}` is not in the encoding of the rest of the file")]
    Garbled(String),
    #[error("column {0} names no node")]
    NoNode(usize),
    #[error("`{text}` in column {column} is neither `up` nor `down`")]
    State { column: usize, text: String },
    /// `format` ignores that column.
    #[error("column {column} is named as the state, but its words are not known as up or down")]
    UnknownStates { column: usize, format: Format },
    /// `format` ignores that column.
    #[error("column {column} says that some links are down, although each row has an end")]
    StateBesideEnd { column: usize, format: Format },
    #[error("`{0}` is not an event of the ONE simulator")]
    Event(String),
    #[error("the plan has both dates and times that count from a start that it does not give")]
    UnknownStart,
    #[error("the plan deletes a contact, which is not followed")]
    Deletion,
    #[error("the plan has a fixed link, which is not followed")]
    FixedLink,
    #[error("the plan runs in a loop, which is not followed")]
    Loop,
}

/// How a contact plan differs from two-way, certain and instant links.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum Mismatch {
    #[error("the contact goes one way: no contact leads back for as long as it lasts")]
    OneWay,
    #[error("the contact has a confidence of {0}, so it is not certain")]
    Uncertain(String),
    #[error("the contact has a rate of 0, so it carries nothing")]
    NoRate,
    #[error("the contact has a loss or a delay, in `{0}`")]
    Impaired(String),
    #[error("light takes {0} s over this range, which is long beside the contacts of its nodes")]
    LongRange(String),
}

const TIMES: &str = "a time is a number up to 1e30, or a date such as 2009-06-29 23:18:40";

impl Fault {
    pub(crate) fn remedy(&self) -> String {
        match self {
            Self::TooLong => "check that this is a trace, with one row on each line".into(),
            Self::Layout(_) => format!(
                "a trace is text, plain, gzipped or zipped, with a time and two nodes in each row; \
                 {TIMES}; if this is one, name its columns in a header or with `format` (--format)"
            ),
            Self::Width { .. } => "mend the line, and quote a name that holds the separator".into(),
            Self::OddId(_) => "mend the line, or accept the id by naming the columns with \
                               `format` (--format)"
                .into(),
            Self::Garbled(_) => "save the whole file in UTF-8, and mend such ids".into(),
            Self::Quote => "close it on the same line".into(),
            Self::Time { .. } => format!("mend the line: {TIMES}"),
            Self::MixedTimes { .. } => {
                "write every time as a number, or every one as a date".into()
            }
            Self::Date { .. } => "write the days as dates such as 2009-06-29, or as 1, 2, 3".into(),
            Self::TimeOfDay { .. } => "write it as in 23:18:40, or as the time since midnight in \
                                       the unit that `time_unit` (--time-unit) gives"
                .into(),
            Self::Zone(_) => "write each zone as its offset from UTC, such as -0400".into(),
            Self::DayColumn { format, .. } => format!(
                "if the times count from each midnight, set `format` (--format) to \"{format}\"; \
                 they are then seconds, unless `time_unit` (--time-unit) says otherwise"
            ),
            Self::PartOfTime { .. } => {
                "write the whole time in one column, as in 2009-06-29 23:18:40".into()
            }
            Self::Unit { .. } => {
                "say what 1 is in the column of starts with `time_unit` (--time-unit)".into()
            }
            Self::UnitInProse { .. } => "say what 1 is in all the columns of times with \
                                         `time_unit` (--time-unit), such as s or min; or give each \
                                         its unit in a header, as in `start_s,duration_min,a,b`"
                .into(),
            Self::MixedZones => "give every time its offset from UTC, such as -0400".into(),
            Self::Backwards | Self::NoNode(_) | Self::State { .. } | Self::Event(_) => {
                "mend the line".into()
            }
            Self::UnknownStates { format, .. } => format!(
                "write them as `up` and `down`; only if every row is a contact, whatever that \
                 column says, set `format` (--format) to \"{format}\""
            ),
            Self::StateBesideEnd { format, .. } => format!(
                "remove the rows that are no contacts; only if every row is one, whatever that \
                 column says, set `format` (--format) to \"{format}\""
            ),
            Self::UnknownStart => {
                "begin the plan with that start, as in `@ 2009/06/29-23:18:40`".into()
            }
            Self::Deletion => "remove this line, and those that add what it deletes".into(),
            Self::FixedLink => {
                "write it as an `a contact` for each direction, from the plan's start to its end"
                    .into()
            }
            Self::Loop => {
                "remove this line, and repeat the contacts for each round, below an `@ +` \
                           and the length of a round"
                    .into()
            }
        }
    }

    /// Whether the line alone is at fault. A zone or a date of another kind is shared by the rows
    /// around it, and skipping those would cut a hole into the trace.
    pub(crate) fn is_of_one_row(&self) -> bool {
        !matches!(self, Self::Zone(_) | Self::MixedZones | Self::TimeOfDay { .. })
    }

    /// Whether rows have this fault when their columns are taken wrongly.
    pub(crate) fn may_be_of_columns(&self) -> bool {
        matches!(
            self,
            Self::Width { .. }
                | Self::Time { .. }
                | Self::Backwards
                | Self::NoNode(_)
                | Self::State { .. }
                | Self::Event(_)
        )
    }
}

/// The fault of a cell that would be a time, but for the name of a zone at its end.
pub(crate) fn named_zone(cell: &[u8]) -> Option<Fault> {
    let space = cell.iter().rposition(|&byte| byte == b' ')?;
    let (time, name) = (&cell[..space], &cell[space + 1..]);
    (zone::is_name(name) && Notation::any(time).is_some()).then(|| Fault::Zone(excerpt(name)))
}
