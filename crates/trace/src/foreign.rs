//! Recognises files that are no tables at all, from their first lines.
//!
//! Cut at its spaces, such a file may well pass for rows with a time and two nodes. So it is refused
//! before any layout is tried, and whatever `format` says.

use crate::error::{Error, OtherData};
use crate::lines::comment;

/// What the lines of movement hold in the scripts of ns-2 and in the logs of ns-3.
const MOVEMENT: [&str; 4] = [" setdest ", " set X_ ", " set Y_ ", "ns node="];

/// How the shapes of a map begin in well-known text.
const SHAPES: [&str; 5] = ["POINT", "MULTIPOINT", "LINESTRING", "MULTILINESTRING", "POLYGON"];

pub(crate) fn refuse(head: &str) -> Result<(), Error> {
    let lines = (1..).zip(head.lines().map(str::trim));
    let mut lines =
        lines.filter(|(_, text)| !text.is_empty() && comment(text.as_bytes()).is_none());
    match lines.clone().next() {
        Some((_, first)) if is_json(first) => return Err(Error::Markup("JSON")),
        Some((_, first)) if first.starts_with("<?xml") => return Err(Error::Markup("XML")),
        _ => {}
    }
    let found = lines.find_map(|(line, text)| Some(Error::NotContacts { line, data: data(text)? }));
    found.map_or(Ok(()), Err)
}

/// Whether a line opens an object or a list. A title may be in brackets too, and so may a date.
fn is_json(line: &str) -> bool {
    let Some(rest) = line.strip_prefix(['{', '[']).map(str::trim_start) else { return false };
    let is_list = rest.trim_end_matches(',').ends_with(']') && rest.contains(',');
    rest.is_empty()
        || rest.starts_with(['"', '{', '[', ']', '}'])
        || is_list && rest.starts_with(|c: char| c.is_ascii_digit())
}

fn data(line: &str) -> Option<OtherData> {
    let is_shape = |shape: &&str| {
        line.strip_prefix(shape).is_some_and(|rest| rest.trim_start().starts_with('('))
    };
    let spaced = line.replace(['\t', '"'], " ");
    let has_command = MOVEMENT.iter().any(|words| spaced.contains(words));
    // ns-2 logs a move as `M time node (x, y, z), (x, y), speed`.
    let is_logged_move = line.starts_with("M ") && line.contains("), (");
    // The ONE simulator's LocationSnapshotReport has each time in brackets, above the positions.
    let time = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let is_snapshot = time.is_some_and(|time| time.parse::<u64>().is_ok());
    if has_command || is_logged_move || is_snapshot {
        Some(OtherData::Movement)
    } else {
        SHAPES.iter().any(is_shape).then_some(OtherData::Map)
    }
}
