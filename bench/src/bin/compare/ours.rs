//! Runs `relaylab run` on a spec, as a user would.

use std::fs;
use std::path::Path;

use crate::Result;
use crate::process::{self, Usage};

/// One run with an empty cache, and its `results.csv`.
pub struct Run {
    pub usage: Usage,
    results: String,
}

impl Run {
    pub fn new(program: &Path, spec: &str, threads: usize) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let (path, out) = (folder.path().join("bench.toml"), folder.path().join("reports"));
        fs::write(&path, spec)?;
        let threads = threads.to_string();
        let usage = process::run(
            program,
            [
                "run".as_ref(),
                path.as_os_str(),
                "--out".as_ref(),
                out.as_os_str(),
                "--threads".as_ref(),
                threads.as_ref(),
            ],
        )?;
        Ok(Self { usage, results: fs::read_to_string(out.join("bench/results.csv"))? })
    }

    /// A number of the first row.
    pub fn get(&self, column: &str) -> Result<f64> {
        let mut lines = self.results.lines().map(|line| line.split(','));
        let cells = lines
            .next()
            .zip(lines.next())
            .and_then(|(names, cells)| names.zip(cells).find(|cell| cell.0 == column));
        Ok(cells.ok_or_else(|| format!("the results have no `{column}`"))?.1.parse()?)
    }
}

/// The least usage over several runs.
pub fn timed(program: &Path, spec: &str, threads: usize) -> Result<Usage> {
    process::best(|| Ok(Run::new(program, spec, threads)?.usage))
}

/// A spec of the benchmark network. `more` goes into `[network]`.
pub fn spec(nodes: f64, more: &str, policy: &str, method: &str, replicates: f64) -> String {
    let run = format!(
        "[run]\npolicies = [\"{policy}\"]\nmethods = [\"{method}\"]\nreplicates = {replicates}"
    );
    format!("{}nodes = {nodes}\n{more}\n{run}\n", relaylab_bench::SPEC)
}
