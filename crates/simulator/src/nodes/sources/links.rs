//! Finds the links that are up at a moment, without looking at every contact that has ended.

use relaylab_model::contacts::Contact;

/// An index over contacts that are in order of start.
#[derive(Clone, Debug, Default)]
pub(super) struct LinkIndex {
    /// For each contact, the length of the shortest prefix that holds every earlier contact with a
    /// later end. If a contact is over, so are all those between that prefix and it.
    outlasting: Vec<usize>,
}

impl LinkIndex {
    pub(super) fn new(contacts: &[Contact]) -> Self {
        let mut outlasting = Vec::with_capacity(contacts.len());
        for (mut prefix, contact) in contacts.iter().enumerate() {
            while prefix > 0 && contacts[prefix - 1].end <= contact.end {
                prefix = outlasting[prefix - 1];
            }
            outlasting.push(prefix);
        }
        Self { outlasting }
    }

    /// Fills `links` with the contacts that are still up at `now`. `begun` must be a prefix of
    /// the contacts that were indexed.
    pub(super) fn find(&self, begun: &[Contact], now: f64, links: &mut Vec<Contact>) {
        links.clear();
        let mut prefix = begun.len();
        while let Some(contact) = begun[..prefix].last() {
            if contact.end >= now {
                links.push(*contact);
                prefix -= 1;
            } else {
                prefix = self.outlasting[prefix - 1];
            }
        }
    }
}
