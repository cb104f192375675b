//! What helps a user to write a spec.

use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::store::write::replace;

const STARTER: &str = include_str!("starter.toml");

/// The JSON Schema of a spec, for editors.
pub fn schema() -> String {
    relaylab_spec::json_schema()
}

/// Writes a commented spec to `experiments/example.toml` in a folder, with the schema beside it, and
/// returns its path. It overwrites nothing.
pub fn write_starter(folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
    let folder = folder.as_ref().join("experiments");
    let (spec, schema) = (folder.join("example.toml"), folder.join("relaylab.schema.json"));
    if spec.symlink_metadata().is_ok() {
        return Err(Error::bad_input(
            format!("{} exists already", spec.display()),
            "rename it, or give another folder; nothing is overwritten",
        ));
    }
    if let Some(file) = folder.ancestors().find(|path| path.is_file()) {
        return Err(Error::bad_input(
            format!("{} is not a folder", file.display()),
            "give another folder",
        ));
    }
    if schema.symlink_metadata().is_err() {
        replace(&schema, relaylab_spec::json_schema().as_bytes())?;
    }
    replace(&spec, STARTER.as_bytes())?;
    Ok(spec)
}
