//! A file's text, which can be gone through more than once.

use std::io::{Read, Seek};

use encoding_rs::Encoding;

use crate::error::Error;
use crate::lines::Lines;
use crate::{encoding, foreign, unpack};

/// A text of up to this many bytes is kept, so that it is unpacked only once.
const MOST_KEPT: u64 = 16 << 20;

/// Enough of a text to tell what kind of file it is.
const HEAD: u64 = 16 << 10;

pub(crate) trait File: Read + Seek {}
impl<T: Read + Seek> File for T {}

pub(crate) struct Text<'a> {
    file: &'a mut dyn File,
    kept: Option<Vec<u8>>,
    /// A sentence on the archive, if there is one.
    pub(crate) archive: Option<String>,
    pub(crate) encoding: &'static Encoding,
}

impl<'a> Text<'a> {
    pub(crate) fn open(file: &'a mut dyn File) -> Result<Self, Error> {
        let mut start = Vec::new();
        let archive = unpack::with_text(&mut *file, |bytes, archive| {
            bytes.take(MOST_KEPT).read_to_end(&mut start)?;
            Ok(archive)
        })?;
        let is_whole = (start.len() as u64) < MOST_KEPT;
        let (encoding, mut head) = (encoding::of(&start, is_whole), Vec::new());
        encoding::decoded(&start[..], encoding).take(HEAD).read_to_end(&mut head)?;
        // Zeros further down are what a crash leaves in a log, and make a broken row.
        if head.iter().take(512).any(|&byte| byte == 0) {
            return Err(Error::Binary);
        }
        foreign::refuse(&String::from_utf8_lossy(&head))?;
        Ok(Self { file, kept: is_whole.then_some(start), archive, encoding })
    }

    /// Hands the lines to `then`, from the first.
    pub(crate) fn with_lines<T>(
        &mut self,
        then: impl FnOnce(&mut Lines) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let encoding = self.encoding;
        let lines = |bytes: &mut dyn Read| {
            then(&mut Lines::new(Box::new(encoding::decoded(bytes, encoding))))
        };
        if let Some(bytes) = &self.kept {
            return lines(&mut &bytes[..]);
        }
        self.file.rewind()?;
        unpack::with_text(&mut *self.file, |bytes, _| lines(bytes))
    }
}
