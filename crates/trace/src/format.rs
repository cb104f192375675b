//! The `format` option: what a user says about a file, so that it need not be detected.

use std::fmt;
use std::str::FromStr;

use crate::fields::Separator;
use crate::time::{DateOrder, Mark};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Time,
    Start,
    End,
    Duration,
    /// The day, where the times are times of day.
    Date,
    A,
    B,
    /// `up` or `down`.
    State,
    /// `CONN`, or another event of the ONE simulator.
    Event,
    Ignored,
}

const ROLES: [(&str, Role); 10] = [
    ("t", Role::Time),
    ("start", Role::Start),
    ("end", Role::End),
    ("duration", Role::Duration),
    ("date", Role::Date),
    ("a", Role::A),
    ("b", Role::B),
    ("state", Role::State),
    ("event", Role::Event),
    ("_", Role::Ignored),
];

const LAYOUTS: [(&str, &str); 4] = [
    ("sociopatterns", "t,a,b"),
    ("konect", "a,b,_,t"),
    ("haggle", "a,b,start,end"),
    ("one", "t,event,a,b,state"),
];

const SEPARATORS: [(&str, Separator); 5] = [
    ("tabs", Separator::Tab),
    ("semicolons", Separator::Semicolon),
    ("bars", Separator::Bar),
    ("commas", Separator::Comma),
    ("spaces", Separator::Spaces),
];

const MARKS: [(&str, Mark); 2] = [("decimal-point", Mark::Point), ("decimal-comma", Mark::Comma)];

const ORDERS: [(&str, DateOrder); 2] =
    [("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)];

fn meaning<T: Copy>(words: &[(&str, T)], word: &str) -> Option<T> {
    words.iter().find(|(known, _)| *known == word).map(|&(_, value)| value)
}

fn word<T: PartialEq>(words: &[(&'static str, T)], value: Option<T>) -> Option<&'static str> {
    words.iter().find(|(_, known)| Some(known) == value.as_ref()).map(|&(word, _)| word)
}

/// Words that settle a file's layout, such as `t,a,b` or `haggle,day-first`. What they leave open
/// is detected.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Format {
    pub(crate) columns: Option<Columns>,
    pub(crate) separator: Option<Separator>,
    pub(crate) mark: Option<Mark>,
    pub(crate) order: Option<DateOrder>,
}

/// The role of each column, from the first to the last that matters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Columns(Vec<Role>);

impl Columns {
    pub(crate) fn new(places: impl IntoIterator<Item = (usize, Role)>) -> Self {
        let mut roles = Vec::new();
        for (place, role) in places {
            roles.resize(roles.len().max(place + 1), Role::Ignored);
            roles[place] = role;
        }
        Self(roles)
    }

    /// The columns that matter.
    pub(crate) fn places(&self) -> impl Iterator<Item = (usize, Role)> + '_ {
        self.0.iter().copied().enumerate().filter(|&(_, role)| role != Role::Ignored)
    }

    pub(crate) fn find(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|&known| known == role)
    }

    pub(crate) fn width(&self) -> usize {
        self.0.len()
    }

    /// As in "the time in column 1 and the nodes in columns 2 and 3".
    pub(crate) fn describe(&self) -> String {
        let parts = self.places().filter_map(|(place, role)| {
            let what = match role {
                Role::A => {
                    let other = self.find(Role::B)?;
                    return Some(format!("the nodes in columns {} and {}", place + 1, other + 1));
                }
                Role::Time => "the time",
                Role::Start => "the start",
                Role::End => "the end",
                Role::Duration => "the duration",
                Role::Date => "the date",
                Role::State => "up or down",
                Role::B | Role::Event | Role::Ignored => return None,
            };
            Some(format!("{what} in column {}", place + 1))
        });
        let mut parts: Vec<String> = parts.collect();
        let last = parts.pop().unwrap_or_default();
        format!("{} and {last}", parts.join(", "))
    }

    /// Two nodes, one time, and at most one of an end, a duration and a state.
    fn is_whole(&self) -> bool {
        let count = |roles: &[Role]| self.0.iter().filter(|role| roles.contains(role)).count();
        [&[Role::A][..], &[Role::B], &[Role::Time, Role::Start]].map(count) == [1; 3]
            && (count(&[Role::Start])..=1).contains(&count(&[
                Role::End,
                Role::Duration,
                Role::State,
            ]))
            && count(&[Role::Date]) <= 1
            && count(&[Role::Event]) <= 1
    }
}

/// Why a text is no [`Format`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum FormatError {
    #[error("`{0}` is not part of a format. {ACCEPTED}")]
    Unknown(String),
    #[error("`{0}` contradicts an earlier word of the format")]
    Contradiction(String),
    #[error("the format needs `a`, `b` and the times, each once. {ACCEPTED}")]
    Incomplete,
}

const ACCEPTED: &str = "List the columns, as in \"t,a,b\", \"a,b,start,end\", \
    \"start,duration,a,b\" or \"t,a,b,state\", with `_` for one to ignore and `date` for a day \
    that stands apart; or name a layout: sociopatterns, konect, haggle or one. Further words are \
    tabs, semicolons, bars, commas or spaces; decimal-point or decimal-comma; and day-first or \
    month-first";

impl FromStr for Format {
    type Err = FormatError;

    fn from_str(text: &str) -> Result<Self, FormatError> {
        fn contradicts<T: PartialEq + Copy>(slot: &mut Option<T>, value: T) -> bool {
            slot.replace(value).is_some_and(|earlier| earlier != value)
        }
        let (mut format, mut roles) = (Self::default(), Vec::new());
        let text = text.to_lowercase();
        let words = text.split([',', ' ']).filter(|word| !word.is_empty());
        for word in words.flat_map(|word| meaning(&LAYOUTS, word).unwrap_or(word).split(',')) {
            let contradiction = if let Some(separator) = meaning(&SEPARATORS, word) {
                contradicts(&mut format.separator, separator)
            } else if let Some(mark) = meaning(&MARKS, word) {
                contradicts(&mut format.mark, mark)
            } else if let Some(order) = meaning(&ORDERS, word) {
                contradicts(&mut format.order, order)
            } else {
                roles.push(meaning(&ROLES, word).ok_or_else(|| FormatError::Unknown(word.into()))?);
                false
            };
            if contradiction {
                return Err(FormatError::Contradiction(word.into()));
            }
        }
        if !roles.is_empty() || format == Self::default() {
            let columns = Columns::new(Columns(roles).places());
            format.columns =
                Some(Some(columns).filter(Columns::is_whole).ok_or(FormatError::Incomplete)?);
        }
        Ok(format)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let roles = self.columns.iter().flat_map(|columns| &columns.0);
        let rest =
            [word(&SEPARATORS, self.separator), word(&MARKS, self.mark), word(&ORDERS, self.order)];
        let words = roles.map(|&role| word(&ROLES, Some(role))).chain(rest).flatten();
        f.write_str(&words.collect::<Vec<_>>().join(","))
    }
}
