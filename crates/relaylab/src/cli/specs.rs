//! The options that `run` and `check` share: which specs, and how to compute them.

use std::path::PathBuf;

use clap::Args;
use relaylab_report::Report;
use relaylab_simulator::Kernel;

use super::shell_word;
use crate::Error;
use crate::store::snapshots::{Comparison, Today};
use crate::store::specs::KnownSpecs;
use crate::study::{Study, load};
use crate::work::cache::Cache;
use crate::work::{Engine, Monitor};

const DEFAULT_SPECS: &str = "experiments";
const DEFAULT_SNAPSHOTS: &str = "snapshots";

#[derive(Args)]
pub(super) struct Specs {
    /// Specs, or folders of them
    #[arg(value_name = "SPEC or DIR", default_value = DEFAULT_SPECS)]
    pub(super) inputs: Vec<PathBuf>,
    /// The folder of accepted numbers
    #[arg(long, value_name = "DIR", default_value = DEFAULT_SNAPSHOTS)]
    pub(super) snapshots: PathBuf,
    /// Override a key of the specs, as in network.copy_cost=2
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub(super) settings: Vec<String>,
    /// Use so many threads instead of all cores; the results stay the same
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(super) threads: Option<u16>,
    /// Simulate without vector instructions; the results stay the same
    #[arg(long)]
    pub(super) no_simd: bool,
}

impl Specs {
    /// Reads every spec, so that a fault in the last one stops the run before any work.
    pub(super) fn load(&self) -> Result<Vec<Study>, Error> {
        load::find(&self.inputs)?.iter().map(|path| load::study(path, &self.settings)).collect()
    }

    pub(super) fn engine<'a>(
        &self,
        cache: Option<&'a Cache>,
        monitor: &'a dyn Monitor,
    ) -> Engine<'a> {
        let kernel = if self.no_simd { Kernel::Scalar } else { Kernel::Vector };
        Engine { threads: self.threads.map(usize::from), kernel, cache, monitor }
    }

    pub(super) fn compare(&self, studies: &[Study], reports: &[Report]) -> Comparison {
        let mut comparison = Comparison::default();
        for (study, report) in studies.iter().zip(reports) {
            let today = Today {
                name: &study.name,
                spec: &study.path,
                inputs: &study.experiment.inputs,
                snapshots: report.snapshots(),
                tolerance: study.experiment.snapshot_tolerance,
            };
            comparison.add(&self.snapshots, today);
        }
        comparison.add_abandoned(&self.snapshots, &KnownSpecs::around(&self.inputs));
        comparison
    }

    /// The command that accepts the snapshots of these specs.
    pub(super) fn accept_command(&self, program: &str) -> String {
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
