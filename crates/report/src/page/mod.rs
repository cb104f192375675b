//! The pages: one report per spec and an index of them all, each in Markdown and in HTML.

mod block;
mod files;
mod html;
mod index;
mod mark;
mod markdown;

pub(crate) use block::Block;
pub use files::PAGES;
pub(crate) use files::files;
pub use index::{IndexEntry, index};
pub use mark::marked;
