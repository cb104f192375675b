//! A file's text, which can be gone through more than once.

use std::io::{Read, Seek};

use crate::error::Error;
use crate::lines::Lines;
use crate::{unpack, utf16};

/// A text of up to this many bytes is kept, so that it is unpacked only once.
const MOST_KEPT: u64 = 16 << 20;

pub(crate) trait File: Read + Seek {}
impl<T: Read + Seek> File for T {}

pub(crate) struct Text<'a> {
    file: &'a mut dyn File,
    kept: Option<Vec<u8>>,
    /// A sentence on the archive, if there is one.
    pub(crate) archive: Option<String>,
    pub(crate) is_utf16: bool,
}

impl<'a> Text<'a> {
    pub(crate) fn open(file: &'a mut dyn File) -> Result<Self, Error> {
        let mut start = Vec::new();
        let (archive, is_utf16) = unpack::with_text(&mut *file, |head, rest, archive| {
            let (text, is_utf16) = utf16::narrow(head, rest)?;
            text.take(MOST_KEPT).read_to_end(&mut start)?;
            Ok((archive, is_utf16))
        })?;
        let kept = Some(start).filter(|start| (start.len() as u64) < MOST_KEPT);
        Ok(Self { file, kept, archive, is_utf16 })
    }

    /// Hands the lines to `then`, from the first.
    pub(crate) fn with_lines<T>(
        &mut self,
        then: impl FnOnce(&mut Lines) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(text) = &self.kept {
            return then(&mut Lines::new(Box::new(&text[..])));
        }
        self.file.rewind()?;
        unpack::with_text(&mut *self.file, |head, rest, _| {
            then(&mut Lines::new(Box::new(utf16::narrow(head, rest)?.0)))
        })
    }
}
