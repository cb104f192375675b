//! A paper's folder with one spec, the real program to run in it, and what it leaves on disk.

#![allow(dead_code, reason = "each test program uses its own part")]

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_relaylab");
pub(crate) const SPEC: &str = "experiments/study.toml";

/// Twelve cheap tasks, and a table.
pub(crate) const SMALL: &str = r#"
network = { destinations = 15, relays = 50, sources = 10, target = 0.8, meeting_rate = 0.001 }
sweep = { copy_cost = [0.5, 1, 2] }
run = { methods = ["exact", "simulate"], replicates = 500 }

[[table]]
name = "costs"
caption = "Mean cost"
rows = ["copy_cost", "method"]
columns = ["policy"]
values = ["cost"]
"#;

/// One point that is split into many tasks.
pub(crate) const HEAVY: &str = r#"
run = { policies = ["optimal"], methods = ["simulate"], replicates = 32_000 }

[network]
destinations = 2000
relays = 8000
sources = 2000
target = 0.8
meeting_rate = 5e-6
copy_cost = 0.005
"#;

/// The content of each file under a folder, by its path from there.
pub(crate) type Files = BTreeMap<PathBuf, Vec<u8>>;

pub(crate) struct Paper(TempDir);

impl Paper {
    pub(crate) fn new(spec: &str) -> Self {
        let paper = Self(tempfile::tempdir().unwrap());
        paper.write(SPEC, spec);
        paper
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
        command.args(arguments.split(' ')).current_dir(self.path("")).env("NO_COLOR", "1");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs the program, which must succeed, and returns all that it printed.
    pub(crate) fn run(&self, arguments: &str) -> String {
        expect(0, &mut self.command(arguments))
    }

    /// The tasks that a run would compute.
    pub(crate) fn tasks_left(&self) -> usize {
        number_before(" task", &self.run("run --dry-run"))
    }

    /// Every file under a folder but the cache. A run may be writing there meanwhile.
    pub(crate) fn files(&self, folder: impl AsRef<Path>) -> Files {
        let mut files = Files::new();
        for entry in fs::read_dir(self.path(&folder)).into_iter().flatten().flatten() {
            let name = PathBuf::from(entry.file_name());
            if let Ok(content) = fs::read(entry.path()) {
                files.insert(name, content);
            } else if name != Path::new(".cache") {
                let inner = self.files(folder.as_ref().join(&name));
                files.extend(inner.into_iter().map(|(path, content)| (name.join(path), content)));
            }
        }
        files
    }

    /// The files of the cache that hold finished tasks.
    pub(crate) fn packs(&self) -> Files {
        let mut files = self.files("reports/.cache");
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

/// The reports of an undisturbed run of a spec, in a folder of its own.
pub(crate) fn undisturbed(spec: &str) -> Files {
    let paper = Paper::new(spec);
    paper.run("run");
    paper.files("reports")
}

/// Runs a command that must exit with this status, and returns all that it printed.
#[track_caller]
pub(crate) fn expect(status: i32, command: &mut Command) -> String {
    Running::start(command).expect(status)
}

/// The count that stands before the first occurrence of some words.
#[track_caller]
pub(crate) fn number_before(words: &str, text: &str) -> usize {
    let before = text.split_once(words).unwrap_or_else(|| panic!("no {words:?} in {text}")).0;
    before.rsplit(' ').next().unwrap().replace(',', "").parse().unwrap()
}

/// A run that does not outlive its test.
pub(crate) struct Running(Option<Child>);

impl Running {
    pub(crate) fn start(command: &mut Command) -> Self {
        Self(Some(command.spawn().unwrap()))
    }

    fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    pub(crate) fn has_ended(&mut self) -> bool {
        self.child().try_wait().unwrap().is_some()
    }

    /// Waits until something holds, or the run has ended.
    pub(crate) fn until(&mut self, holds: impl Fn() -> bool) {
        let started = Instant::now();
        while !holds() && !self.has_ended() {
            assert!(started.elapsed() < Duration::from_secs(600), "the run hangs");
            std::thread::sleep(Duration::from_micros(200));
        }
    }

    /// Reads standard error up to and including some words.
    pub(crate) fn until_it_says(&mut self, words: &str) {
        let (stderr, mut said) = (self.child().stderr.as_mut().unwrap(), Vec::new());
        while !said.ends_with(words.as_bytes()) {
            let mut byte = [0];
            assert_eq!(stderr.read(&mut byte).unwrap(), 1, "{}", String::from_utf8_lossy(&said));
            said.extend(byte);
        }
    }

    /// Sends a signal, such as `INT`, unless the run has ended.
    pub(crate) fn signal(&mut self, name: &str) {
        if !self.has_ended() {
            let line = format!("kill -s {name} {}", self.child().id());
            Command::new("sh").args(["-c", &line]).status().unwrap();
        }
    }

    pub(crate) fn output(mut self) -> Output {
        self.0.take().unwrap().wait_with_output().unwrap()
    }

    #[track_caller]
    pub(crate) fn expect(self, status: i32) -> String {
        let output = self.output();
        let text = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
        assert_eq!(output.status.code(), Some(status), "{text}");
        text
    }
}

/// This is `kill -9`.
impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.as_mut().map(|child| child.kill().and_then(|()| child.wait()));
    }
}

/// Seeded draws, by Knuth's linear congruential generator.
pub(crate) struct Draws(pub(crate) u64);

impl Draws {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}
