//! Reads a file from end to end, and says what was found in it.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

use relaylab_model::contacts::Trace;
use relaylab_model::decimal::{brief, grouped};

use crate::detect::{Layout, Line, detect};
use crate::error::Error;
use crate::format::Format;
use crate::lines::Lines;
use crate::merge::{Step, merge};
use crate::rows::{Rows, Shape};
use crate::time::Kind;
use crate::{encoding, ids, unpack};

/// The lines that the layout is first sought in.
const FIRST_LOOK: usize = 1 << 10;

/// The most lines, and the most bytes, that are held back while the layout is in doubt.
const LONGEST_LOOK: [usize; 2] = [1 << 18, 16 << 20];

/// If fewer of the gaps than this are one step long, the rows are hardly samples.
const REGULAR: f64 = 0.1;

/// Times from here on are too large for Unix time in seconds, and right for milliseconds.
const MILLISECONDS: f64 = 1e11;

/// A spreadsheet counts days from 1900. These are the years from 2000 to 2050.
const SPREADSHEET_DAYS: std::ops::Range<f64> = 36_526.0..54_789.0;
const YEAR: f64 = 365.0;

/// What a user says about a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// The layout, or any part of it.
    pub format: Option<Format>,
    /// Samples of a pair that are at most this far apart are one contact.
    pub step: Option<f64>,
}

/// What became of the rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// All rows, without titles, headers, comments and blank lines.
    pub rows: u64,
    /// Samples that went on with a contact, and were merged.
    pub continuations: u64,
    /// Rows that repeated or overlapped a contact, and were merged.
    pub overlaps: u64,
    /// Rows with one node at both ends, which were skipped.
    pub self_contacts: u64,
    /// `up` events of a link that was up, which were skipped.
    pub repeated_ups: u64,
    /// `down` events of a link that was not up, which were skipped.
    pub unmatched_downs: u64,
    /// Links that never went down, and were closed at the last event.
    pub left_up: u64,
    /// The ONE simulator's events about messages, which were skipped.
    pub other_events: u64,
}

impl Counts {
    /// One sentence for each kind of row that was merged or skipped.
    pub fn sentences(&self) -> Vec<String> {
        let kinds = [
            (self.continuations, "Merged", "sample", "into a contact that was going on"),
            (self.overlaps, "Merged", "row", "that repeated or overlapped a contact"),
            (self.self_contacts, "Skipped", "self contact", ""),
            (self.repeated_ups, "Skipped", "`up` event", "of a link that was already up"),
            (self.unmatched_downs, "Skipped", "`down` event", "with no `up`"),
            (self.left_up, "Closed", "link", "still up at the end, at the time of the last event"),
            (self.other_events, "Skipped", "event", "about messages"),
        ];
        let sentence = |(count, verb, noun, rest): (u64, &str, &str, &str)| {
            let plural = if count == 1 { "" } else { "s" };
            format!("{}.", format!("{verb} {} {noun}{plural} {rest}", grouped(count)).trim_end())
        };
        kinds.into_iter().filter(|kind| kind.0 > 0).map(sentence).collect()
    }
}

/// A trace, and how it was read.
#[derive(Debug)]
pub struct Reading {
    /// The contacts.
    pub trace: Trace,
    /// The columns and the separator that were used.
    pub format: Format,
    /// The sampling step. There is none unless the rows are samples, and some pair has two.
    pub step: Option<f64>,
    /// Whether the times may be taken as seconds. They are not if they look like another unit.
    pub in_seconds: bool,
    /// What was detected, in sentences.
    pub detected: Vec<String>,
    /// What was merged or skipped.
    pub counts: Counts,
}

/// Reads a file.
pub fn read(path: &Path, options: &Options) -> Result<Reading, Error> {
    read_from(File::open(path)?, options)
}

/// Reads the content of a file.
pub fn read_bytes(bytes: &[u8], options: &Options) -> Result<Reading, Error> {
    read_from(Cursor::new(bytes), options)
}

fn read_from(file: impl Read + Seek, options: &Options) -> Result<Reading, Error> {
    if let Some(step) = options.step.filter(|step| !(step.is_finite() && *step >= 0.0)) {
        return Err(Error::Step(step));
    }
    unpack::with_text(file, |head, rest, archive| {
        let (text, is_utf16) = encoding::narrow(head, rest)?;
        let mut lines = Lines::new(Box::new(text));
        let given = options.format.clone().unwrap_or_default();
        let (layout, first_lines) = look(&mut lines, &given)?;
        let mut rows = Rows::new(&layout);
        for (number, line) in first_lines.into_iter().filter(|line| line.0 >= layout.first_row) {
            rows.take(number, &line)?;
        }
        while let Some((number, line)) = lines.next()? {
            rows.take(number, line)?;
        }
        if given.columns.is_none() {
            rows.refuse_odd_id()?;
        }

        let Rows { records, ids, shape, kind, mut counts, .. } = rows;
        let encoding = match (is_utf16, ids.has_latin) {
            (true, _) => "UTF-16",
            (false, true) => "Latin-1",
            (false, false) => "UTF-8",
        };
        let mut detected = Vec::from_iter(archive);
        detected.push(format!("The text is read as {encoding}."));
        detected.extend_from_slice(&layout.notes);
        let example = records.first().map_or(0.0, |first| first.start);
        let (trace, step) = merge(records, ids.into_names(), shape, options.step, &mut counts)?;
        let times = about_times(kind, example, trace.duration());
        let in_seconds = !matches!(kind, Some(Kind::Number)) || times.is_none();
        detected.extend(times);
        detected.extend(about_step(shape, step, options));
        detected.extend(ids::doubts(trace.names()));
        let format =
            Format { columns: Some(layout.columns), separator: Some(layout.separator), ..given };
        let step = step.map(|step| step.length);
        Ok(Reading { trace, format, step, in_seconds, detected, counts })
    })
}

/// Holds back lines until they settle the layout.
fn look(lines: &mut Lines, given: &Format) -> Result<(Layout, Vec<Line>), Error> {
    let [most_lines, most_bytes] = LONGEST_LOOK;
    let (mut held, mut bytes, mut wanted, mut whole) = (Vec::new(), 0, FIRST_LOOK, false);
    loop {
        while held.len() < wanted && bytes < most_bytes && !whole {
            let line = lines.next()?;
            whole = line.is_none();
            bytes += line.map_or(0, |(_, line)| line.len());
            held.extend(line.map(|(number, line)| (number, line.to_vec())));
        }
        let has_more = !whole && wanted < most_lines && bytes < most_bytes;
        match detect(&held, whole, given) {
            Err(_) if has_more => wanted *= 16,
            layout => return Ok((layout?, held)),
        }
    }
}

fn about_times(kind: Option<Kind>, example: f64, duration: f64) -> Option<String> {
    let sentence = match kind? {
        Kind::Moment | Kind::Day => "Times are dates, and are counted in seconds.",
        Kind::Clock => {
            "Times are hours and minutes with no date, and are counted in seconds from one \
             midnight."
        }
        Kind::Number if example >= MILLISECONDS => {
            "Times are too large to be seconds. They are kept in their own unit, so give other \
             times in it too."
        }
        Kind::Number
            if SPREADSHEET_DAYS.contains(&example)
                && duration < YEAR
                && duration.fract() != 0.0 =>
        {
            "Times may be a spreadsheet's days. They are kept in their own unit, so give other \
             times in it too, or save them as dates."
        }
        Kind::Number => return None,
    };
    Some(sentence.into())
}

fn about_step(shape: Shape, step: Option<Step>, options: &Options) -> Option<String> {
    /// Enough digits for any step, and too few to show the rounding in one.
    const DIGITS: usize = 9;
    if shape != Shape::Sample {
        return options
            .step
            .map(|_| "The step is not used, since the rows are not samples.".into());
    }
    let Some(Step { length, share, jitters }) = step else {
        return Some("No pair has two samples, so there is no sampling step.".into());
    };
    let length = brief(length, DIGITS);
    Some(match share {
        None => format!("The sampling step is {length}, as given."),
        Some(REGULAR..) if jitters => format!(
            "The sampling step is {length}, the commonest gap between a pair's samples. Many gaps \
are just longer, and each ends a contact. If that is jitter, set `step` (--step) a little higher."
        ),
        Some(REGULAR..) => {
            format!("The sampling step is {length}, the commonest gap between a pair's samples.")
        }
        Some(_) => format!(
            "The sampling step is taken as {length}, the commonest gap between a pair's samples, \
             but few gaps have that length. If each row is a contact of its own, set `step` \
             (--step) to 0."
        ),
    })
}
