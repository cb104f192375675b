//! What pages are made of.

use relaylab_experiment::verdict::Verdict;

use crate::table::Tabular;
use crate::text::Text;

/// A part of a page, before any one format.
pub(crate) enum Block {
    Heading(Text),
    Paragraph(Text),
    /// Something that the reader must not miss.
    Warning(Text),
    List(Vec<Text>),
    /// A check's verdict, its name, and the sentences about it.
    Verdict(Verdict, Text, Text),
    /// A table with no file of its own, under its title.
    Plain(Text, Tabular),
    /// One of the spec's tables.
    Table {
        name: String,
        caption: Text,
        tabular: Tabular,
    },
    /// One of the spec's figures.
    Figure {
        name: String,
        caption: Text,
        svg: String,
    },
    /// Links to the reports in these folders: each folder, its title and its verdicts.
    Reports(Vec<(String, Text, Text)>),
}

/// A file's name as part of a link.
pub(super) fn link(name: &str) -> String {
    let bytes = name.bytes().map(|byte| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    bytes.collect()
}
