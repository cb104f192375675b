//! Cuts a line into its cells.

use std::ops::Range;

use crate::error::Fault;
use crate::time::continues_date;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Tab,
    Semicolon,
    Bar,
    Comma,
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    /// Those that are least likely to occur within a cell come first.
    pub(crate) const ALL: [Self; 5] =
        [Self::Tab, Self::Semicolon, Self::Bar, Self::Comma, Self::Spaces];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Tab => "tabs",
            Self::Semicolon => "semicolons",
            Self::Bar => "vertical bars",
            Self::Comma => "commas",
            Self::Spaces => "spaces",
        }
    }

    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Bar => b'|',
            Self::Comma => b',',
            Self::Spaces => b' ',
        }
    }

    /// Finds the cells, without their quotes and padding. Empty cells at the end are left out, and
    /// so is a comment there.
    #[inline]
    pub(crate) fn split(self, line: &[u8], cells: &mut Vec<Range<usize>>) -> Result<(), Fault> {
        cells.clear();
        match self {
            Self::Spaces => split_at_spaces(line, cells)?,
            _ => split_at(self.byte(), line, cells)?,
        }
        while cells.pop_if(|cell| cell.start == cell.end).is_some() {}
        Ok(())
    }

    /// The cells of a line, or none if it is broken.
    pub(crate) fn cells(self, line: &[u8]) -> Vec<&[u8]> {
        let mut cells = Vec::new();
        if self.split(line, &mut cells).is_err() {
            cells.clear();
        }
        cells.into_iter().map(|cell| &line[cell]).collect()
    }
}

/// The first place from `from` on whose byte passes the test, or the end of the line.
#[inline]
fn seek(line: &[u8], from: usize, test: impl Fn(u8) -> bool) -> usize {
    line[from..].iter().position(|&byte| test(byte)).map_or(line.len(), |offset| from + offset)
}

#[inline]
fn split_at(separator: u8, line: &[u8], cells: &mut Vec<Range<usize>>) -> Result<(), Fault> {
    let mut place = 0;
    while place < line.len() {
        let start = seek(line, place, |byte| byte != b' ');
        let close =
            if line.get(start) == Some(&b'"') { Some(closing_quote(line, start)?) } else { None };
        let end = seek(line, close.unwrap_or(start), |byte| byte == separator);
        cells.push(trim(
            line,
            match close {
                Some(close) if trim(line, close + 1..end).is_empty() => start + 1..close,
                _ => start..end,
            },
        ));
        place = end + 1;
    }
    Ok(())
}

#[inline]
fn split_at_spaces(line: &[u8], cells: &mut Vec<Range<usize>>) -> Result<(), Fault> {
    let mut end = 0;
    loop {
        let start = seek(line, end, |byte| byte > b' ');
        match line[start..] {
            [] | [b'#'] | [b'#', b' ', ..] => return Ok(()),
            [b'"', ..] => {
                end = closing_quote(line, start)? + 1;
                cells.push(trim(line, start + 1..end - 1));
            }
            _ => {
                end = seek(line, start, |byte| byte <= b' ');
                match cells.last_mut() {
                    Some(last) if continues_date(&line[last.clone()], &line[start..end]) => {
                        last.end = end
                    }
                    _ => cells.push(trim(line, start..end)),
                }
            }
        }
    }
}

/// A doubled quotation mark stands for one within the cell.
fn closing_quote(line: &[u8], opening: usize) -> Result<usize, Fault> {
    let mut place = opening;
    loop {
        place = seek(line, place + 1, |byte| byte == b'"');
        match line[place..] {
            [] => return Err(Fault::Quote),
            [_, b'"', ..] => place += 1,
            _ => return Ok(place),
        }
    }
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
