//! What a report is made of.

/// A file's path, relative and with `/` between its parts, and its content.
pub type File = (String, Vec<u8>);
