//! `relaylab init`.

use std::path::PathBuf;

use clap::Args;

use super::summary::plain;
use super::{print, shell_word};
use crate::{Error, store};

const STARTER: &str = include_str!("starter.toml");

/// Write a commented starter spec, DIR/experiments/example.toml
#[derive(Args)]
#[command(after_help = "Example:\n  relaylab init my-paper && cd my-paper && relaylab run")]
pub(super) struct Init {
    /// The folder of your paper or project
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

impl Init {
    pub(super) fn execute(&self) -> Result<(), Error> {
        let folder = self.folder.clone().unwrap_or_default().join("experiments");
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
            store::replace(&schema, relaylab_spec::json_schema().as_bytes())?;
        }
        store::replace(&spec, STARTER.as_bytes())?;
        let enter = self
            .folder
            .as_ref()
            .map(|folder| format!("cd -- {} && ", shell_word(&folder.to_string_lossy())));
        print(&format!(
            "Wrote {}. Next: {}relaylab run\n",
            plain(&spec.to_string_lossy()),
            plain(&enter.unwrap_or_default())
        ))
    }
}
