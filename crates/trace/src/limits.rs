//! Limits on the size of a file, so that no input can exhaust the memory.

/// The most bytes in a line.
pub const MAX_LINE: usize = 1 << 16;

/// The most bytes of text, which is some hundred million rows.
pub(crate) const MAX_UNPACKED: u64 = 2 << 30;

/// How many times its size an archive may unpack to. Real traces come to less than 20.
pub(crate) const MAX_EXPANSION: u64 = 200;

/// The most ids in a cell of a file of packets, where no trace says which ids of a range exist.
pub(crate) const MAX_RANGE: u64 = 1_000_000;

/// The most sources and destinations of all packets together. A range names many in a few bytes.
pub(crate) const MAX_ROLES: usize = 100_000_000;
