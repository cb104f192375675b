//! Why a file gives no packets, and what to do about it.

use relaylab_model::traffic::MAX_PACKETS;
use relaylab_wording::{grouped, quoted, shortest};

use crate::error::Error;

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
    #[error("line {line}: `{text}` is not a {what}")]
    Value { line: u64, text: String, what: &'static str },
    #[error("line {line}: the time `{text}` is outside the trace, which lasts {}", shortest(*duration))]
    Outside { line: u64, text: String, duration: f64, is_on_own_clock: bool },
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
            Self::Value { .. } => "correct it: it must be a number that is not negative".into(),
            Self::Outside { is_on_own_clock: true, .. } => {
                "keep only the packets that are born from its first contact to its last".into()
            }
            Self::Outside { duration, .. } => format!(
                "a packet's time counts from the trace's first contact, so keep it from 0 to {}",
                shortest(*duration)
            ),
            Self::AmbiguousDate { .. } => "write the dates as in 2009-06-29 23:18:40".into(),
            Self::AmbiguousNumber { .. } => {
                "write at least one time so that it has one meaning, as 1500 and 1.5 have".into()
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
