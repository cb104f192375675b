//! A page in both its formats.

use super::block::Block;
use super::{html, markdown};
use crate::file::File;
use crate::text::Text;

/// `README.md` and `index.html`.
pub(crate) fn files(title: &Text, blocks: &[Block]) -> [File; 2] {
    [
        ("README.md".to_owned(), markdown::page(title, blocks).into_bytes()),
        ("index.html".to_owned(), html::page(title, blocks).into_bytes()),
    ]
}
