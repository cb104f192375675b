//! Text encodings.
//!
//! Digits and separators are the same bytes in UTF-8 and Latin-1, so rows are read as bytes and
//! only ids are decoded.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

/// The bytes as UTF-8 if they are that, and else as the Latin-1 that Windows writes.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The start of some text from the file, safe to print.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    const LENGTH: usize = 60;
    let text = decode(bytes.trim_ascii());
    let shown = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    shown.take(LENGTH).chain(text.chars().nth(LENGTH).map(|_| '…')).collect()
}
