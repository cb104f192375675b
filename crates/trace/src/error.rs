//! Why a file gives no trace, and what to do about it.

use std::io;

use relaylab_model::decimal::{grouped, shortest};

use crate::format::Format;
use crate::lines::MAX_LINE;
use crate::unpack::{MAX_EXPANSION, MAX_UNPACKED};

/// One way to read a file that can be read in several.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    /// That reading, in words.
    pub meaning: String,
    /// The `format` that selects it.
    pub format: Format,
}

/// Why a file gives no trace. The message leaves out the file's name, which the caller knows.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum Error {
    #[error("the file cannot be read: {0}")]
    Io(io::Error),
    #[error("the {0} archive is truncated")]
    Truncated(&'static str),
    #[error("the {archive} archive cannot be unpacked: {cause}")]
    Damaged { archive: &'static str, cause: String },
    #[error("the zip archive holds several files: {}", .0.join(", "))]
    SeveralFiles(Vec<String>),
    #[error("the archive holds another archive")]
    Nested,
    #[error("this is a spreadsheet or another office document")]
    Document,
    #[error("this is a binary file, or text in an encoding that is not read")]
    Binary,
    #[error("the text is longer than the limit of {} GiB", MAX_UNPACKED >> 30)]
    TooLarge,
    #[error("the archive unpacks to more than the limit of {MAX_EXPANSION} times its size")]
    TooExpansive,
    #[error("the file is empty")]
    Empty,
    #[error("the file holds no contact between two nodes")]
    NoContacts,
    #[error("every contact is at one time, so the trace has no duration")]
    NoDuration,
    #[error("the step is {}, but it must be 0 or positive", shortest(*.0))]
    Step(f64),
    #[error(
        "line {line}: `{text}` can be read {}",
        choices.iter().map(|choice| choice.meaning.as_str()).collect::<Vec<_>>().join(", or ")
    )]
    Ambiguous { line: u64, text: String, choices: Vec<Choice> },
    #[error("line {line}: {fault}")]
    Row { line: u64, fault: Fault },
}

/// What is wrong with a line. Columns count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum Fault {
    #[error("it is longer than the limit of {} bytes", grouped(MAX_LINE as u64))]
    TooLong,
    #[error("no time and two nodes can be found in `{0}`")]
    Layout(String),
    #[error(
        "it has {found} column{}, where {expected} are expected",
        if *found == 1 { "" } else { "s" }
    )]
    Width { found: usize, expected: usize },
    #[error("a quotation mark is not closed")]
    Quote,
    #[error("`{text}` in column {column} is not a time")]
    Time { column: usize, text: String },
    #[error("`{text}` in column {column} is not the same kind of time as those before it")]
    MixedTimes { column: usize, text: String },
    #[error("the contact ends before it starts")]
    Backwards,
    #[error("`{0}` occurs only here, and every other id is a number")]
    OddId(String),
    #[error("column {0} names no node")]
    NoNode(usize),
    #[error("`{text}` in column {column} is neither `up` nor `down`")]
    State { column: usize, text: String },
    #[error("`{0}` is not an event of the ONE simulator")]
    Event(String),
}

const NAME_THE_COLUMNS: &str =
    "if the columns were taken wrongly, name them with `format` (--format), as in \"t,a,b\"";

const TIMES: &str = "a time is a number up to 1e30, or a date such as 2009-06-29 23:18:40 with all \
                     four digits of its year";

impl Error {
    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        match *self {
            Self::Ambiguous { line, .. } | Self::Row { line, .. } => Some(line),
            _ => None,
        }
    }

    /// What to do about it.
    pub fn remedy(&self) -> String {
        match self {
            Self::Io(_) => "check that the path names a file that you may read".into(),
            Self::Truncated(_) => "download or copy it again".into(),
            Self::Damaged { .. } => "download it again, or unpack it with another program".into(),
            Self::SeveralFiles(_) => "unpack it, and name the file that holds the contacts".into(),
            Self::Nested => "unpack it, and name the file that it holds".into(),
            Self::Document => "save the sheet that holds the contacts as CSV".into(),
            Self::Binary => "unpack it, or save it as CSV in UTF-8: a trace is text, which may be \
                             gzipped or zipped"
                .into(),
            Self::TooLarge => "keep only the period that you need".into(),
            Self::TooExpansive => "if it really is a trace, unpack it first".into(),
            Self::Empty => "a trace has one row for each sample, contact or event".into(),
            Self::NoContacts | Self::NoDuration => {
                format!("a trace needs two nodes and two times; {NAME_THE_COLUMNS}")
            }
            Self::Step(_) => "write the time between samples, such as 20".into(),
            Self::Ambiguous { choices, .. } => {
                let formats: Vec<_> = choices.iter().map(|c| format!("\"{}\"", c.format)).collect();
                format!("say which with `format` (--format): {}", formats.join(" or "))
            }
            Self::Row { fault, .. } => fault.remedy(),
        }
    }
}

impl Fault {
    fn remedy(&self) -> String {
        match self {
            Self::TooLong => "check that this is a trace, with one row on each line".into(),
            Self::Layout(_) => format!(
                "a row needs a time and two nodes, and {TIMES}; add a header such as `t,a,b`, or \
                 name the columns with `format` (--format)"
            ),
            Self::Width { .. } => format!(
                "mend or remove the line, and quote a name that holds the separator; \
                 {NAME_THE_COLUMNS}"
            ),
            Self::OddId(_) => "mend or remove the line; if it is an id, name the columns with \
                 `format` (--format) to accept it"
                .into(),
            Self::Quote => "close it on the same line".into(),
            Self::Time { .. } => format!("mend or remove the line: {TIMES}; {NAME_THE_COLUMNS}"),
            Self::MixedTimes { .. } => {
                "write every time as a number, or every one as a date".into()
            }
            Self::Backwards | Self::NoNode(_) | Self::State { .. } | Self::Event(_) => {
                format!("mend or remove the line; {NAME_THE_COLUMNS}")
            }
        }
    }

    pub(crate) fn at(self, line: u64) -> Error {
        Error::Row { line, fault: self }
    }
}

/// The readers that unpack and decode can only fail with an [`io::Error`], so they wrap ours in
/// one.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

/// The start of some text from the file, safe to print.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    const LENGTH: usize = 60;
    let text = crate::encoding::decode(bytes.trim_ascii());
    let shown = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    shown.take(LENGTH).chain(text.chars().nth(LENGTH).map(|_| '…')).collect()
}
