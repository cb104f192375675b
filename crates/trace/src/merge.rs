//! Merges records into contacts: closed intervals that do not overlap within a pair.
//!
//! The records are put in order of time, which most files already have, and merged in place in one
//! pass. Nothing depends on the order of the rows.

use relaylab_model::contacts::{Contact, Trace};
use relaylab_model::network::MAGNITUDES;

use crate::error::Error;
use crate::reading::Counts;
use crate::rows::Shape;
use crate::{ids, pairs};

/// The most decimals that times are taken to have.
const MAX_DECIMALS: i32 = 9;

/// Below this many ticks, a time times a power of ten rounds to the right whole number.
const EXACT_TICKS: f64 = (1u64 << 51) as f64;

/// Two gaps between times that have no exact ticks are equal within this share of the largest time:
/// each of the four times was rounded once.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Gaps within this share above the step may be late samples, and are worth a word if they are more
/// than this share of those that are on time.
const JITTER: f64 = 0.1;

/// No contact yet.
const NONE: u32 = u32::MAX;

/// The sampling step, and how well the gaps bear it out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) length: f64,
    /// The share of the gaps that have this length, if it was detected.
    pub(crate) share: Option<f64>,
    /// Whether many gaps are just longer.
    pub(crate) jitters: bool,
}

pub(crate) fn merge(
    mut records: Vec<Contact>,
    names: Vec<String>,
    shape: Shape,
    step: Option<f64>,
    counts: &mut Counts,
) -> Result<(Trace, Option<Step>), Error> {
    let (scale, tolerance) = to_ticks(&mut records, shape);
    records.sort_unstable_by(|x, y| x.start.total_cmp(&y.start));
    for record in &mut records {
        (record.a, record.b) = (record.a.min(record.b), record.a.max(record.b));
    }
    let (pairs, count) = pairs::number(&records, names.len());
    let step = match (shape, step) {
        (Shape::Sample, Some(length)) => Some(Step { length, share: None, jitters: false }),
        (Shape::Sample, None) => commonest_gap(&records, &pairs, count, tolerance)
            .map(|step| Step { length: step.length / scale, ..step }),
        _ => None,
    };
    if let Shape::Event(_) = shape {
        pair_events(&mut records, &pairs, count, counts);
    } else {
        let reach = step.map_or(0.0, |step| step.length * scale * (1.0 + ROUNDING) + tolerance);
        join(&mut records, &pairs, count, reach.min(f64::MAX), counts);
    }
    drop(pairs);
    Ok((finish(records, names, scale)?, step))
}

/// Turns times into whole ticks of their last decimal, so that 0.3 − 0.2 is exactly 0.1. It returns
/// the ticks in a unit, and how far apart two equal gaps can then be.
fn to_ticks(records: &mut [Contact], shape: Shape) -> (f64, f64) {
    let round = |time: f64| (time + 0.5f64.copysign(time)) as i64 as f64;
    let sizes = records.iter().map(|record| record.start.abs().max(record.end.abs()).to_bits());
    let largest = f64::from_bits(sizes.max().unwrap_or_default());
    let is_exact = |time: f64, scale: f64| round(time * scale) / scale == time;
    let scales = (0..=MAX_DECIMALS).map(|decimals| 10f64.powi(decimals));
    let scale = scales.take_while(|scale| largest * scale < EXACT_TICKS).find(|&scale| {
        records
            .iter()
            .all(|r| is_exact(r.start, scale) && (r.end == r.start || is_exact(r.end, scale)))
    });
    if let Some(scale) = scale.filter(|&scale| scale > 1.0) {
        let has_end = !matches!(shape, Shape::Event(_));
        for record in &mut *records {
            record.start = round(record.start * scale);
            record.end = if has_end { round(record.end * scale) } else { record.end };
        }
    }
    if let Shape::Length(_) = shape {
        records.iter_mut().for_each(|record| record.end += record.start);
    }
    scale.map_or((1.0, largest * ROUNDING), |scale| (scale, 0.0))
}

/// The commonest positive gap between a pair's successive samples, the smallest on a tie.
fn commonest_gap(records: &[Contact], pairs: &[u32], count: usize, tolerance: f64) -> Option<Step> {
    let mut last = vec![f64::NAN; count];
    let gaps = records.iter().zip(pairs).map(|(record, &pair)| {
        record.start - std::mem::replace(&mut last[pair as usize], record.start)
    });
    // Positive floats are in the order of their bits, which sort faster.
    let mut gaps: Vec<u64> = gaps.filter(|&gap| gap > tolerance).map(f64::to_bits).collect();
    gaps.sort_unstable();
    let (mut rest, mut best) = (&gaps[..], &gaps[..0]);
    while let Some(&first) = rest.first() {
        let same = rest
            .iter()
            .take_while(|&&gap| f64::from_bits(gap) <= f64::from_bits(first) + tolerance);
        let run;
        (run, rest) = rest.split_at(same.count());
        best = if run.len() > best.len() { run } else { best };
    }
    let length = f64::from_bits(*best.get(best.len() / 2)?);
    let up_to = |gap: f64| gaps.partition_point(|&bits| f64::from_bits(bits) <= gap + tolerance);
    let just_longer = up_to(length * (1.0 + JITTER)) - up_to(length);
    let share = Some(best.len() as f64 / gaps.len() as f64);
    Some(Step { length, share, jitters: just_longer as f64 > JITTER * best.len() as f64 })
}

/// Joins each record to its pair's last contact, if it starts within `reach` of that one's end.
fn join(records: &mut Vec<Contact>, pairs: &[u32], count: usize, reach: f64, counts: &mut Counts) {
    // Each pair's last contact. Its end is kept at hand, since the contact may lie far back.
    let (mut latest, mut kept) = (vec![(0, f64::NEG_INFINITY); count], 0);
    for (place, &pair) in pairs.iter().enumerate() {
        let (record, (last, end)) = (records[place], &mut latest[pair as usize]);
        if record.start - *end <= reach {
            counts.overlaps += u64::from(record.start <= *end);
            counts.continuations += u64::from(record.start > *end);
            *end = end.max(record.end);
            records[*last].end = *end;
        } else {
            (records[kept], *last, *end) = (record, kept, record.end);
            kept += 1;
        }
    }
    records.truncate(kept);
}

/// Pairs each `up` with its `down`. Those of one pair at one time cancel: they leave a link up if
/// it was, and else make a contact of no length.
fn pair_events(records: &mut Vec<Contact>, pairs: &[u32], count: usize, counts: &mut Counts) {
    // For each pair: its open contact, and its ups less its downs so far.
    let mut links = vec![(NONE, 0i64); count];
    let (mut from, mut kept, mut now) = (0, 0, 0.0);
    while let Some(first) = records.get(from) {
        now = first.start;
        let to = from + records[from..].iter().take_while(|record| record.start == now).count();
        for place in from..to {
            let (record, (open, balance)) = (records[place], &mut links[pairs[place] as usize]);
            *balance += record.end as i64;
            if record.end > 0.0 && *open == NONE {
                (records[kept], *open) = (record, kept as u32);
                kept += 1;
            }
        }
        for &pair in &pairs[from..to] {
            let (open, balance) = &mut links[pair as usize];
            counts.repeated_ups += (*balance - 1).max(0) as u64;
            counts.unmatched_downs += (-*balance).max(0) as u64;
            *balance = (*balance).clamp(0, 1);
            if *balance == 0 && *open != NONE {
                records[std::mem::replace(open, NONE) as usize].end = now;
            }
        }
        from = to;
    }
    for &(open, _) in links.iter().filter(|(open, _)| *open != NONE) {
        records[open as usize].end = now;
        counts.left_up += 1;
    }
    records.truncate(kept);
}

/// Counts time from the first contact, and numbers the nodes that have one in order of id.
fn finish(mut contacts: Vec<Contact>, mut names: Vec<String>, scale: f64) -> Result<Trace, Error> {
    let origin = contacts.first().ok_or(Error::NoContacts)?.start;
    let mut has_contact = vec![false; names.len()];
    contacts.iter().flat_map(|c| [c.a, c.b]).for_each(|node| has_contact[node as usize] = true);
    let order = ids::order(&names, (0..names.len()).filter(|&node| has_contact[node]).collect());
    let mut rank = vec![NONE; names.len()];
    (0..).zip(&order).for_each(|(place, &node)| rank[node] = place);

    let mut duration = 0.0;
    for contact in &mut contacts {
        let [start, end] = [contact.start, contact.end].map(|time| (time - origin) / scale);
        let [a, b] = [contact.a, contact.b].map(|node| rank[node as usize]);
        *contact = Contact { start, end, a: a.min(b), b: a.max(b) };
        duration = end.max(duration);
    }
    if duration < *MAGNITUDES.start() {
        return Err(Error::NoDuration);
    }
    for together in contacts.chunk_by_mut(|x, y| x.start == y.start) {
        together.sort_unstable_by_key(|contact| (contact.a, contact.b));
    }
    contacts.shrink_to_fit();
    let names = order.into_iter().map(|node| std::mem::take(&mut names[node])).collect();
    Ok(Trace::new(names, contacts, duration))
}
