//! Times of day that have no date, and pass midnight.
//!
//! Where the rows are in order of time, each step back of the clock is a new day. Where they are
//! not, the trace is taken to begin after its longest pause.

use relaylab_model::contacts::Contact;
use relaylab_wording::counted;

use crate::error::{Choice, Error};
use crate::format::{Format, Nights};
use crate::records::{Records, Shape};
use crate::time::{DAY, Kind};

/// A clock that goes back by no more than this shows rows out of order, or the end of summer time.
pub(crate) const STEP_BACK: f64 = 3600.0;

/// Adds the days to the times, and says what it did. `first_row` is blamed if no other line is.
pub(crate) fn unfold(
    records: &mut Records,
    given: &Format,
    first_row: &(u64, String),
) -> Result<Option<String>, Error> {
    let list = &records.list;
    let is_time_of_day = |record: &Contact| (0.0..DAY).contains(&record.start);
    if records.kind != Some(Kind::Clock)
        || given.nights == Some(Nights::None)
        || !list.iter().all(is_time_of_day)
    {
        return Ok(None);
    }
    let steps_back = || list.array_windows().map(|[above, row]| above.start - row.start);
    let nights = steps_back().filter(|&back| back > STEP_BACK).count();
    if steps_back().all(|back| back <= 0.0) {
        return Ok(None);
    }
    let is_in_order = nights > 0 && is_in_order(list, steps_back().filter(|&b| b > 0.0).count());
    let dawn = if is_in_order { None } else { end_of_longest_pause(list, given.nights.is_some()) };
    if !is_in_order && dawn.is_none() {
        return Ok(None);
    }
    // A day's rows may be out of order by some hours, but hardly by more than half the day.
    let is_plain = is_in_order && steps_back().all(|back| back <= STEP_BACK || back > DAY / 2.0);
    if given.nights.is_none() && !is_plain {
        let choice = |meaning: &str, nights| Choice {
            meaning: meaning.into(),
            format: Format { nights: Some(nights), ..given.clone() },
        };
        let choices = vec![
            choice("as a clock that passes midnight", Nights::Passed),
            choice("as a time of the one day that all rows are from", Nights::None),
        ];
        let (line, text) = records.first_step_back.as_ref().unwrap_or(first_row).clone();
        return Err(Error::Ambiguous { line, text, choices });
    }

    let (mut days, mut above) = (0.0, 0.0);
    let has_end = matches!(records.shape, Shape::Sample | Shape::Interval);
    for record in &mut records.list {
        days = match dawn {
            Some(dawn) => f64::from(record.start < dawn),
            None => days + f64::from(above - record.start > STEP_BACK),
        };
        above = record.start;
        record.start += days * DAY;
        record.end += if has_end { days * DAY } else { 0.0 };
    }
    Ok(Some(match dawn {
        Some(_) => {
            "The clock is taken to pass midnight once, with the longest pause left out.".into()
        }
        None => format!(
            "The clock goes back {}, and each is taken as the next day. A day with no row cannot \
             be seen.",
            counted(nights, "time")
        ),
    }))
}

/// Whether the rows are in order of time. Their clock then seldom steps back. That also holds for
/// rows that are sorted by node, so those are ruled out.
fn is_in_order(list: &[Contact], steps_back: usize) -> bool {
    let is_by_node = |node: fn(&Contact) -> u32| {
        let mut runs: Vec<u32> =
            list.chunk_by(|x, y| node(x) == node(y)).map(|run| node(&run[0])).collect();
        runs.sort_unstable();
        runs.len() > 1 && runs.array_windows().all(|[x, y]| x != y)
    };
    steps_back <= (list.len() / 4).max(1) && !is_by_node(|r| r.a) && !is_by_node(|r| r.b)
}

/// The time at which the longest pause ends, if it is longer than the one at midnight. Unless the
/// user has said that there is a night, it must be so by far.
fn end_of_longest_pause(list: &[Contact], has_night: bool) -> Option<f64> {
    let mut starts: Vec<f64> = list.iter().map(|record| record.start).collect();
    starts.sort_unstable_by(f64::total_cmp);
    let at_midnight = starts.first()? + DAY - starts.last()?;
    let [from, to] =
        *starts.array_windows().max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)))?;
    let least = if has_night { at_midnight } else { (2.0 * at_midnight).max(DAY / 3.0) };
    (to - from > least).then_some(to)
}
