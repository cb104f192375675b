//! Takes the text out of gzip and zip archives, which are known by their content.

use std::cell::Cell;
use std::io::{self, Cursor, ErrorKind, Read, Seek};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use crate::error::Error;
use crate::excerpt::excerpt;
use crate::limits::{MAX_EXPANSION, MAX_UNPACKED};

/// Below this many bytes, any expansion is harmless.
const HARMLESS: u64 = 32 << 20;

/// Enough of a file to know its packing.
const HEAD: u64 = 512;

const GZIP: &[u8] = b"\x1f\x8b";
const ZIPS: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];

/// Calls `then` with a reader of the text's bytes, and a sentence on the archive.
pub(crate) fn with_text<T>(
    mut file: impl Read + Seek,
    then: impl FnOnce(&mut dyn Read, Option<String>) -> Result<T, Error>,
) -> Result<T, Error> {
    let packed = &Cell::new(0);
    let finish = |inner: &mut dyn Read, seen: Vec<u8>, archive, note| {
        let mut text =
            Limited { inner: Cursor::new(seen).chain(inner), archive, packed, unpacked: 0 };
        let head = head(&mut text)?;
        if [GZIP, ZIPS[0]].iter().any(|mark| head.starts_with(mark)) {
            return Err(Error::Nested);
        }
        then(&mut Cursor::new(head).chain(text), note)
    };
    let start = head(&mut file)?;
    if start.starts_with(GZIP) {
        let mut text = MultiGzDecoder::new(Counted(Cursor::new(start).chain(file), packed));
        finish(&mut text, Vec::new(), Some("gzip"), Some("The file is gzipped.".into()))
    } else if ZIPS.iter().any(|mark| start.starts_with(mark)) {
        let mut archive = ZipArchive::new(file).map_err(|error| match error {
            // The table of contents comes last.
            ZipError::InvalidArchive(_) => Error::Truncated("zip"),
            other => damaged("zip", &other),
        })?;
        let (index, name) = member(&archive)?;
        let mut text = archive.by_index(index).map_err(|error| damaged("zip", &error))?;
        if text.size() > MAX_UNPACKED {
            return Err(Error::TooLarge);
        }
        packed.set(text.compressed_size());
        finish(
            &mut text,
            Vec::new(),
            Some("zip"),
            Some(format!("The file is a zip archive of `{name}`.")),
        )
    } else {
        finish(&mut file, start, None, None)
    }
}

fn head(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(HEAD).read_to_end(&mut head)?;
    Ok(head)
}

fn damaged(archive: &'static str, cause: &dyn std::error::Error) -> Error {
    Error::Damaged { archive, cause: cause.to_string() }
}

/// The one file of an archive that is not a folder, a system's leftover or a note for the reader.
fn member(archive: &ZipArchive<impl Read + Seek>) -> Result<(usize, String), Error> {
    /// How many files a message names.
    const NAMED: usize = 8;
    let mut files = Vec::new();
    for (index, name) in archive.file_names().enumerate() {
        let name = name.map_err(|error| damaged("zip", &error))?;
        let base = name.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        if base == "[content_types].xml" || base == "mimetype" {
            return Err(Error::Document);
        }
        let asides = [".", "readme", "license", "licence", "thumbs.db"];
        if !base.is_empty() && !asides.iter().any(|aside| base.starts_with(aside)) {
            files.push((index, excerpt(name.as_bytes())));
        }
    }
    if files.len() > 1 {
        let more = (files.len() > NAMED).then(|| "…".to_owned());
        let names = files.into_iter().take(NAMED).map(|(_, name)| name);
        return Err(Error::SeveralFiles(names.chain(more).collect()));
    }
    files.pop().ok_or(Error::Empty)
}

/// Counts the bytes that are read.
struct Counted<'a, R>(R, &'a Cell<u64>);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.set(self.1.get() + count as u64))
    }
}

/// A reader that enforces the limits on size, and blames a failure to read on the archive.
struct Limited<'a, R> {
    inner: R,
    archive: Option<&'static str>,
    packed: &'a Cell<u64>,
    unpacked: u64,
}

impl<R: Read> Read for Limited<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count =
            self.inner.read(buffer).map_err(|error| match (self.archive, error.kind()) {
                (None, _) | (_, ErrorKind::Interrupted) => error,
                (Some(archive), ErrorKind::UnexpectedEof) => {
                    io::Error::other(Error::Truncated(archive))
                }
                (Some(archive), _) => io::Error::other(damaged(archive, &error)),
            })?;
        self.unpacked += count as u64;
        let allowed = self.packed.get().saturating_mul(MAX_EXPANSION).max(HARMLESS);
        if self.unpacked > MAX_UNPACKED {
            Err(io::Error::other(Error::TooLarge))
        } else if self.archive.is_some() && self.unpacked > allowed {
            Err(io::Error::other(Error::TooExpansive))
        } else {
            Ok(count)
        }
    }
}
