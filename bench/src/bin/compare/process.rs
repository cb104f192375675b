//! Runs a program and measures it.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::Result;

/// The first argument of the process that does the measuring.
pub const MEASURE: &str = "measure";

/// What one run of a program took, and what it printed.
#[derive(Clone, Debug)]
pub struct Usage {
    pub processor: f64,
    pub wall: f64,
    pub megabytes: f64,
    pub output: String,
}

impl Usage {
    /// The output, if it is numbers alone.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        Ok(self.output.split_whitespace().map(str::parse).collect::<std::result::Result<_, _>>()?)
    }
}

/// The vectors reports only the peak memory of all of a process's children together, so each run
/// gets a parent of its own: this program again.
pub fn run(
    program: &Path,
    arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
) -> Result<Usage> {
    let done = Command::new(std::env::current_exe()?)
        .arg(MEASURE)
        .arg(program)
        .args(arguments)
        .output()?;
    if !done.status.success() {
        return Err(format!(
            "{} failed: {}",
            program.display(),
            String::from_utf8_lossy(&done.stderr)
        )
        .into());
    }
    let text = String::from_utf8(done.stdout)?;
    let (figures, output) = text.split_once('\n').ok_or("no measurement was printed")?;
    let figures: Vec<f64> =
        figures.split(' ').map(str::parse).collect::<std::result::Result<_, _>>()?;
    Ok(Usage {
        processor: figures[0],
        wall: figures[1],
        megabytes: figures[2],
        output: output.to_owned(),
    })
}

/// The parent's side of [`run`].
pub fn measure(program: &str, arguments: &[String]) -> Result<()> {
    let start = Instant::now();
    let done = Command::new(program).args(arguments).stderr(Stdio::inherit()).output()?;
    let (wall, usage) = (start.elapsed().as_secs_f64(), getrusage(UsageWho::RUSAGE_CHILDREN)?);
    let processor = (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6;
    let bytes = usage.max_rss() as f64 * if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    print!("{processor} {wall} {}\n{}", bytes / 1e6, String::from_utf8_lossy(&done.stdout));
    if done.status.success() { Ok(()) } else { Err(done.status.to_string().into()) }
}

/// The least of each figure over several runs. Other work on the machine only ever adds to them.
pub fn best(mut run: impl FnMut() -> Result<Usage>) -> Result<Usage> {
    const RUNS: usize = 5;
    best_in_turn(RUNS, |_| run()).map(|[best]| best)
}

/// The same for some programs that take turns, so that a slow spell of the machine meets them alike.
/// `run` is given the index of one.
pub fn best_in_turn<const N: usize>(
    runs: usize,
    mut run: impl FnMut(usize) -> Result<Usage>,
) -> Result<[Usage; N]> {
    let mut bests = (0..N).map(&mut run).collect::<Result<Vec<_>>>()?;
    for index in (0..N).cycle().take(N * (runs - 1)) {
        let (best, next) = (&mut bests[index], run(index)?);
        (best.processor, best.wall) =
            (best.processor.min(next.processor), best.wall.min(next.wall));
        best.megabytes = best.megabytes.min(next.megabytes);
    }
    Ok(std::array::from_fn(|index| bests[index].clone()))
}
