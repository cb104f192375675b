//! Where this program is, so that a cluster's tasks can start it again.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::{env, io};

static LAUNCHER: OnceLock<PathBuf> = OnceLock::new();

/// Records the script that starts the program. Under Python the running executable is the
/// interpreter, so it cannot serve.
pub(crate) fn set(script: PathBuf) {
    LAUNCHER.get_or_init(|| script);
}

pub(crate) fn path() -> io::Result<PathBuf> {
    LAUNCHER.get().cloned().map_or_else(env::current_exe, Ok)
}
