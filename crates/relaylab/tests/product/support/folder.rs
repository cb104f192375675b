//! A user's folder, the real program to run in it, and what that leaves on disk.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::process::{Printed, expect, number_before};

const PROGRAM: &str = env!("CARGO_BIN_EXE_relaylab");

/// Where a folder keeps its spec.
pub(crate) const SPEC: &str = "experiments/spec.toml";

/// The content of each file under a folder, by its path from there.
pub(crate) type Files = BTreeMap<PathBuf, Vec<u8>>;

/// A temporary folder to run the program in.
pub(crate) struct Folder(TempDir);

impl Folder {
    /// An empty one.
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One that holds a spec, at [`SPEC`].
    pub(crate) fn with(spec: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(SPEC, spec);
        folder
    }

    /// One that holds a spec, and these files beside it.
    pub(crate) fn with_files(spec: &str, files: &[(&str, &str)]) -> Self {
        let folder = Self::with(spec);
        files.iter().for_each(|(name, text)| folder.write(format!("experiments/{name}"), text));
        folder
    }

    /// One that holds `trace.csv`.
    pub(crate) fn with_trace(trace: &str) -> Self {
        let folder = Self::new();
        folder.write("trace.csv", trace);
        folder
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Makes a folder hold these files and no others.
    pub(crate) fn restore(&self, folder: &str, files: &Files) {
        let _ = fs::remove_dir_all(self.path(folder));
        files.iter().for_each(|(name, content)| self.write(Path::new(folder).join(name), content));
    }

    /// The program, with arguments that are separated by spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        self.prepare(Command::new(PROGRAM), arguments)
    }

    /// The same, after a line of shell that sets limits or signals.
    pub(crate) fn command_after(&self, line: &str, arguments: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{line}; exec \"$0\" \"$@\""), PROGRAM]);
        self.prepare(shell, arguments)
    }

    fn prepare(&self, mut command: Command, arguments: &str) -> Command {
        command.args(arguments.split_whitespace()).current_dir(self.path("")).env("NO_COLOR", "1");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs the program, and requires this exit status.
    #[track_caller]
    pub(crate) fn expect(&self, status: i32, arguments: &str) -> Printed {
        expect(status, &mut self.command(arguments))
    }

    /// Runs the program, which must succeed, and returns all that it printed.
    #[track_caller]
    pub(crate) fn succeed(&self, arguments: &str) -> String {
        self.expect(0, arguments).all()
    }

    /// What the program prints with `--json`.
    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.expect(0, &format!("{arguments} --json")).out).unwrap()
    }

    /// The results of the spec at [`SPEC`], through the library.
    #[track_caller]
    pub(crate) fn results(&self) -> relaylab::Results {
        relaylab::Spec::load(self.path(SPEC), &[]).unwrap().run().unwrap()
    }

    /// The tasks that a run would compute.
    pub(crate) fn tasks_left(&self) -> usize {
        number_before(" task", &self.succeed("run --dry-run"))
    }

    /// Every file but the cache, under a folder that must exist.
    #[track_caller]
    pub(crate) fn files(&self, folder: impl AsRef<Path>) -> Files {
        let folder = self.path(folder);
        assert!(folder.is_dir(), "{folder:?} is no folder");
        files_under(&folder)
    }

    /// The files of the cache that hold finished tasks.
    pub(crate) fn packs(&self) -> Files {
        let mut files = files_under(&self.path("reports/.cache"));
        files.retain(|path, _| path.extension().is_some_and(|extension| extension == "pack"));
        files
    }

    pub(crate) fn cache_bytes(&self) -> usize {
        self.packs().values().map(Vec::len).sum()
    }

    /// Asserts that a folder holds these files and no others.
    #[track_caller]
    pub(crate) fn assert_holds(&self, folder: impl AsRef<Path>, expected: &Files) {
        let found = self.files(folder);
        let names = found.keys().chain(expected.keys());
        let differing: Vec<_> =
            names.filter(|&name| found.get(name) != expected.get(name)).collect();
        assert!(differing.is_empty() && !found.is_empty(), "these differ: {differing:?}");
    }
}

/// A run may be writing there meanwhile, so what has vanished is left out.
fn files_under(folder: &Path) -> Files {
    let mut files = Files::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = PathBuf::from(entry.file_name());
        if let Ok(content) = fs::read(entry.path()) {
            files.insert(name, content);
        } else if name != Path::new(".cache") {
            let inner = files_under(&entry.path());
            files.extend(inner.into_iter().map(|(path, content)| (name.join(path), content)));
        }
    }
    files
}

/// The reports of an undisturbed run of a spec, in a folder of its own.
pub(crate) fn undisturbed(spec: &str) -> Files {
    let folder = Folder::with(spec);
    folder.succeed("run");
    folder.files("reports")
}
