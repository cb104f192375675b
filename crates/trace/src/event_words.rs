//! The words by which a row names an event.

/// The ONE simulator's event by which a link comes up or goes down.
pub(crate) const LINK_EVENT: &[u8] = b"CONN";

/// Its event that creates a message.
pub(crate) const CREATION_EVENT: &[u8] = b"C";

/// Its events by which a host drops or removes a message.
pub(crate) const REMOVAL_EVENTS: [&[u8]; 2] = [b"DR", b"R"];

/// All its events about messages: created, sent, delivered, aborted, dropped and removed.
pub(crate) const MESSAGE_EVENTS: [&[u8]; 6] = [CREATION_EVENT, b"S", b"DE", b"A", b"DR", b"R"];

/// Whether a cell is one of the ONE simulator's events about messages.
pub(crate) fn is_message_event(cell: &[u8]) -> bool {
    MESSAGE_EVENTS.iter().any(|known| cell.eq_ignore_ascii_case(known))
}

/// The words for up and for down that can mean nothing else.
const PLAIN_STATES: [&str; 2] = ["up connect connected", "down disconnect disconnected"];

/// The other usual words, with those that spreadsheets write for true and false in other languages.
const OTHER_STATES: [&str; 2] = [
    "1 true on yes t y u + +1 1.0 1,0 1.00 1,00 conn start begin open opened enter join in add \
     added found active online present established wahr vrai verdadero",
    "0 false off no f n d - -1 0.0 0,0 0.00 0,00 disc end stop close closed exit leave out remove \
     removed lost inactive offline absent broken falsch faux falso",
];

/// Whether a cell says that a link comes up, or that it goes down, in any usual spelling.
pub(crate) fn state(cell: &[u8]) -> Option<bool> {
    match cell {
        b"up" | b"1" => Some(true),
        b"down" | b"0" => Some(false),
        _ => plain_state(cell).or_else(|| among(OTHER_STATES, cell)),
    }
}

/// The same, for a word that shows by itself that it is a state.
pub(crate) fn plain_state(cell: &[u8]) -> Option<bool> {
    among(PLAIN_STATES, cell)
}

/// The word may follow what it is about, as in `LINK_UP`.
fn among(lists: [&str; 2], cell: &[u8]) -> Option<bool> {
    let place = |word: &[u8]| {
        let has_it =
            |list: &&str| list.split(' ').any(|it| word.eq_ignore_ascii_case(it.as_bytes()));
        lists.iter().position(has_it)
    };
    let after = |subject: &str| {
        let (start, rest) = cell.split_at_checked(subject.len())?;
        let word = rest.strip_prefix(b"_").or(rest.strip_prefix(b"-")).unwrap_or(rest).trim_ascii();
        // `link1` is the name of a link.
        (start.eq_ignore_ascii_case(subject.as_bytes()) && word.len() > 1).then(|| place(word))?
    };
    let subjects = ["link", "contact", "conn", "connection"];
    place(cell).or_else(|| subjects.into_iter().find_map(after)).map(|place| place == 0)
}
