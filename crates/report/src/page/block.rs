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
    /// Every check in brief: its verdict, its name, and a remark that may be empty.
    Verdicts(Vec<(Verdict, Text, Text)>),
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
    /// The spec as TOML, in which nothing opens a tag or ends a block of code.
    Spec(String),
    /// Links to reports.
    Reports(Vec<Card>),
}

/// What the index shows of one report.
pub(crate) struct Card {
    pub(super) folder: String,
    pub(super) title: Text,
    pub(super) is_spec_gone: bool,
    pub(super) sentence: Text,
    pub(super) verdicts: Text,
    /// The worst of them, if there are any.
    pub(super) worst: Option<Verdict>,
    /// The link to its main figure, if it has one.
    pub(super) picture: Option<String>,
}

/// What stands above the spec.
pub(super) const SPEC_TITLE: &str = "The spec that repeats this report, with any overrides applied";

/// What a report's page and the index say once its spec cannot be found.
pub(super) const SPEC_IS_GONE: &str =
    "The spec of this report is gone, so its numbers are no longer updated.";

/// A file's name as part of a link.
pub(super) fn link(name: &str) -> String {
    let bytes = name.bytes().map(|byte| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    bytes.collect()
}
