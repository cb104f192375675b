//! Turns UTF-16 into UTF-8 on the way in.

use std::io::{Cursor, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::Error;

/// The text with one byte for each ASCII character, and whether it was UTF-16.
pub(crate) fn narrow<'a>(
    head: Vec<u8>,
    rest: &'a mut dyn Read,
) -> Result<(impl Read + 'a, bool), Error> {
    let wide = utf16(&head)?;
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.encoding(wide).utf8_passthru(true);
    Ok((decoder.build(Cursor::new(head).chain(rest)), wide.is_some()))
}

/// Recognises UTF-16, even without a byte-order mark, which the decoder cannot do. It then shows in
/// the zero byte that goes with each ASCII character. Any other file with zero bytes is binary.
fn utf16(head: &[u8]) -> Result<Option<&'static Encoding>, Error> {
    let zeros = [0, 1].map(|side| head.iter().skip(side).step_by(2).filter(|&&b| b == 0).count());
    let mostly = |side: usize| zeros[side] > head.len() / 4 && zeros[1 - side] == 0;
    match Encoding::for_bom(head) {
        Some((marked, _)) if marked != UTF_8 && head.get(2..4) != Some(&[0, 0]) => Ok(Some(marked)),
        _ if mostly(1) => Ok(Some(UTF_16LE)),
        _ if mostly(0) => Ok(Some(UTF_16BE)),
        _ if zeros == [0, 0] => Ok(None),
        _ => Err(Error::Binary),
    }
}
