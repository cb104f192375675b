//! The `format` option: what a user says about a file, so that it need not be detected.

use std::fmt;
use std::str::FromStr;

use crate::columns::{Columns, Role};
use crate::separator::Separator;
use crate::time::{DateOrder, Mark};

const ROLES: [(&str, Role); 11] = [
    ("t", Role::Time),
    ("start", Role::Start),
    ("end", Role::End),
    ("duration", Role::Duration),
    ("date", Role::Date),
    ("zone", Role::Zone),
    ("a", Role::A),
    ("b", Role::B),
    ("state", Role::State),
    ("event", Role::Event),
    ("_", Role::Ignored),
];

const LAYOUTS: [(&str, &str); 5] = [
    ("sociopatterns", "t,a,b"),
    ("konect", "a,b,_,t"),
    ("haggle", "a,b,start,end"),
    ("one", "t,event,a,b,state"),
    ("dtnsim2", "t,a,_,b,state"),
];

/// A contact plan has commands instead of columns.
const CONTACT_PLAN: &str = "ion";

/// The links of a contact plan are taken as two-way, certain and instant, whatever it says.
const TWO_WAY: &str = "two-way";

const SEPARATORS: [(&str, Separator); 5] = [
    ("tabs", Separator::Tab),
    ("semicolons", Separator::Semicolon),
    ("bars", Separator::Bar),
    ("commas", Separator::Comma),
    ("spaces", Separator::Spaces),
];

const MARKS: [(&str, Mark); 2] = [("decimal-point", Mark::Point), ("decimal-comma", Mark::Comma)];

const ORDERS: [(&str, DateOrder); 3] = [
    ("day-first", DateOrder::DayFirst),
    ("month-first", DateOrder::MonthFirst),
    ("year-first", DateOrder::YearFirst),
];

const NIGHTS: [(&str, Nights); 2] = [("overnight", Nights::Passed), ("one-day", Nights::None)];

/// Whether times of day that have no date pass midnight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nights {
    Passed,
    None,
}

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
    pub(crate) nights: Option<Nights>,
    pub(crate) is_contact_plan: bool,
    pub(crate) is_two_way: bool,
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
    \"start,duration,a,b\" or \"t,a,b,state\", with `_` for one to ignore, and `date` and `zone` \
    for those that stand apart; or name a layout: sociopatterns, konect, haggle, one, dtnsim2 or \
    ion. Further words are tabs, semicolons, bars, commas or spaces; decimal-point or \
    decimal-comma; day-first, month-first or year-first; overnight or one-day; and two-way";

impl From<Columns> for Format {
    fn from(columns: Columns) -> Self {
        Self { columns: Some(columns), ..Self::default() }
    }
}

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
            } else if let Some(nights) = meaning(&NIGHTS, word) {
                contradicts(&mut format.nights, nights)
            } else if word == TWO_WAY {
                format.is_two_way = true;
                false
            } else if word == CONTACT_PLAN {
                format.is_contact_plan = true;
                !roles.is_empty()
            } else {
                roles.push(meaning(&ROLES, word).ok_or_else(|| FormatError::Unknown(word.into()))?);
                format.is_contact_plan
            };
            if contradiction {
                return Err(FormatError::Contradiction(word.into()));
            }
        }
        if !roles.is_empty() || format == Self::default() {
            let columns = Columns::new(
                roles.into_iter().enumerate().filter(|&(_, role)| role != Role::Ignored),
            );
            format.columns =
                Some(Some(columns).filter(Columns::is_whole).ok_or(FormatError::Incomplete)?);
        }
        Ok(format)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let roles = self.columns.iter().flat_map(Columns::roles);
        let rest = [
            self.is_contact_plan.then_some(CONTACT_PLAN),
            word(&SEPARATORS, self.separator),
            word(&MARKS, self.mark),
            word(&ORDERS, self.order),
            word(&NIGHTS, self.nights),
            self.is_two_way.then_some(TWO_WAY),
        ];
        let words = roles.map(|&role| word(&ROLES, Some(role))).chain(rest).flatten();
        f.write_str(&words.collect::<Vec<_>>().join(","))
    }
}
