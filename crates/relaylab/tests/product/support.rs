//! What the tests share.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use relaylab::{Results, Spec, Verdict};
use tempfile::TempDir;

/// The paper's example, as the start of a spec. More keys of `[network]` may follow.
pub(crate) const EXAMPLE: &str = "\
[network]
destinations = 15
relays = 50
sources = 10
target = 0.8
meeting_rate = 0.001
copy_cost = 1
";

/// The paper's scaled network, without its size.
pub(crate) const SCALED: &str = "\
[network]
destination_share = 0.2
source_share = 0.2
target = 0.8
scaled_meeting_rate = 0.05
scaled_copy_cost = 50
";

/// A small history of 8 nodes and 29 contacts.
pub(crate) const TRACE: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../trace/tests/data/samples.dat");

/// An estimate is this many standard errors from the truth once in 150,000 comparisons. The tests
/// make about 700, so all of them together raise a false alarm for one seed in 200.
pub(crate) const STANDARD_ERRORS: f64 = 4.5;

pub(crate) fn run(spec: &str) -> Results {
    Spec::parse("spec", spec).unwrap().run().unwrap()
}

/// Runs a spec with these checks, each given by its keys, and requires their verdicts.
#[track_caller]
pub(crate) fn assert_verdicts(spec: &str, checks: &[(&str, Verdict)]) {
    let listed: Vec<String> = checks.iter().map(|(check, _)| format!("{{ {check} }}")).collect();
    let results = run(&format!("check = [{}]\n{spec}", listed.join(", ")));
    assert_eq!(results.checks().len(), checks.len());
    for (found, (check, expected)) in results.checks().iter().zip(checks) {
        assert_eq!(found.verdict, *expected, "{check}: {}\n{spec}", found.reason);
    }
}

/// The replicates that a reason advises.
pub(crate) fn advised_replicates(reason: &str) -> u64 {
    let advice = reason.split("to about ").nth(1).unwrap_or_else(|| panic!("{reason}"));
    advice.split(' ').next().unwrap().replace([',', '.'], "").parse().unwrap()
}

/// A column's numbers, with NaN for an empty cell.
pub(crate) fn column(results: &Results, name: &str) -> Vec<f64> {
    results.rows().map(|row| row.number(name).unwrap_or(f64::NAN)).collect()
}

/// An empty folder to run the program in.
pub(crate) struct Folder(TempDir);

/// How a run of the program ended.
#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One that holds `experiments/spec.toml`.
    pub(crate) fn with(spec: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("experiments/spec.toml", spec);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_relaylab"));
        command.current_dir(&self.0).args(arguments.split_whitespace()).env("NO_COLOR", "1");
        command
    }

    pub(crate) fn relaylab(&self, arguments: &str) -> Ended {
        let output = self.command(arguments).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ended { status: output.status.code().unwrap(), out, err }
    }

    /// Runs the program, and requires this exit status.
    #[track_caller]
    pub(crate) fn expect(&self, status: i32, arguments: &str) -> Ended {
        let ended = self.relaylab(arguments);
        assert_eq!(ended.status, status, "{}{}", ended.out, ended.err);
        ended
    }

    /// Every file below a folder, but for the cache.
    pub(crate) fn files(&self, name: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        fn gather(root: &Path, folder: &Path, files: &mut BTreeMap<PathBuf, Vec<u8>>) {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                if path.is_file() {
                    files.insert(
                        path.strip_prefix(root).unwrap().to_owned(),
                        fs::read(&path).unwrap(),
                    );
                } else if !path.ends_with(".cache") {
                    gather(root, &path, files);
                }
            }
        }
        let mut files = BTreeMap::new();
        gather(&self.path(name), &self.path(name), &mut files);
        files
    }
}
