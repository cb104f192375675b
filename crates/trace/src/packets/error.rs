//! Why a file gives no packets, and what to do about it.

use relaylab_model::traffic::MAX_PACKETS;
use relaylab_wording::{grouped, quoted, shortest};

use crate::error::Error;
use crate::limits::{MAX_RANGE, MAX_ROLES};
use crate::time::TimeUnit;

/// Why a file gives no packets. The message leaves out the file's name, which the caller knows.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum PacketError {
    #[error(transparent)]
    File(#[from] Error),
    #[error("the file holds no packet")]
    NoPackets,
    #[error("the file holds more than the limit of {} packets", grouped(MAX_PACKETS))]
    TooMany,
    #[error("line {line}: `{text}` does not give a packet's time, source and destination")]
    Row { line: u64, text: String },
    #[error("line {line}: the packets have more than the limit of {} sources and destinations", grouped(MAX_ROLES as u64))]
    TooManyRoles { line: u64 },
    #[error("line {line}: `{text}` is not a time")]
    Time { line: u64, text: String },
    #[error("line {line}: `{text}` is not a size")]
    Size { line: u64, text: String },
    #[error("line {line}: `{text}` is not a unit of size")]
    SizeUnit { line: u64, text: String },
    #[error("line {line}: it speaks of {unit}, which may or may not be the unit of the times")]
    UnitInProse { line: u64, unit: TimeUnit },
    #[error("line {line}: the time `{text}` is outside the trace, which lasts {}", shortest(*duration))]
    Outside { line: u64, text: String, duration: f64, first_contact: f64, is_number: bool },
    #[error(
        "line {line}: the time `{text}` may be on the trace's own clock, on which its first contact \
         is at {}, or may count from that contact",
        shortest(*first_contact)
    )]
    AmbiguousClock { line: u64, text: String, first_contact: f64 },
    #[error("line {line}: the time `{text}` may be a spreadsheet's number for a date of the trace")]
    SpreadsheetDay { line: u64, text: String },
    #[error("line {line}: the time `{text}` has no date, and the trace has it on several days")]
    AmbiguousDay { line: u64, text: String },
    #[error("line {line}: the time may count from the start of its day, which `{column}` gives")]
    DayApart { line: u64, column: String },
    #[error(
        "line {line}: `{text}` cannot be compared with the other times, since only some have a zone"
    )]
    Zones { line: u64, text: String },
    #[error("line {line}: `{text}` asks for a response, and responses are not simulated")]
    Response { line: u64, text: String },
    #[error("line {line}: `{text}` removes a message from a host, which is not simulated")]
    Removal { line: u64, text: String },
    #[error("line {line}: the packets differ in `{column}`, but a run treats them all alike")]
    Varies { line: u64, column: String },
    #[error("line {line}: `{text}` is neither an id nor a range of ids")]
    NoIds { line: u64, text: String },
    #[error("line {line}: `{text}` may be one id or several")]
    AmbiguousIds { line: u64, text: String },
    #[error("line {line}: `keep_ids` or `drop_ids` leaves out `{id}`")]
    LeftOut { line: u64, id: String },
    #[error("line {line}: `{text}` can be read as two dates, and both lie within the trace")]
    AmbiguousDate { line: u64, text: String },
    #[error("line {line}: the mark in `{text}` may be a decimal mark or stand between thousands")]
    AmbiguousNumber { line: u64, text: String },
    #[error("line {line}: the time `{text}` has a unit, but the trace's times are not seconds")]
    UnitBesideTrace { line: u64, text: String },
    /// `known` has the first ids of the trace's `nodes`.
    #[error("line {line}: `{id}` is no node of the trace")]
    UnknownId { line: u64, id: String, known: Vec<String>, nodes: usize },
    #[error("line {line}: the packet names one node twice")]
    Twice { line: u64 },
    #[error("line {line}: the packet's {role} number {own}, but those of the first number {first}")]
    Unlike { line: u64, role: &'static str, own: usize, first: usize },
}

impl PacketError {
    /// What to do about it.
    pub fn remedy(&self) -> String {
        const FORM: &str = "write one row for each packet below the header \
                            `time,source,destination`, or the ONE simulator's `C` events";
        match self {
            Self::File(Error::SeveralFiles(_)) => "unpack it, and name the file of packets".into(),
            Self::File(Error::Document | Error::Binary) => {
                "save the packets as CSV in UTF-8".into()
            }
            Self::File(Error::Empty | Error::Markup(_) | Error::NotContacts { .. })
            | Self::NoPackets
            | Self::Row { .. } => FORM.into(),
            Self::File(error) => error.remedy(),
            Self::TooMany => "keep only the period that you need".into(),
            Self::TooManyRoles { .. } => "use fewer packets, or shorter lists of ids".into(),
            Self::Time { .. } => "write a number that is not negative, or beside a trace of dates a \
                                  date such as 2009-06-29 23:18:40"
                .into(),
            Self::Size { .. } => "write its bytes, as in 250000 or 250k".into(),
            Self::SizeUnit { .. } => "write the sizes in B, kB, MB, GB, KiB, MiB or GiB".into(),
            Self::UnitInProse { .. } => {
                "give the unit in the header, as in `time_s` or `time_min`, or remove that line".into()
            }
            Self::Outside { is_number: false, .. } => {
                "keep only the packets that are born from its first contact to its last; write \
                 dates if it has dates, and otherwise hours past 24 for a later day; leave \
                 `packet_clock` out beside dates"
                    .into()
            }
            Self::Outside { duration, first_contact: 0.0, .. } => {
                format!("keep every time from 0 to {}", shortest(*duration))
            }
            Self::Outside { duration, first_contact, .. } => format!(
                "count all times from its first contact, from 0 to {}, or put them all on its own \
                 clock, from {} on; `packet_clock`, if it is set, must say the same",
                shortest(*duration),
                shortest(*first_contact)
            ),
            Self::AmbiguousClock { .. } => {
                "say which with `packet_clock` (--packet-clock): \"trace\" or \"first-contact\"".into()
            }
            Self::SpreadsheetDay { .. } => "save the dates as in 2009-06-29 23:18:40; if they are \
                                            seconds, call their column `time_s`"
                .into(),
            Self::AmbiguousDay { .. } => "write hours past 24 for a later day; if all packets are \
                                          born on the first, set `packet_clock` (--packet-clock) to \
                                          \"trace\""
                .into(),
            Self::DayApart { .. } => "write the whole time in one column, and remove that one".into(),
            Self::Zones { .. } => {
                "give every time of the packets and of the trace its offset from UTC, such as -0400".into()
            }
            Self::Response { .. } => "remove that cell, to send the message alone".into(),
            Self::Removal { .. } => {
                "remove the `R` and `DR` events, to keep each message until its `ttl` is over".into()
            }
            Self::Varies { .. } => {
                "remove that column, or run the packets of each value as a file of their own".into()
            }
            Self::NoIds { .. } => format!(
                "write a range of up to {} ids as in 6..8 or p6..p8, and a single id as in 6 or 6_8",
                grouped(MAX_RANGE)
            ),
            Self::AmbiguousIds { .. } => {
                "put `|` between several ids, and write one id with no space or comma in it".into()
            }
            Self::LeftOut { .. } => "keep that node, or remove the packets that name it".into(),
            Self::AmbiguousDate { .. } => "write the dates as in 2009-06-29 23:18:40".into(),
            Self::AmbiguousNumber { .. } => {
                "write at least one number so that it has one meaning, as 1500 and 1.5 have".into()
            }
            Self::UnitBesideTrace { .. } => {
                "say what 1 is in the trace with `time_unit` (--time-unit), such as ms or 5min"
                    .into()
            }
            Self::UnknownId { known, nodes, .. } => {
                format!("its {} ids begin {}", grouped(*nodes as u64), quoted(known, ", "))
            }
            Self::Twice { .. } => "give each packet a source and destinations that differ".into(),
            Self::Unlike { role, .. } => format!("give all packets of a file equally many {role}"),
        }
    }
}
