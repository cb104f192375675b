//! How a trace is played: its roles, its starts and its horizon.

mod roles;

use std::collections::BTreeSet;
use std::sync::Arc;

use relaylab_model::contacts::{Clock, Replay, Trace};
use relaylab_wording::shortest;
use roles::Roles;

use crate::problem::Problem;
use crate::values::{not_negative, positive, window};

const START: &str = "trace.start";
const TUNE_START: &str = "trace.tune_start";
const HORIZON: &str = "trace.horizon";

/// The keys of `[trace]` that say how it is played. An empty list is a key that is not given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReplayOptions {
    /// The ids of the sources.
    pub source_ids: Vec<String>,
    /// The ids of the destinations.
    pub destination_ids: Vec<String>,
    /// The ids from which the sources are drawn.
    pub source_pool: Vec<String>,
    /// The ids from which the destinations are drawn.
    pub destination_pool: Vec<String>,
    /// The earliest and the latest start.
    pub start: Option<[f64; 2]>,
    /// The horizons, each of which gives a replay.
    pub horizons: Vec<f64>,
    /// The earliest and the latest start on which values are tuned.
    pub tune_start: Option<[f64; 2]>,
    /// For how long before the start the nodes have been learning from their contacts.
    pub history: Option<f64>,
    /// Whether the delay is min(delay, horizon) by choice.
    pub cap_delay: bool,
}

/// The replays of one trace.
#[derive(Clone, Debug)]
pub struct Replays {
    /// Each distinct horizon as the user gave it, with its replay, in which the trace's end may
    /// have shortened it. There is at least one.
    pub each: Vec<(f64, Replay)>,
    /// Sentences on what the trace's end cuts short.
    pub notes: Vec<String>,
}

/// A trace's label in the results, if the user gives it none. A report holds no absolute path, so
/// such a trace goes by the name of its file.
pub fn trace_name(path: &str) -> &str {
    let has_root = std::path::Path::new(path).has_root();
    path.rsplit(['/', '\\']).next().filter(|_| has_root).unwrap_or(path)
}

impl ReplayOptions {
    /// The nodes that have a role in every replicate, and the pools that the others are drawn from.
    fn roles(&self, trace: &Trace) -> Result<Roles, Problem> {
        Roles::new(
            [&self.source_ids, &self.source_pool],
            [&self.destination_ids, &self.destination_pool],
            trace,
        )
    }

    fn history(&self) -> Result<Option<f64>, Problem> {
        self.history.map(|history| not_negative("trace.history", history)).transpose()
    }

    /// The replays of a trace. A problem's key is one such as `trace.start`, and its item is the
    /// index of the id or the horizon at fault.
    pub fn replays(&self, trace: &Arc<Trace>) -> Result<Replays, Problem> {
        let roles = self.roles(trace)?;
        let (mut horizons, mut seen) = (Vec::new(), BTreeSet::new());
        for (index, &horizon) in self.horizons.iter().enumerate() {
            positive(HORIZON, horizon).map_err(|problem| problem.in_item(index))?;
            horizons.extend(seen.insert(horizon.to_bits()).then_some(Some((index, horizon))));
        }
        horizons.extend(horizons.is_empty().then_some(None));

        let (mut each, mut notes) = (Vec::new(), Vec::new());
        for &given in &horizons {
            let (start, horizon, note) =
                self.timing(given, trace.duration(), horizons.len() > 1)?;
            notes.extend(note.filter(|note| !notes.contains(note)));
            let Roles { sources, destinations, pools } = roles.clone();
            let replay = Replay {
                sources,
                destinations,
                pools,
                tune_start: self.tuning_starts(horizon, trace.duration())?,
                history: self.history()?,
                // Where the trace ends first, min(delay, horizon) is known only as a lower bound too.
                caps_delay: self.cap_delay && given.is_none_or(|(_, given)| given == horizon),
                ..Replay::new(trace.clone(), start, horizon)
            };
            for note in self.notes_on(&replay) {
                notes.extend((!notes.contains(&note)).then_some(note));
            }
            each.push((given.map_or(horizon, |(_, given)| given), replay));
        }
        Ok(Replays { each, notes })
    }

    /// The one replay of a trace under traffic. It starts where the trace does, unless told otherwise.
    pub fn under_load(&self, trace: &Arc<Trace>) -> Result<Replays, Problem> {
        if !self.horizons.is_empty() {
            let remedy = "remove it; `ttl` says how long a packet lives, and can be swept";
            return Err(Problem::of(HORIZON, "has no meaning beside [traffic]", remedy));
        }
        for (key, given) in [(START, self.start), (TUNE_START, self.tune_start)] {
            let [from, to] = given.unwrap_or_default();
            starts(key, [from, to])?;
            if to >= trace.duration() {
                let length = shortest(trace.duration());
                let remedy = format!("it counts from the first contact, so keep it below {length}");
                return Err(Problem::of(key, "is past the end of the trace", remedy));
            }
        }
        let Roles { sources, destinations, pools } = self.roles(trace)?;
        let start = self.start.unwrap_or_default();
        let replay = Replay {
            sources,
            destinations,
            pools,
            tune_start: self.tune_start,
            history: self.history()?,
            ..Replay::new(trace.clone(), start, trace.duration() - start[1])
        };
        Ok(Replays { each: vec![(replay.horizon, replay)], notes: Vec::new() })
    }

    /// The window of `tune_start`, cut so that a whole horizon fits after its latest start.
    fn tuning_starts(&self, horizon: f64, duration: f64) -> Result<Option<[f64; 2]>, Problem> {
        let Some([from, to]) = self.tune_start else { return Ok(None) };
        starts(TUNE_START, [from, to])?;
        let latest = Clock::decimal(duration).between(horizon, duration);
        if from > latest {
            let [horizon, length] = [horizon, duration].map(shortest);
            return Err(Problem::of(
                TUNE_START,
                format!(
                    "leaves no start with a whole horizon of {horizon} in a trace that lasts {length}"
                ),
                "give a shorter horizon, or tune on earlier starts",
            ));
        }
        Ok(Some([from, to.min(latest)]))
    }

    /// What the reader must know of a replay's tuning, its history and its delay.
    fn notes_on(&self, replay: &Replay) -> Vec<String> {
        let start = replay.start;
        let mut notes = Vec::new();
        if let Some(tuned @ [_, to]) = replay.tune_start
            && Some(tuned) != self.tune_start
        {
            let latest = shortest(to);
            notes.push(format!(
                "Values are tuned on starts only up to {latest}, to leave a whole horizon."
            ));
        }
        let earliest = replay.tune_start.map_or(start[0], |[from, _]| from.min(start[0]));
        if let Some(history) = replay.history.filter(|&history| earliest < history).map(shortest) {
            notes.push(format!(
                "A replay that starts before {history} has less than the whole `history`."
            ));
        }
        if replay.caps_delay {
            notes.push(
                "Delays are capped: a replay that misses the target has the horizon as its delay."
                    .to_owned(),
            );
        }
        notes
    }

    /// The window of starts and the horizon, with a note if the trace's end cuts either short.
    /// `given` is the user's horizon, with its index in their list.
    fn timing(
        &self,
        given: Option<(usize, f64)>,
        duration: f64,
        is_swept: bool,
    ) -> Result<([f64; 2], f64, Option<String>), Problem> {
        let clock = Clock::decimal(duration);
        let (length, horizon) = (shortest(duration), given.map(|(_, horizon)| horizon));
        if let Some([from, to]) = self.start {
            starts(START, [from, to])?;
            if from >= duration {
                return Err(Problem::of(
                    START,
                    format!(
                        "is {}, past the end of the trace, which lasts {length}",
                        shortest(from)
                    ),
                    format!(
                        "`start` counts from the trace's first contact, so keep it below {length}"
                    ),
                ));
            } else if from == to {
                let rest = clock.between(from, duration);
                let note = horizon.filter(|&horizon| horizon > rest).map(|_| {
                    let which = if is_swept { "A longer" } else { "The" };
                    format!("{which} horizon is cut to {}, where the trace ends.", shortest(rest))
                });
                return Ok(([from; 2], horizon.unwrap_or(rest).min(rest), note));
            }
        }
        let latest = horizon.map_or(duration / 2.0, |horizon| clock.between(horizon, duration));
        let horizon = horizon.unwrap_or(duration / 2.0);
        let [from, to] = self.start.unwrap_or([0.0, latest]);
        if from > latest {
            let complaint = format!(
                "leaves no start with a whole horizon of {} in a trace that lasts {length}",
                shortest(horizon)
            );
            let blame =
                |key| Problem::of(key, complaint, "give a shorter `horizon` or an earlier `start`");
            return Err(match given {
                Some((index, _)) => blame(HORIZON).in_item(index),
                None => blame(START),
            });
        }
        let note = if is_swept && (to > latest || self.start.is_none()) {
            let note = "Each horizon draws its starts so as to leave room for itself. To share them, \
                        give a `start` that leaves room for the longest.";
            Some(note.to_owned())
        } else {
            (to > latest).then(|| {
                format!(
                    "Starts are drawn only up to {}, to leave a whole horizon.",
                    shortest(latest)
                )
            })
        };
        Ok(([from, to.min(latest)], horizon, note))
    }
}

/// Refuses a window of starts that is negative or the wrong way round.
fn starts(key: &str, [from, to]: [f64; 2]) -> Result<[f64; 2], Problem> {
    window(key, [not_negative(key, from)?, not_negative(key, to)?])
}
