//! The pages: one report per spec and an index of them all, each in Markdown and in HTML.

mod html;
mod index;
mod markdown;
mod sections;

pub use index::{IndexEntry, index};
use relaylab_model::verdict::Verdict;
pub(crate) use sections::blocks;

use crate::File;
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

/// `README.md` and `index.html`.
pub(crate) fn files(title: &Text, blocks: &[Block]) -> [File; 2] {
    [
        ("README.md".to_owned(), markdown::page(title, blocks).into_bytes()),
        ("index.html".to_owned(), html::page(title, blocks).into_bytes()),
    ]
}

/// A file's name as part of a link.
fn link(name: &str) -> String {
    let bytes = name.bytes().map(|byte| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    bytes.collect()
}
