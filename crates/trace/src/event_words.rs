//! The words by which a row names an event.

/// The ONE simulator's event by which a link comes up or goes down.
pub(crate) const LINK_EVENT: &[u8] = b"CONN";

/// Its event that creates a message.
pub(crate) const CREATION_EVENT: &[u8] = b"C";

/// All its events about messages: created, sent, delivered, aborted, dropped and removed.
pub(crate) const MESSAGE_EVENTS: [&[u8]; 6] = [CREATION_EVENT, b"S", b"DE", b"A", b"DR", b"R"];

/// Whether a cell is one of the ONE simulator's events about messages.
pub(crate) fn is_message_event(cell: &[u8]) -> bool {
    MESSAGE_EVENTS.iter().any(|known| cell.eq_ignore_ascii_case(known))
}

/// Whether a cell says that a link comes up, or that it goes down.
pub(crate) fn state(cell: &[u8]) -> Option<bool> {
    let is = |words: [&str; 3]| words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()));
    let up = is(["up", "connect", "connected"]);
    (up || is(["down", "disconnect", "disconnected"])).then_some(up)
}
