//! Waits for a job array, shows its progress, and cancels it if the wait is given up.

use std::time::{Duration, Instant};

use relaylab_api::front_end::plain;
use relaylab_api::{Error, Forecast, Progress};

use super::client::Array;
use super::standing::Standing;
use crate::interrupt::is_interrupted;
use crate::progress::ProgressDisplay;

/// Every look is a call to the controller, which all users share. So the pause between two is a
/// share of the time waited so far, within these bounds.
const SHORTEST_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// How long `squeue` may fail while the cache does not grow either. A controller restarts sooner.
const PATIENCE: Duration = Duration::from_secs(30 * 60);
/// How long tasks get to end by themselves once their work is in the cache.
const LINGER: Duration = Duration::from_secs(5);
/// How soon a pause notices Ctrl-C.
const NAP: Duration = Duration::from_millis(20);

/// Follows the work of the cluster by looking into the cache. `left` is what was still missing at
/// the last look.
pub(super) struct Waiting<'a> {
    look: &'a dyn Fn() -> Forecast,
    left: Forecast,
    progress: &'a ProgressDisplay,
}

impl<'a> Waiting<'a> {
    pub(super) fn new(
        look: &'a dyn Fn() -> Forecast,
        left: Forecast,
        progress: &'a ProgressDisplay,
    ) -> Self {
        progress.start(left.tasks, left.core_seconds);
        Self { look, left, progress }
    }

    /// Waits for the array to end. If the wait stops for any other reason, the array is cancelled,
    /// and the user is told if that fails.
    pub(super) fn wait_for(&mut self, array: &Array) -> Result<(), Error> {
        let ended = self.watch(array);
        if ended != Ok(true) {
            self.progress.say(&match array.cancel() {
                Ok(()) => format!("Cancelled what was left of Slurm job {array}."),
                Err(cause) => format!(
                    "warning: Slurm job {array} may still run, since scancel failed: {}\n  \
                     = help: run `{}`",
                    plain(&cause),
                    array.command("scancel", None)
                ),
            });
        }
        ended.map(drop)
    }

    /// True once the array has left the queue, and false if it is still there with nothing to do.
    fn watch(&mut self, array: &Array) -> Result<bool, Error> {
        let (started, mut said) = (Instant::now(), String::new());
        let (mut last_answer, mut last_growth) = (started, started);
        loop {
            pause((started.elapsed() / 3).clamp(SHORTEST_PAUSE, LONGEST_PAUSE))?;
            // Slurm is asked first: what a task wrote before it ended is then sure to be seen.
            let standing = array.standing();
            if self.refresh() {
                last_growth = Instant::now();
            }
            if is_interrupted() {
                return Err(Error::interrupted());
            }
            if standing.is_ok() {
                last_answer = Instant::now();
            }
            let news = match standing {
                Ok(Standing::Ended) => return Ok(true),
                _ if self.left.tasks == 0 && last_growth.elapsed() > LINGER => return Ok(false),
                Ok(Standing::Running) => continue,
                Ok(Standing::Held(hold)) => format!(
                    "Slurm holds a task of job {array} ({hold}) until a person releases it. Run `{}` to \
                     go on, or press Ctrl-C to cancel the job.",
                    array.command("scontrol", Some("release"))
                ),
                Ok(Standing::Impossible(reason)) => format!(
                    "Slurm cannot start a task of job {array} ({reason}) until a person changes \
                     what it asks for. Press Ctrl-C to cancel the job, and run again with other \
                     `--sbatch` options; what is finished stays in the cache."
                ),
                Ok(Standing::Paused(state)) => format!(
                    "A task of job {array} is paused ({state}) until a person resumes it. Ask \
                     whoever paused it, or press Ctrl-C to cancel the job."
                ),
                Ok(Standing::Pending(reason)) => format!("Waiting in the queue ({reason})."),
                Err(cause) if last_answer.max(last_growth).elapsed() > PATIENCE => {
                    return Err(Error::failed(
                        format!("squeue has failed for half an hour: {}", plain(&cause)),
                        "run it again once Slurm answers; what is finished stays in the cache",
                    ));
                }
                Err(cause) => format!("Still waiting, though squeue failed: {cause}"),
            };
            if news != said {
                self.progress.say(&plain(&news));
                said = news;
            }
        }
    }

    /// Looks into the cache, and says whether it has grown.
    fn refresh(&mut self) -> bool {
        let before = std::mem::replace(&mut self.left, (self.look)());
        let has_grown = self.left.tasks < before.tasks;
        if has_grown {
            self.progress.advance((before.core_seconds - self.left.core_seconds).max(0.0));
        }
        has_grown
    }
}

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        self.progress.finish();
    }
}

fn pause(length: Duration) -> Result<(), Error> {
    let started = Instant::now();
    while !is_interrupted() {
        if started.elapsed() >= length {
            return Ok(());
        }
        std::thread::sleep(NAP);
    }
    Err(Error::interrupted())
}
