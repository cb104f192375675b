//! The options that `run` and `check` share: which specs, and how to compute them.

use std::path::PathBuf;

use clap::Args;
use relaylab_api::{Error, Report, Runner, SnapshotComparison, Spec};

use crate::terminal::shell_word;
use crate::threads::Threads;

const DEFAULT_SPECS: &str = "experiments";
const DEFAULT_SNAPSHOTS: &str = "snapshots";

#[derive(Args)]
pub(crate) struct SpecOptions {
    /// Specs, or folders of them
    #[arg(value_name = "SPEC or DIR", default_value = DEFAULT_SPECS)]
    pub(crate) inputs: Vec<PathBuf>,
    /// The folder of snapshots, which hold the accepted numbers
    #[arg(long, value_name = "DIR", default_value = DEFAULT_SNAPSHOTS)]
    pub(crate) snapshots: PathBuf,
    /// Override a key of the specs, as in network.copy_cost=2
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub(crate) settings: Vec<String>,
    #[command(flatten)]
    pub(crate) threads: Threads,
    /// Simulate without vector instructions; the results stay the same
    #[arg(long)]
    pub(crate) no_simd: bool,
}

impl SpecOptions {
    /// Reads every spec, so that a fault in the last one stops the run before any work.
    pub(crate) fn load(&self) -> Result<Vec<Spec>, Error> {
        Spec::load_all(&self.inputs, &self.settings)
    }

    pub(crate) fn runner<'a>(&self) -> Runner<'a> {
        self.threads.on(Runner::new()).simd(!self.no_simd)
    }

    pub(crate) fn compare(&self, reports: &[Report]) -> SnapshotComparison {
        SnapshotComparison::new(&self.snapshots, reports, &self.inputs)
    }

    /// The command that accepts the snapshots of these specs.
    pub(crate) fn accept_command(&self, program: &str) -> String {
        let word = |path: &PathBuf| {
            let text = path.to_string_lossy();
            shell_word(&if text.starts_with('-') { format!("./{text}") } else { text.into_owned() })
        };
        let mut words = vec![format!("{program} check --accept")];
        if self.snapshots.as_os_str() != DEFAULT_SNAPSHOTS {
            words.extend(["--snapshots".to_owned(), word(&self.snapshots)]);
        }
        if self.inputs != [PathBuf::from(DEFAULT_SPECS)] {
            words.extend(self.inputs.iter().map(word));
        }
        words.join(" ")
    }
}
