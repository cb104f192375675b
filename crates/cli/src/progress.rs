//! Progress on standard error: a bar with the time left on a terminal, and plain lines elsewhere.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use relaylab_api::Progress;
use relaylab_api::front_end::{counted, duration};

use crate::interrupt;
use crate::terminal::inform;

/// Progress is counted in microseconds of expected work.
const TICKS_PER_SECOND: f64 = 1e6;
/// Plain lines come at least this far apart, and further as the work goes on, to keep a log short.
const FIRST_LINE: Duration = Duration::from_secs(2);
const LONGEST_SILENCE: Duration = Duration::from_secs(300);

pub(crate) struct ProgressDisplay {
    bar: ProgressBar,
    /// Whether standard error is no terminal, so that progress comes as lines instead of a bar.
    is_plain: bool,
    /// Work that is expected to take fewer seconds than this is not announced.
    announced_from: f64,
    /// Milliseconds after the start at which the next plain line is due.
    next_line: AtomicU64,
    started: Mutex<Instant>,
}

/// The time left, if the rest goes as fast as what is done.
fn time_left(elapsed: Duration, done: f64) -> String {
    if done > 0.0 {
        format!("about {} left", duration((elapsed.as_secs_f64() * (1.0 - done) / done).ceil()))
    } else {
        String::new()
    }
}

impl ProgressDisplay {
    /// For a command that always says how much there is to compute.
    pub(crate) fn new() -> Self {
        Self::announcing_from(0.0)
    }

    /// For a command that announces its work only if that is expected to take at least this many
    /// seconds.
    pub(crate) fn announcing_from(announced_from: f64) -> Self {
        let (next_line, started) =
            (AtomicU64::new(FIRST_LINE.as_millis() as u64), Mutex::new(Instant::now()));
        let is_plain = !std::io::stderr().is_terminal()
            || std::env::var_os("TERM").is_none_or(|term| term == "dumb");
        Self { bar: ProgressBar::hidden(), is_plain, announced_from, next_line, started }
    }

    /// Writes a line above the bar.
    pub(crate) fn say(&self, line: &str) {
        self.bar.suspend(|| inform(line));
    }
}

impl Progress for ProgressDisplay {
    fn start(&self, tasks: usize, seconds: f64) {
        *self.started.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
        self.bar.reset();
        self.bar.set_length((seconds * TICKS_PER_SECOND) as u64);
        if seconds < self.announced_from {
            return;
        }
        inform(&if tasks == 0 {
            "Everything is in the cache.".to_owned()
        } else {
            format!("Computing {}.", counted(tasks, "task"))
        });
        if !self.is_plain && tasks > 0 {
            let left = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
                let _ = out.write_str(&time_left(state.elapsed(), state.fraction().into()));
            };
            let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {left}")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            self.bar.set_style(style.with_key("left", left));
            self.bar.set_draw_target(indicatif::ProgressDrawTarget::stderr());
            self.bar.enable_steady_tick(Duration::from_millis(200));
        }
    }

    fn advance(&self, seconds: f64) {
        self.bar.inc((seconds * TICKS_PER_SECOND).round() as u64);
        if !self.is_plain {
            return;
        }
        let (elapsed, due) = (
            self.started.lock().unwrap_or_else(PoisonError::into_inner).elapsed(),
            self.next_line.load(Relaxed),
        );
        let next = (elapsed + (elapsed / 2).clamp(FIRST_LINE, LONGEST_SILENCE)).as_millis() as u64;
        if elapsed.as_millis() as u64 >= due
            && self.next_line.compare_exchange(due, next, Relaxed, Relaxed).is_ok()
        {
            let done = (self.bar.position() as f64 / self.bar.length().unwrap_or(0).max(1) as f64)
                .min(1.0);
            inform(&format!("{:.0}% done, {}", (100.0 * done).floor(), time_left(elapsed, done)));
        }
    }

    fn finish(&self) {
        self.bar.finish_and_clear();
    }

    fn is_cancelled(&self) -> bool {
        interrupt::is_interrupted()
    }
}
