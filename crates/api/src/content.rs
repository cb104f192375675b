//! The content of a file: either bytes, or a function that streams what is too large for memory.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::Path;

/// The content of a file. It is the same each time that it is written.
pub(crate) trait Content {
    fn write_to(&self, file: &mut dyn Write) -> io::Result<()>;

    /// Whether the file at a path holds just this.
    fn is_at(&self, path: &Path) -> bool {
        // Opening a pipe would wait for its other end.
        path.is_file()
            && File::open(path).is_ok_and(|file| {
                let mut old = Comparison(BufReader::new(file));
                self.write_to(&mut old).is_ok() && old.0.read(&mut [0]).is_ok_and(|more| more == 0)
            })
    }
}

impl Content for [u8] {
    fn write_to(&self, file: &mut dyn Write) -> io::Result<()> {
        file.write_all(self)
    }
}

impl Content for Vec<u8> {
    fn write_to(&self, file: &mut dyn Write) -> io::Result<()> {
        file.write_all(self)
    }
}

/// Content that a function writes.
pub(crate) struct Streamed<F>(pub(crate) F);

impl<F: Fn(&mut dyn Write) -> io::Result<()>> Content for Streamed<F> {
    fn write_to(&self, file: &mut dyn Write) -> io::Result<()> {
        self.0(file)
    }
}

/// A writer that compares its input with a file, and fails at the first difference.
struct Comparison(BufReader<File>);

impl Write for Comparison {
    fn write(&mut self, new: &[u8]) -> io::Result<usize> {
        const MOST_AT_ONCE: usize = 1 << 16;
        let mut old = vec![0; new.len().min(MOST_AT_ONCE)];
        self.0.read_exact(&mut old)?;
        if new.starts_with(&old) { Ok(old.len()) } else { Err(io::ErrorKind::InvalidData.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
