//! What a sample shows before any reading of its columns is chosen.

use super::header::Header;
use super::names::Heading;
use super::sample::Line;
use super::table::Table;
use crate::format::Format;
use crate::options::Options;
use crate::separator::Separator;

/// What holds for every layout of a file.
pub(super) struct Survey<'a> {
    pub(super) options: &'a Options,
    pub(super) given: &'a Format,
    pub(super) separator: Separator,
    pub(super) table: Table<'a>,
    pub(super) header: Option<Header<'a>>,
    /// The number of each row's line.
    pub(super) lines: Vec<u64>,
    pub(super) first_row: (u64, String),
    /// The lines above the first row.
    pub(super) above: &'a [Line],
    /// The lines above the first row that are not comments.
    pub(super) titles: &'a [&'a Line],
}

impl Survey<'_> {
    pub(super) fn headings(&self) -> &[Heading] {
        self.header.as_ref().map_or(&[], |header| &header.headings)
    }
}
