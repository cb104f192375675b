//! Numbers the pairs of nodes that meet, so that what is known of each can be kept in a vector.

use relaylab_model::contacts::Contact;

#[allow(clippy::disallowed_types, reason = "it is only looked up in, never iterated")]
type Index = std::collections::HashMap<u64, u32>;

/// A table of all pairs is used if it has at most this many places for each contact. It then takes
/// no more memory than hashing would, and much less time.
const PLACES_PER_CONTACT: usize = 4;

/// The number of each contact's pair, and a bound on those numbers.
pub(crate) fn number(contacts: &[Contact], nodes: usize) -> (Vec<u32>, usize) {
    let place = |contact: &Contact| {
        let (a, b) = (u64::from(contact.a.min(contact.b)), u64::from(contact.a.max(contact.b)));
        b * b.saturating_sub(1) / 2 + a
    };
    let places = nodes.saturating_mul(nodes) / 2;
    let mut count = 0;
    let mut next = || {
        count += 1;
        count - 1
    };
    let numbers = if places <= PLACES_PER_CONTACT * contacts.len() {
        let mut table = vec![u32::MAX; places];
        let number = |contact| {
            let number = &mut table[place(contact) as usize];
            if *number == u32::MAX {
                *number = next();
            }
            *number
        };
        contacts.iter().map(number).collect()
    } else {
        let mut index = Index::new();
        contacts
            .iter()
            .map(|contact| *index.entry(place(contact)).or_insert_with(&mut next))
            .collect()
    };
    (numbers, count as usize)
}
