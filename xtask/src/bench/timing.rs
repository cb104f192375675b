//! Computes a spec's rows on one thread, and says how long that was expected to take and took.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use relaylab_engine::{Engine, Failure, Monitor, Schedule, outline};
use relaylab_experiment::Problem;
use relaylab_model::Halt;
use relaylab_spec::{LoadedTrace, Source, TraceRequest};

/// The seconds of one spec.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    pub(super) expected: f64,
    /// It is infinite if the work was cut short.
    pub(super) real: f64,
    /// What it took to find the expected time.
    pub(super) pilot: f64,
}

/// Stops the work once it has taken so many seconds.
struct Patience(Instant, f64);

impl Monitor for Patience {
    fn start(&self, _: usize, _: f64) {}
    fn advance(&self, _: f64) {}
    fn finish(&self) {}
    fn is_cancelled(&self) -> bool {
        self.0.elapsed().as_secs_f64() > self.1
    }
}

/// Times specs. It reads each of their traces once.
pub(super) struct Stopwatch {
    /// Where the traces are.
    folder: PathBuf,
    traces: BTreeMap<String, LoadedTrace>,
}

impl Stopwatch {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder, traces: BTreeMap::new() }
    }

    fn trace(&mut self, request: &TraceRequest) -> Result<LoadedTrace, Problem> {
        if !self.traces.contains_key(request.path) {
            let reading =
                relaylab_trace::read(&self.folder.join(request.path), &Default::default())
                    .map_err(|error| Problem::whole(error.to_string(), "check RELAYLAB_TRACES"))?;
            let (in_seconds, sample_length) = (reading.in_seconds(), reading.sample_length);
            let loaded =
                LoadedTrace { trace: reading.trace, in_seconds, sample_length, notes: Vec::new() };
            self.traces.insert(request.path.into(), loaded);
        }
        Ok(self.traces[request.path].clone())
    }

    /// Runs a spec for at most so many seconds. It fails with the cause if relaylab gives no answer.
    pub(super) fn time(&mut self, spec: &str, most_seconds: f64) -> Result<Timing, String> {
        let experiment = relaylab_spec::read(
            &Source::new("bench.toml", spec.as_bytes(), &[]),
            &mut |request| self.trace(request),
            &mut |_, _| Err(Problem::whole("it names a file of packets", "give their number")),
        );
        let start = Instant::now();
        let rows = experiment.and_then(|it| outline(&it)).map_err(|problem| problem.cause)?;
        let schedule = Schedule::new(rows, Vec::new());
        let pilot = start.elapsed().as_secs_f64();
        let patience = Patience(Instant::now(), most_seconds);
        let engine = Engine { threads: Some(1), simd: true, cache: None, monitor: &patience };
        let backlog = engine.backlog(schedule.tasks());
        let expected = backlog.seconds_on(1);
        match engine.complete(backlog) {
            Ok(_) => Ok(Timing { expected, real: patience.0.elapsed().as_secs_f64(), pilot }),
            Err(Failure::Halted(_, Halt::Cancelled)) => {
                Ok(Timing { expected, real: f64::INFINITY, pilot })
            }
            Err(Failure::Halted(_, halt)) => Err(format!("{halt:?}")),
            Err(Failure::Cache(_) | Failure::Threads(_) | Failure::Misfit) => {
                Err("the engine could not run".into())
            }
        }
    }
}
