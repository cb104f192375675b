//! Limits on the size of a file, so that no input can exhaust the memory.

/// The most bytes in a line.
pub const MAX_LINE: usize = 1 << 16;

/// The most bytes of text, which is some hundred million rows.
pub(crate) const MAX_UNPACKED: u64 = 2 << 30;

/// How many times its size an archive may unpack to. Real traces come to less than 20.
pub(crate) const MAX_EXPANSION: u64 = 200;
