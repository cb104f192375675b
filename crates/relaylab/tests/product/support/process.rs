//! A run of the program, and what it printed.

use std::io::Read;
use std::process::{Child, Command, Output};
use std::time::{Duration, Instant};

/// Standard output and standard error.
#[derive(Debug)]
pub(crate) struct Printed {
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Printed {
    pub(crate) fn all(self) -> String {
        self.err + &self.out
    }
}

/// Runs a command that must exit with this status.
#[track_caller]
pub(crate) fn expect(status: i32, command: &mut Command) -> Printed {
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

    /// Waits for the end, and requires this exit status.
    #[track_caller]
    pub(crate) fn expect(self, status: i32) -> Printed {
        let output = self.output();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{err}{out}");
        Printed { out, err }
    }
}

/// This is `kill -9`.
impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.as_mut().map(|child| child.kill().and_then(|()| child.wait()));
    }
}
