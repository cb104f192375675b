//! Finds specs on disk and reads them, with the traces that they name.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use relaylab_spec::{LoadedTrace, MAX_BYTES, Override, Source, TraceFailure, TraceRequest};
use relaylab_trace::{Format, Options, Reading, TimeUnit};

use super::Study;
use crate::Error;

/// The specs among some files and folders: each file, and each folder's `*.toml` by name.
pub(crate) fn find(inputs: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut specs = Vec::new();
    for input in inputs {
        if !input.is_dir() {
            specs.push(input.clone());
            continue;
        }
        let found = specs_in(input).map_err(|error| unreadable(input, &error))?;
        if found.is_empty() {
            return Err(Error::bad_input(
                format!("{} holds no spec", input.display()),
                "add a `.toml` file; `relaylab init` writes one to start from",
            ));
        }
        specs.extend(found);
    }
    // Some file systems ignore letter case, so such stems would share a folder too.
    let mut stems = BTreeMap::new();
    for path in &specs {
        if let Some(other) = stems.insert(stem(path).to_lowercase(), path) {
            let cause = format!(
                "{} and {} have the same stem, so they would share a report",
                other.display(),
                path.display()
            );
            return Err(Error::bad_input(
                cause,
                "rename one, or run them with different `--out` folders",
            ));
        }
    }
    Ok(specs)
}

/// A folder's specs, without the hidden files that editors leave.
pub(crate) fn specs_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| {
        let is_hidden =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        !is_hidden
            && !path.is_dir()
            && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
    });
    paths.sort();
    Ok(paths)
}

/// The name of a spec's report.
fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => {
            "name a spec or a folder of specs; `relaylab init` writes one to start from"
        }
        _ => "make it readable, or name another",
    };
    Error::bad_input(format!("cannot read {}: {error}", path.display()), remedy)
}

/// Reads a spec. Each of `settings` is the `KEY=VALUE` of a `--set`.
pub(crate) fn study(path: &Path, settings: &[String]) -> Result<Study, Error> {
    let parse = |setting: &String| {
        Override::set(setting).ok_or_else(|| {
            Error::bad_input(
                format!("`--set {}` is not KEY=VALUE", setting.escape_debug()),
                "write it as in `--set network.copy_cost=2`",
            )
        })
    };
    let overrides: Vec<Override> = settings.iter().map(parse).collect::<Result<_, _>>()?;
    let mut bytes = Vec::new();
    // One byte more than the limit shows that a file is past it, without reading the rest.
    let read =
        File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| unreadable(path, &error))?;
    let source = Source::new(path.display().to_string(), &bytes, &overrides);
    let folder = path.parent().unwrap_or(Path::new(""));
    let study = Study::new(&stem(path), source, settings, &mut |request| trace(folder, request))?;
    Ok(Study { path: path.to_owned(), ..study })
}

/// Reads a trace whose path is relative to a folder.
pub(crate) fn trace(folder: &Path, request: &TraceRequest) -> Result<LoadedTrace, TraceFailure> {
    let format =
        request.format.map(str::parse::<Format>).transpose().map_err(|error| TraceFailure {
            key: "format",
            cause: error.to_string(),
            remedy: "correct it, or remove it to have the layout detected".to_owned(),
        })?;
    let time_unit = request.time_unit.as_deref().map(str::parse::<TimeUnit>).transpose();
    let time_unit = time_unit.map_err(|error| TraceFailure {
        key: "time_unit",
        cause: error.to_string(),
        remedy: error.remedy().to_owned(),
    })?;
    let options = Options {
        format,
        step: request.step,
        time_unit,
        keep_ids: request.keep_ids.clone(),
        drop_ids: request.drop_ids.clone(),
        skip_broken: request.skip_broken,
    };
    let reading = relaylab_trace::read(&folder.join(request.path), &options).map_err(|error| {
        TraceFailure {
            key: error.key(),
            cause: format!("{}: {error}", request.path),
            remedy: error.remedy(),
        }
    })?;
    let in_seconds = reading.in_seconds();
    let Reading { trace, detected, warnings, counts, .. } = reading;
    // A warning gets a line of its own, where it is not lost among the rest.
    let warnings = warnings.iter().map(|warning| format!("Warning: {warning}"));
    let notes = [[detected, counts.sentences()].concat().join(" ")].into_iter().chain(warnings);
    Ok(LoadedTrace { trace: Arc::new(trace), in_seconds, notes: notes.collect() })
}
