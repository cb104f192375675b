//! A report as plain bytes, which another process can write without the spec or its traces.

use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::report::{Head, NamedContent};
use crate::results::Results;
use crate::store::reports::ReportFolder;

/// A report's files, each with its path within the report's folder.
type Files<Bytes> = Vec<(String, Bytes)>;

/// What a report's manifest needs, as JSON, and its files.
pub fn render_report(results: &Results) -> Result<(String, Files<Vec<u8>>), Error> {
    let report = results.report()?;
    Ok((serde_json::to_string(&report.head()).map_err(Error::internal)?, report.files()?))
}

/// Writes what [`render_report`] gave into a folder of reports, and returns the report's own folder.
pub fn write_rendered_report(
    head: &str,
    files: Files<Vec<u8>>,
    out: &Path,
) -> Result<PathBuf, Error> {
    let head: Head = serde_json::from_str(head).map_err(Error::internal)?;
    let files: Vec<NamedContent> =
        files.into_iter().map(|(name, bytes)| (name, Box::new(bytes) as _)).collect();
    let folder = ReportFolder::lock(out)?;
    let written = folder.write_files(head, &files)?;
    folder.write_index()?;
    Ok(written)
}
