//! Cuts a line into its cells.

use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};
use memchr::memchr;

use crate::fault::Fault;
use crate::separator::Separator;
use crate::time::continues_date;

/// The number of a line, and one of its cells.
pub(crate) type Cell = (u64, Box<[u8]>);

/// The cells of one line, without their quotes and padding.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    /// The line, in which each quoted cell is overwritten by its content.
    text: Vec<u8>,
    spans: Vec<Range<usize>>,
}

impl Cells {
    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    /// A cell, which is empty past the end of the line.
    #[inline]
    pub(crate) fn get(&self, column: usize) -> &[u8] {
        self.spans.get(column).map_or(&[], |span| &self.text[span.clone()])
    }

    pub(crate) fn to_vec(&self) -> Vec<&[u8]> {
        (0..self.len()).map(|column| self.get(column)).collect()
    }
}

/// Cuts lines at one separator.
pub(crate) struct Splitter {
    separator: Separator,
    /// It is slow to build and most files have no quotes, so it is built at the first one.
    unquoter: Option<Reader>,
}

impl Splitter {
    pub(crate) fn new(separator: Separator) -> Self {
        Self { separator, unquoter: None }
    }

    /// Finds the cells. Empty cells at the end are left out, and so is a comment there.
    #[inline]
    pub(crate) fn split(&mut self, line: &[u8], cells: &mut Cells) -> Result<(), Fault> {
        cells.spans.clear();
        line.clone_into(&mut cells.text);
        match self.separator {
            Separator::Spaces => self.split_at_spaces(line, cells)?,
            _ => self.split_at_separator(line, cells)?,
        }
        while cells.spans.pop_if(|cell| cell.start == cell.end).is_some() {}
        Ok(())
    }

    /// The cells of a line, or none if it is broken.
    pub(crate) fn cells(&mut self, line: &[u8]) -> Cells {
        let mut cells = Cells::default();
        self.split(line, &mut cells).map(|()| cells).unwrap_or_default()
    }

    #[inline]
    fn split_at_separator(&mut self, line: &[u8], cells: &mut Cells) -> Result<(), Fault> {
        let (separator, mut place) = (self.separator.byte(), 0);
        while place < line.len() {
            let start = seek(line, place, |byte| byte != b' ');
            if line.get(start) == Some(&b'"') {
                place = self.push_quoted(line, start, cells)?;
            } else {
                let end = memchr(separator, &line[start..]).map_or(line.len(), |at| start + at);
                cells.spans.push(trim(line, start..end));
                place = end + 1;
            }
        }
        Ok(())
    }

    #[inline]
    fn split_at_spaces(&mut self, line: &[u8], cells: &mut Cells) -> Result<(), Fault> {
        let (mut end, mut follows_quotes) = (0, false);
        loop {
            let start = seek(line, end, |byte| byte > b' ');
            match line[start..] {
                [] | [b'#'] | [b'#', b' ', ..] => return Ok(()),
                [b'"', ..] => (end, follows_quotes) = (self.push_quoted(line, start, cells)?, true),
                _ => {
                    end = seek(line, start, |byte| byte <= b' ');
                    match cells.spans.last_mut().filter(|_| !follows_quotes) {
                        Some(last) if continues_date(&line[last.clone()], &line[start..end]) => {
                            last.end = end
                        }
                        _ => cells.spans.push(trim(line, start..end)),
                    }
                    follows_quotes = false;
                }
            }
        }
    }

    /// Takes the quoted cell that opens at `start`, and returns the place after its separator.
    fn push_quoted(
        &mut self,
        line: &[u8],
        start: usize,
        cells: &mut Cells,
    ) -> Result<usize, Fault> {
        let separator = self.separator.byte();
        let unquoter = self.unquoter.get_or_insert_with(|| {
            // Among spaces a tab ends a cell too. A line holds no other terminator.
            let other_end = if separator == b' ' { b'\t' } else { b'\n' };
            ReaderBuilder::new().delimiter(separator).terminator(Terminator::Any(other_end)).build()
        });
        unquoter.reset();
        let (result, read, written) = unquoter.read_field(&line[start..], &mut cells.text[start..]);
        // The last cell has no separator. One that is added must end it, unless its quote is open.
        if result == ReadFieldResult::InputEmpty
            && unquoter.read_field(&[separator], &mut [0]).0 == ReadFieldResult::InputEmpty
        {
            return Err(Fault::Quote);
        }
        cells.spans.push(trim(&cells.text, start..start + written));
        Ok(start + read)
    }
}

/// The first place from `from` on whose byte passes the test, or the end of the line.
#[inline]
fn seek(line: &[u8], from: usize, test: impl Fn(u8) -> bool) -> usize {
    line[from..].iter().position(|&byte| test(byte)).map_or(line.len(), |offset| from + offset)
}

/// Takes off white space, with the no-break and zero-width spaces that pasted text brings along.
#[inline]
fn trim(line: &[u8], cell: Range<usize>) -> Range<usize> {
    let Range { mut start, mut end } = cell;
    loop {
        match line[start..end] {
            [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => return start..end,
            [0..=b' ', ..] => start += 1,
            [.., 0..=b' '] => end -= 1,
            [0xc2, 0xa0, ..] => start += 2,
            [.., 0xc2, 0xa0] => end -= 2,
            [0xe2, 0x80, 0x8b, ..] => start += 3,
            [.., 0xe2, 0x80, 0x8b] => end -= 3,
            _ => return start..end,
        }
    }
}
