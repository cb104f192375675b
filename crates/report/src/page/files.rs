//! A page in both its formats.

use super::block::Block;
use super::{html, markdown};
use crate::file::File;
use crate::text::Text;

pub(super) const MARKDOWN: &str = "README.md";
const HTML: &str = "index.html";

/// The names of a page's files.
pub const PAGES: [&str; 2] = [MARKDOWN, HTML];

/// The files of [`PAGES`].
pub(crate) fn files(title: &Text, blocks: &[Block]) -> [File; 2] {
    [
        (MARKDOWN.to_owned(), markdown::page(title, blocks).into_bytes()),
        (HTML.to_owned(), html::page(title, blocks).into_bytes()),
    ]
}
