//! `--threads`, which every command that computes takes.

use clap::Args;
use relaylab_api::Runner;

#[derive(Args, Clone, Copy)]
pub(crate) struct Threads {
    /// Use N threads instead of all cores; the results stay the same
    #[arg(long = "threads", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(crate) count: Option<u16>,
}

impl Threads {
    pub(crate) fn on(self, runner: Runner) -> Runner {
        runner.threads(self.count.map_or(0, usize::from))
    }
}
