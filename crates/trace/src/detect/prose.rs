//! The unit of time that a title or a comment gives.

use super::names::{TIME, among, words};
use crate::time::TimeUnit;

/// The words of a clause such as "all times are given in ms", beside those for the time itself.
const PLAIN: &str = "all the and are is given measured expressed in unit units of start end column \
                     stamp stamps values note";

/// The words that may follow the unit in such a clause.
const ORIGIN: &str = "since from after relative";

/// Other words by which a line is about times.
const TIMELY: &str = "timestamps unit units start end duration durations length step resolution";

/// A unit other than seconds, and the line that speaks of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mention {
    pub(crate) line: u64,
    pub(crate) unit: TimeUnit,
    /// Whether it is said to be the unit of the rows' times. If not, it may be that of something else.
    pub(crate) is_plain: bool,
}

/// What some lines of prose say of the unit, unless that is seconds or nothing.
pub(crate) fn mention<'a>(lines: impl Iterator<Item = (u64, &'a [u8])>) -> Option<Mention> {
    let mut all = Vec::new();
    for (line, text) in lines {
        // The country is no unit.
        let text = String::from_utf8_lossy(text).replace("US", "USA");
        let clauses = text.split([',', ';', '.']).map(words);
        all.extend(clauses.flat_map(|words| in_clause(line, &words)));
    }
    let first = *all.iter().find(|it| it.unit != TimeUnit::SECOND)?;
    let is_plain = all.iter().all(|it| it.unit == first.unit) && all.iter().any(|it| it.is_plain);
    Some(Mention { is_plain, ..first })
}

fn in_clause(line: u64, words: &[String]) -> Vec<Mention> {
    let is_time = |word: &String| among(TIME, word) || among("timestamps unit units", word);
    let is_timely = words.iter().any(|word| among(TIME, word) || among(TIMELY, word));
    let mention = |place: usize| {
        let (before, word, next) = (&words[..place], &words[place], words.get(place + 1));
        let unit = TimeUnit::named(word).filter(|_| word != "day")?;
        let lead = before.last().filter(|lead| *lead == "in" || is_time(lead))?;
        // In "t_min = 0", "in days 1 to 3" and "t d" the words are no units.
        let is_other = next.is_some_and(|next| next.starts_with(|c: char| c.is_ascii_digit()))
            || word == "min" && words.iter().any(|word| word == "max")
            || word == "d" && lead != "in";
        let is_plain = before.iter().any(is_time)
            && before.iter().all(|word| is_time(word) || among(PLAIN, word))
            && next.is_none_or(|next| among(ORIGIN, next));
        (!is_other && (is_timely || next.is_none())).then_some(Mention { line, unit, is_plain })
    };
    (0..words.len()).filter_map(mention).collect()
}
