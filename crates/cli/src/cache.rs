//! `relaylab cache`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use relaylab_api::front_end::{brief, shown};
use relaylab_api::{Cache, CacheSize, Error};

use crate::terminal::print;

/// Show the size of the cache of finished work, or clear it
#[derive(Args)]
#[command(after_help = "Examples:\n  relaylab cache\n  relaylab cache clear --out results")]
pub(crate) struct CacheCommand {
    /// What to do
    #[arg(value_enum, default_value_t = Action::Size)]
    action: Action,
    /// The folder of the reports and of the cache
    #[arg(long, value_name = "DIR", default_value = "reports")]
    out: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Action {
    /// Show how much the cache holds
    Size,
    /// Delete the cached work; reports and snapshots stay
    Clear,
}

fn size(bytes: u64) -> String {
    let units = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    let (scale, unit) =
        units.into_iter().find(|unit| bytes as f64 >= unit.0).unwrap_or((1.0, "bytes"));
    format!("{} {unit}", brief(bytes as f64 / scale, 3))
}

impl CacheCommand {
    pub(crate) fn execute(&self) -> Result<(), Error> {
        let cache = Cache::of(&self.out);
        let CacheSize { total, of_other_versions: other, .. } = cache.size();
        let (all, folder) = (size(total), shown(cache.folder()));
        print(&match self.action {
            Action::Size if other == 0 => format!("{folder} holds {all}.\n"),
            Action::Size => format!(
                "{folder} holds {all}, of which {} is from other versions of relaylab.\n",
                size(other)
            ),
            Action::Clear => cache.clear().map(|()| format!("Removed {all} from {folder}.\n"))?,
        })
    }
}
