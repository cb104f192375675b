//! The words by which a row names an event.

/// Whether a cell is one of the ONE simulator's events about messages.
pub(crate) fn is_message_event(cell: &[u8]) -> bool {
    ["C", "S", "DE", "A", "DR", "R"].iter().any(|known| cell.eq_ignore_ascii_case(known.as_bytes()))
}

/// Whether a cell says that a link comes up, or that it goes down.
pub(crate) fn state(cell: &[u8]) -> Option<bool> {
    let is = |words: [&str; 3]| words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()));
    let up = is(["up", "connect", "connected"]);
    (up || is(["down", "disconnect", "disconnected"])).then_some(up)
}
