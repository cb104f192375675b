//! Turns the bytes of a file into UTF-8.

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The guess rests on this many bytes from the first that is not ASCII. The detector passes over
/// ASCII quickly, but is far slower on the rest than the reading of rows is.
const EVIDENCE: usize = 64 << 10;

/// The encoding that a byte-order mark gives, or else the likeliest for a text that starts so.
pub(crate) fn of(start: &[u8], is_whole: bool) -> &'static Encoding {
    let guess = || {
        let length = start.len().min(Encoding::ascii_valid_up_to(start) + EVIDENCE);
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&start[..length], is_whole && length == start.len());
        detector.guess(None, Utf8Detection::Allow)
    };
    Encoding::for_bom(start).map_or_else(guess, |(marked, _)| marked)
}

/// The text as UTF-8. What is in UTF-8 already passes unchecked, since only its ids need to be valid.
pub(crate) fn decoded(bytes: impl Read, encoding: &'static Encoding) -> impl Read {
    let other = Some(encoding).filter(|&encoding| encoding != UTF_8);
    DecodeReaderBytesBuilder::new().encoding(other).utf8_passthru(true).strip_bom(true).build(bytes)
}

/// Whether an id was plainly written in another encoding than the file's. Read as it is, it could
/// make two nodes of one, or one of two.
pub(crate) fn is_garbled(id: &str, encoding: &'static Encoding) -> bool {
    let was_utf8 = || encoding.is_single_byte() && str::from_utf8(&encoding.encode(id).0).is_ok();
    !id.is_ascii() && (id.contains(char::REPLACEMENT_CHARACTER) || was_utf8())
}
