//! Cuts a stream into numbered lines, whichever way they end, in bounded memory.

use std::io::{ErrorKind, Read};

use memchr::memchr2;

use crate::error::Error;
use crate::fault::Fault;
use crate::limits::MAX_LINE;
use crate::spreadsheet::is_spreadsheet_error;

/// The byte-order mark in UTF-8.
const MARK: &[u8] = "\u{feff}".as_bytes();

/// What old Windows programs put at the end of a file.
const END_OF_FILE: &[u8] = b"\x1a";

pub(crate) struct Lines<'a> {
    reader: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    /// The bytes that are read and not yet handed out.
    start: usize,
    end: usize,
    finished: bool,
    /// Whether the last line ended in CR, so that an LF now belongs to it.
    after_return: bool,
    number: u64,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(reader: Box<dyn Read + 'a>) -> Self {
        let buffer = vec![0; 2 * MAX_LINE];
        Self { reader, buffer, start: 0, end: 0, finished: false, after_return: false, number: 0 }
    }

    /// The next line that is not blank, and its number.
    #[inline(always)]
    pub(crate) fn next(&mut self) -> Result<Option<(u64, &[u8])>, Error> {
        loop {
            let unread = &self.buffer[self.start..self.end];
            let found = memchr2(b'\n', b'\r', unread);
            let length = found.unwrap_or(unread.len());
            if length > MAX_LINE {
                return Err(Fault::TooLong.at(self.number + 1));
            }
            if found.is_none() && !self.finished {
                self.fill()?;
                continue;
            }
            if unread.is_empty() {
                return Ok(None);
            }
            let ending = unread.get(length).copied();
            self.number += u64::from(!(self.after_return && length == 0 && ending == Some(b'\n')));
            // Taking the LF along with its CR halves the searches in a file from Windows.
            let is_pair = unread[length..].starts_with(b"\r\n");
            self.after_return = ending == Some(b'\r') && !is_pair;
            // Files that were joined have a mark at the start of each part.
            let from = self.start + if unread.starts_with(MARK) { MARK.len() } else { 0 };
            let to = self.start + length;
            self.start = self.end.min(to + 1 + usize::from(is_pair));
            let content = self.buffer[from..to].trim_ascii_start();
            if !content.is_empty() && content != END_OF_FILE {
                return Ok(Some((self.number, &self.buffer[from..to])));
            }
        }
    }

    fn fill(&mut self) -> Result<(), Error> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        match self.reader.read(&mut self.buffer[self.end..]) {
            Ok(count) => (self.end, self.finished) = (self.end + count, count == 0),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}

/// What follows the marker, if the line is a comment.
#[inline]
pub(crate) fn comment(line: &[u8]) -> Option<&[u8]> {
    match line.trim_ascii_start() {
        line @ [b'#', ..] if is_spreadsheet_error(line) => None,
        [b'#' | b'%', rest @ ..] | [b'/', b'/', rest @ ..] => Some(rest),
        // A spreadsheet quotes a comment that holds the separator.
        [b'"', b'#' | b'%', rest @ ..] if rest.first() == Some(&b' ') => Some(rest),
        _ => None,
    }
}
