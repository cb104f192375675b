//! Calls Slurm's programs, and reads what they print.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fmt, fs};

use relaylab_api::front_end::plain;
use relaylab_api::{Cache, Error};

use super::options::SbatchOption;
use super::standing::{FORMAT, Standing};
use crate::interrupt::is_interrupted;
use crate::terminal::shell_word;

/// What Slurm's default `MaxArraySize` of 1001 allows.
pub(super) const USUAL_MOST_SHARDS: usize = 1000;

/// Makes the function that `map_err` needs when an action on a file or a folder fails.
pub(super) fn cannot(verb: &str, path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::failed(format!("cannot {verb} {}: {error}", path.display()), "")
}

/// Checks that Slurm's programs are there, so that no job is submitted which could not be followed
/// or cancelled.
pub(super) fn require_programs() -> Result<(), Error> {
    let path = env::var_os("PATH").unwrap_or_default();
    let is_missing = |name: &&str| !env::split_paths(&path).any(|dir| dir.join(name).is_file());
    ["sbatch", "squeue", "scancel"].into_iter().find(is_missing).map_or(Ok(()), |name| {
        Err(Error::failed(
            format!("Slurm's `{name}` is not on the PATH"),
            "run this on a login node of the cluster, or leave out `--executor slurm` to compute \
             here",
        ))
    })
}

/// The most shards that one array can have, on whichever of the user's clusters it lands.
pub(super) fn most_shards(options: &[SbatchOption]) -> Option<usize> {
    let chosen = options.iter().rev().find_map(SbatchOption::clusters).map(String::from);
    match chosen.or_else(|| env::var("SBATCH_CLUSTERS").ok()) {
        // scontrol takes one cluster at a time.
        Some(clusters) => clusters.split(',').filter_map(|name| most_shards_on(Some(name))).min(),
        None => most_shards_on(None),
    }
}

fn most_shards_on(cluster: Option<&str>) -> Option<usize> {
    let cluster = cluster.map(|name| format!("--clusters={name}"));
    let config = call(program("scontrol").args(cluster).args(["show", "config"]), b"").ok()?;
    let number = |key: &str| {
        let value = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    // Indices stay below MaxArraySize, and shards count from 1.
    let most = number("MaxArraySize")?.saturating_sub(1);
    Some(number("max_array_tasks").map_or(most, |tasks| most.min(tasks)))
}

/// One of Slurm's programs, without the variables that would hide the array or hold up `sbatch`.
fn program(name: &str) -> Command {
    let mut command = Command::new(name);
    for (variable, _) in env::vars_os() {
        let text = variable.to_string_lossy();
        if ["SQUEUE_", "SCANCEL_"].iter().any(|prefix| text.starts_with(prefix))
            || ["SBATCH_WAIT", "SBATCH_ERROR"].contains(&&*text)
        {
            command.env_remove(&variable);
        }
    }
    command
}

/// Runs a command in its own process group, so that Ctrl-C in the terminal does not cut it short.
fn shielded(mut command: Command) -> Command {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
}

/// What a program printed, or else why it failed.
fn call(command: &mut Command, input: &[u8]) -> Result<String, String> {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(|error| error.to_string())?;
    // A program that does not read its input has failed, and says why.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
    let output = child.wait_with_output().map_err(|error| error.to_string())?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    match text(&output.stderr) {
        _ if output.status.success() => Ok(text(&output.stdout)),
        complaint if complaint.is_empty() => Err(output.status.to_string()),
        complaint => Err(complaint),
    }
}

/// Sends what Slurm itself has to say, such as that time ran out, to each task's log.
fn output_option(logs: &Path) -> Result<String, Error> {
    // Slurm reads the whole path as a pattern, the working folder included. A backslash anywhere
    // in it turns `%a` off, and the log then gets only what the script adds to it.
    let logs = std::path::absolute(logs).map_err(cannot("find", logs))?;
    Ok(match logs.to_str().filter(|logs| !logs.contains('\\')) {
        Some(logs) => {
            format!("--output={}/%A_%a.{}", logs.replace('%', "%%"), Cache::LOG_EXTENSION)
        }
        None => "--output=/dev/null".to_owned(),
    })
}

/// Increasing numbers in the form of `--array`, such as `1-3,7`.
fn ranges(indices: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        single => single.iter().map(usize::to_string).collect(),
    };
    indices.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

/// Everything that `sbatch` is given, except for the numbers of the shards.
pub(super) struct Submission<'a> {
    pub(super) script: Vec<u8>,
    pub(super) threads: Option<u16>,
    pub(super) max_running: Option<u32>,
    pub(super) options: &'a [SbatchOption],
    pub(super) logs: &'a Path,
}

impl Submission<'_> {
    /// Submits a task for each of these shards.
    pub(super) fn submit(&self, shards: &[usize]) -> Result<Array, Error> {
        let Self { script, threads, max_running, options, logs } = self;
        if is_interrupted() {
            return Err(Error::interrupted());
        }
        fs::create_dir_all(logs).map_err(cannot("create", logs))?;
        let mut sbatch = shielded(program("sbatch"));
        sbatch.arg(output_option(logs)?);
        let throttle = max_running.map(|most| format!("%{most}")).unwrap_or_default();
        sbatch.arg(format!("--array={}{throttle}", ranges(shards)));
        // If an option is repeated, sbatch takes the last, so the user's options come after ours.
        sbatch.args(["--parsable", "--job-name=relaylab", "--open-mode=append"]);
        sbatch.args(threads.map(|threads| format!("--cpus-per-task={threads}")));
        sbatch.args(options.iter().map(|option| &option.0));
        let printed = call(&mut sbatch, script).map_err(|cause| {
            Error::failed(
                format!("sbatch did not take the job: {}", plain(&cause)),
                "pass what the cluster asks for with `--sbatch`, as in `--sbatch=--account=NAME`, \
                 or lower `--shards` or `--threads`",
            )
        })?;
        // A site's wrapper may print lines of its own.
        printed.lines().rev().find_map(Array::parse).ok_or_else(|| {
            Error::failed(
                format!("sbatch printed no job id, but {printed:?}"),
                "look for the job with `squeue --me`, and cancel it if it is there",
            )
        })
    }
}

/// A job array that Slurm has accepted.
pub(super) struct Array {
    id: u64,
    /// The cluster, if the user chose one.
    cluster: Option<String>,
}

impl Array {
    /// Reads `ID` or `ID;CLUSTER`.
    fn parse(line: &str) -> Option<Self> {
        let mut parts = line.trim().split(';');
        Some(Self { id: parts.next()?.parse().ok()?, cluster: parts.next().map(str::to_owned) })
    }

    pub(super) fn log_name(&self, shard: usize) -> String {
        format!("{}_{shard}.{}", self.id, Cache::LOG_EXTENSION)
    }

    fn cluster_option(&self) -> Option<String> {
        self.cluster.as_ref().map(|name| format!("--clusters={name}"))
    }

    /// A command of Slurm's for the user to run on this array, such as `scancel 12`.
    pub(super) fn command(&self, program: &str, action: Option<&str>) -> String {
        let cluster = self.cluster_option().map(|option| shell_word(&option));
        let words = [
            Some(program.to_owned()),
            cluster,
            action.map(String::from),
            Some(self.id.to_string()),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub(super) fn standing(&self) -> Result<Standing, String> {
        let mut squeue = program("squeue");
        squeue.args(["--noheader", "--states=all", &format!("--format={FORMAT}")]);
        squeue.arg(format!("--jobs={}", self.id)).args(self.cluster_option());
        match call(&mut squeue, b"") {
            // The controller forgets a job some minutes after it has ended.
            Err(cause) if cause.contains("Invalid job id") => Ok(Standing::Ended),
            printed => Ok(Standing::of(&printed?)),
        }
    }

    pub(super) fn cancel(&self) -> Result<(), String> {
        let mut scancel = shielded(program("scancel"));
        call(scancel.args(self.cluster_option()).arg(self.id.to_string()), b"").map(drop)
    }
}

impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.id.fmt(f)
    }
}
