//! `relaylab init`.

use std::path::PathBuf;

use clap::Args;
use relaylab_api::Error;
use relaylab_api::front_end::{plain, shown};

use crate::terminal::{print, shell_word};

/// Write a commented starter spec, DIR/experiments/example.toml
#[derive(Args)]
#[command(after_help = "Example:\n  relaylab init my-paper && cd my-paper && relaylab run")]
pub(crate) struct Init {
    /// The folder of your paper or project
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

impl Init {
    pub(crate) fn execute(&self) -> Result<(), Error> {
        let spec = relaylab_api::write_starter(self.folder.clone().unwrap_or_default())?;
        let enter = self
            .folder
            .as_ref()
            .map(|folder| format!("cd -- {} && ", shell_word(&folder.to_string_lossy())));
        print(&format!(
            "Wrote {}. Next: {}relaylab run\n",
            shown(&spec),
            plain(&enter.unwrap_or_default())
        ))
    }
}
