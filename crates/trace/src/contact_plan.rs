//! The contact plans of ION and DTNsim, which are commands such as `a contact +0 +60 1 2 5000`.
//!
//! A time is a date, or `+` and the seconds after the reference time, which `@` moves.

use relaylab_model::contacts::Contact;

use crate::error::Error;
use crate::excerpt::excerpt;
use crate::fault::Fault;
use crate::lines::comment;
use crate::records::{Records, Shape};
use crate::text::Text;
use crate::time::{Kind, Notation};

/// The words of a command up to its second node. The rate and what follows it are not used.
const WORDS: usize = 6;

pub(crate) const NOTE: &str = "This is a contact plan of ION or DTNsim. Its links go one way, and \
                               are read as two-way; their rates and ranges are not used.";

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

pub(crate) fn adds_contact(line: &[u8]) -> bool {
    let mut words = words(line);
    words.next() == Some(b"a")
        && words.next() == Some(b"contact")
        && words.next().is_some_and(|time| Notation::any(time).is_some())
}

/// A time, and whether it is a date or counts from the unknown moment at which the plan is loaded.
type Time = (f64, Kind);
const LOADING: Time = (0.0, Kind::Number);

pub(crate) fn read(text: &mut Text) -> Result<Records, Error> {
    let (mut records, mut reference) = (Records::new(Shape::Interval, None), LOADING);
    text.with_lines(|lines| {
        while let Some((number, line)) = lines.next()? {
            if comment(line).is_some() {
                continue;
            }
            let words: Vec<&[u8]> = words(line).take(WORDS).collect();
            records.counts.rows += u64::from(words[0] != b"@");
            // Skipping a line that bears on the others would change them in silence.
            match words[..] {
                [b"@", b"0", ..] => reference = LOADING,
                [b"@", ..] => reference = time(&words, 1, reference).map_err(|f| f.at(number))?,
                [b"d", b"contact", ..] => return Err(Fault::Deletion.at(number)),
                [b"a", b"contact", ..] => match add(&mut records, &words, reference, number) {
                    Err(Fault::UnknownStart) => return Err(Fault::UnknownStart.at(number)),
                    added => added.unwrap_or_else(|fault| records.reject(number, fault)),
                },
                [[b'@', ..], ..] => {
                    return Err(Fault::Time { column: 1, text: excerpt(words[0]) }.at(number));
                }
                _ => records.counts.other_commands += 1,
            }
        }
        Ok(())
    })?;
    Ok(records)
}

fn time(words: &[&[u8]], place: usize, (reference, kind): Time) -> Result<Time, Fault> {
    let word = words.get(place).copied().unwrap_or_default();
    match Notation::USUAL.parse(word) {
        Some((after, Kind::Number)) if after >= 0.0 => Ok((reference + after, kind)),
        Some((date, Kind::Moment)) => Ok((date, Kind::Moment)),
        _ => Err(Fault::Time { column: place + 1, text: excerpt(word) }),
    }
}

fn add(records: &mut Records, words: &[&[u8]], reference: Time, line: u64) -> Result<(), Fault> {
    if words.len() < WORDS {
        return Err(Fault::Width { found: words.len(), expected: WORDS + 1 });
    }
    // To ION, an end of 0 with no sign is never.
    if words[3] == b"0" {
        return Err(Fault::Time { column: 4, text: "0".into() });
    }
    let [(start, kind), (end, end_kind)] = [time(words, 2, reference)?, time(words, 3, reference)?];
    if kind != end_kind || *records.kind.get_or_insert(kind) != kind {
        return Err(Fault::UnknownStart);
    }
    if end < start {
        return Err(Fault::Backwards);
    }
    let [a, b] =
        [4, 5].map(|place| records.ids.number(words[place], line).ok_or(Fault::NoNode(place + 1)));
    records.keep(Contact { start, end, a: a?, b: b? });
    Ok(())
}
