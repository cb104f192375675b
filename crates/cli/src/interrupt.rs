//! Handles Ctrl-C and `kill` (SIGTERM), which both ask the program to stop.
//!
//! A signal raises a flag. The computation sees it and stops, keeping what it has finished. If the
//! program is still running a moment later, it exits anyway, which is safe because files are only
//! ever replaced whole.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use relaylab_api::Error;

use crate::terminal::complain;

/// How long the computation gets to stop by itself.
const GRACE: Duration = Duration::from_millis(400);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static CLEANING_UP: Mutex<()> = Mutex::new(());

pub(crate) fn listen() {
    // If the process has a handler already, that one stays in charge.
    let _ = ctrlc::set_handler(stop);
    // ctrlc would take SIGHUP along with SIGTERM, and so end a run under `nohup` at logout.
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM]) {
        let _ = std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| stop()));
    }
}

fn stop() {
    INTERRUPTED.store(true, Ordering::Relaxed);
    std::thread::sleep(GRACE);
    let _cleaned_up = postpone_exit();
    std::process::exit(complain(&Error::interrupted()).into());
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// While the returned guard is held, Ctrl-C raises the flag but does not end the process. This
/// gives the caller time to clean up, for example to cancel a Slurm job.
pub(crate) fn postpone_exit() -> MutexGuard<'static, ()> {
    CLEANING_UP.lock().unwrap_or_else(PoisonError::into_inner)
}
