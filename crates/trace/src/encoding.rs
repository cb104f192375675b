//! Text encodings.
//!
//! Digits and separators are the same bytes in UTF-8 and Latin-1, so rows are read as bytes and
//! only ids are decoded. UTF-16 is turned into UTF-8 on the way in.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use crate::error::Error;

/// The byte-order mark in UTF-8.
pub(crate) const MARK: &[u8] = "\u{feff}".as_bytes();

/// What Windows puts at bytes 0x80 to 0x9f, where Latin-1 has control codes.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The bytes as UTF-8 if they are that, and else as Latin-1.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let latin = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS.chars().nth(usize::from(byte - 0x80)).unwrap_or(byte.into()),
        _ => byte.into(),
    };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(latin).collect(), Cow::Borrowed)
}

/// The text with one byte for each ASCII character, and whether it was UTF-16.
pub(crate) fn narrow<'a>(
    head: Vec<u8>,
    rest: &'a mut dyn Read,
) -> Result<(Box<dyn Read + 'a>, bool), Error> {
    // Without a mark, UTF-16 shows in the zero that goes with each ASCII character.
    let zeros = [0, 1].map(|side| head.iter().skip(side).step_by(2).filter(|&&b| b == 0).count());
    let mostly = |side: usize| zeros[side] > head.len() / 4 && zeros[1 - side] == 0;
    let unit: Option<fn([u8; 2]) -> u16> = match head[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Error::Foreign("UTF-32 text"));
        }
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if mostly(1) => Some(u16::from_le_bytes),
        _ if mostly(0) => Some(u16::from_be_bytes),
        _ if zeros != [0, 0] => return Err(Error::Foreign("a binary file")),
        _ => None,
    };
    let inner = Cursor::new(head).chain(rest);
    Ok(match unit {
        Some(unit) => {
            (Box::new(Utf16 { inner, unit, wide: Vec::new(), ready: Cursor::default() }), true)
        }
        None => (Box::new(inner), false),
    })
}

struct Utf16<R> {
    inner: R,
    unit: fn([u8; 2]) -> u16,
    wide: Vec<u8>,
    ready: Cursor<String>,
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        /// The bytes that are decoded at once. It is even.
        const CHUNK: u64 = 1 << 16;
        if self.ready.position() == self.ready.get_ref().len() as u64 {
            self.wide.clear();
            self.inner.by_ref().take(CHUNK).read_to_end(&mut self.wide)?;
            let is_first_half = |&pair| (0xd800..0xdc00).contains(&(self.unit)(pair));
            if self.wide.last_chunk().is_some_and(is_first_half) {
                self.inner.by_ref().take(2).read_to_end(&mut self.wide)?;
            }
            let units = self.wide.as_chunks().0.iter().map(|&pair| (self.unit)(pair));
            let text = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER));
            self.ready = Cursor::new(text.collect());
        }
        self.ready.read(buffer)
    }
}
