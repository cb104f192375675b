//! Counts of the rows of a file that were merged, skipped or left out.

use relaylab_wording::counted;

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
    /// A contact plan's commands that add no contact, which were skipped.
    pub other_commands: u64,
    /// Rows that could not be read, which `skip_broken` skipped.
    pub broken: u64,
    /// Contacts that `keep_ids` or `drop_ids` left out.
    pub left_out: u64,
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
            (self.other_commands, "Skipped", "command", "of other kinds, such as ranges"),
            (self.broken, "Skipped", "broken row", ""),
            (self.left_out, "Left out", "contact", "of nodes that were not kept"),
        ];
        let sentence = |(count, verb, noun, rest): (u64, &str, &str, &str)| {
            format!("{}.", format!("{verb} {} {rest}", counted(count as usize, noun)).trim_end())
        };
        kinds.into_iter().filter(|kind| kind.0 > 0).map(sentence).collect()
    }
}
