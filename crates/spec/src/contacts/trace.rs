//! `[trace]`: its files, and how each is read.

use std::collections::BTreeSet;
use std::sync::Arc;

use relaylab_model::contacts::Trace;
use relaylab_model::decimal::{grouped, shortest};
use relaylab_model::results::{Cell, Column, Key};
use relaylab_model::scenario::Contacts;

use super::replay::{Replays, id_text};
use super::{Settings, WINDOW};
use crate::fields::{Field, Section, Shape};
use crate::network::{Given, Setting};
use crate::problem::Problem;
use crate::sweep::MAX_POINTS;
use crate::tree::{Entry, Node, Value};
use crate::values::{RANGE, TIME, seconds};

const ID: Shape = Shape::AnyOf(&[Shape::Number, Shape::Text]);
const IDS: Shape = Shape::AnyOf(&[ID, Shape::List(&ID)]);

/// The keys that `[trace]` and an entry of its `path` share, behind those that each has alone.
macro_rules! fields {
    ($($own:expr),*) => {
        &[
            $($own,)*
            Field("source_ids", IDS, "The sources. Without them, each replicate draws its own."),
            Field(
                "destination_ids",
                IDS,
                "The destinations. Without them, each replicate draws its own.",
            ),
            Field("source_pool", IDS, "The ids from which each replicate draws its sources."),
            Field(
                "destination_pool",
                IDS,
                "The ids from which each replicate draws its destinations.",
            ),
            Field(
                "start",
                Shape::AnyOf(&[TIME, Shape::Table(WINDOW)]),
                "Time after the first contact, or a window to draw it from.",
            ),
            Field(
                "horizon",
                Shape::AnyOf(&[TIME, Shape::List(&TIME), Shape::Table(RANGE)]),
                "How long after the start a replicate ends. A list or range is one more axis.",
            ),
            Field(
                "step",
                TIME,
                "The sampling step, instead of the detected one. 0 merges nothing.",
            ),
            Field("format", Shape::Text, "The layout, instead of the detected one."),
            Field(
                "time_unit",
                TIME,
                "What 1 is in the file: us, ms, s, min, h, d, or a time such as 5min.",
            ),
            Field("keep_ids", IDS, "Only these nodes count. A range is written \"1..41\"."),
            Field("drop_ids", IDS, "These nodes do not count."),
            Field(
                "skip_broken",
                Shape::Flag,
                "Skips and counts broken rows, instead of refusing the file.",
            ),
        ]
    };
}

const ENTRY: &[Field] = fields![
    Field("path", Shape::Text, "The file, relative to the spec."),
    Field("name", Shape::Text, "Its label in the results.")
];

const PATH: Shape = Shape::AnyOf(&[Shape::Text, Shape::Table(ENTRY)]);

pub(crate) const TRACE: &[Field] = fields![Field(
    "path",
    Shape::AnyOf(&[PATH, Shape::List(&PATH)]),
    "The file, relative to the spec, or a table with it and its own keys. A list is one more axis."
)];

/// The keys whose values are times, in whichever part of a spec they stand.
const TIMES: [&str; 7] =
    ["copy_cost", "scaled_copy_cost", "deadline", "fixed_timer", "start", "horizon", "step"];

/// A trace that a spec needs. The fields are the keys of `[trace]`, as the spec writes them.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "`TRACE` says what each is")]
pub struct TraceRequest<'a> {
    pub path: &'a str,
    pub format: Option<&'a str>,
    pub step: Option<f64>,
    pub time_unit: Option<String>,
    pub keep_ids: Vec<String>,
    pub drop_ids: Vec<String>,
    pub skip_broken: bool,
}

/// A trace that was read.
#[derive(Clone, Debug)]
pub struct LoadedTrace {
    /// The contacts.
    pub trace: Arc<Trace>,
    /// Whether its times may be taken as seconds.
    pub in_seconds: bool,
    /// Sentences on how it was read.
    pub notes: Vec<String>,
}

/// Why a trace could not be read.
#[derive(Clone, Debug, PartialEq)]
pub struct TraceFailure {
    /// The key of `[trace]` that is at fault.
    pub key: &'static str,
    /// The cause.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

/// Reads a trace.
pub type TraceReader<'a> = &'a mut dyn FnMut(&TraceRequest) -> Result<LoadedTrace, TraceFailure>;

impl Settings {
    pub(super) fn traces(
        &mut self,
        spec: &Section,
        shared: &Section,
        reader: TraceReader,
    ) -> Result<(), Problem> {
        let paths = shared.require("path", "\"office.dat.gz\"")?;
        let files = paths.each(|node| Ok((node, keys_of_file(node, shared)?)))?;
        let sections = files.iter().map(|(node, entries)| Section { node, entries });
        let is_swept = |section: &Section| {
            section
                .get("horizon")
                .is_some_and(|it| matches!(it.value, Value::List(_) | Value::Table(_)))
        };
        let sweeps_horizon = sections.clone().any(|section| is_swept(&section));
        refuse_too_many(paths, sections.clone())?;

        let mut names = BTreeSet::new();
        for section in sections {
            let name = name(&section)?;
            if !names.insert(name) {
                return Err(section.node.problem(
                    format!("names `{name}` twice"),
                    "list each trace once, or give each a name, as in \
                     { path = \"a.dat\", name = \"Office\" }",
                ));
            }
            let LoadedTrace { trace, in_seconds, notes } = load(&section, reader)?;
            if !in_seconds {
                refuse_units(spec, &section, name)?;
            }
            let replays = Replays::read(&section, &trace)?;
            self.notes
                .extend(notes.iter().chain(&replays.notes).map(|note| format!("{name}: {note}")));
            let meeting_rate = Some(trace.meeting_rate());
            for (horizon, replay) in replays.each {
                let cells = [(Key::Trace, name.into()), (Key::Horizon, Cell::Number(horizon))];
                let given = cells.into_iter().take(1 + usize::from(sweeps_horizon));
                let given =
                    given.map(|(key, cell)| Given { key, cell, span: section.node.span.clone() });
                let setting = Setting { meeting_rate, contacts: Some(Contacts::Trace(replay)) };
                self.each.push((given.collect(), setting));
            }
        }
        self.axes
            .extend(matches!(paths.value, Value::List(_)).then(|| vec![Column::Key(Key::Trace)]));
        self.axes.extend(sweeps_horizon.then(|| vec![Column::Key(Key::Horizon)]));
        Ok(())
    }
}

/// The keys that hold for one entry of `path`: its own, and those of `[trace]` that it leaves.
fn keys_of_file(node: &Node, shared: &Section) -> Result<Vec<Entry>, Problem> {
    let mut entries = match node.value {
        Value::Table(_) => {
            let own = node.section(ENTRY)?;
            own.require("path", "\"office.dat.gz\"")?;
            own.entries.to_vec()
        }
        _ => vec![Entry { name: "path".into(), span: node.span.clone(), value: node.clone() }],
    };
    // A role's ids and its pool are two forms of one choice.
    let choice = |entry: &Entry| match entry.name.as_str() {
        "source_pool" => "source_ids".to_owned(),
        "destination_pool" => "destination_ids".to_owned(),
        name => name.to_owned(),
    };
    let made: Vec<String> = entries.iter().map(choice).collect();
    entries.extend(shared.entries.iter().filter(|entry| !made.contains(&choice(entry))).cloned());
    Ok(entries)
}

fn refuse_too_many<'a>(
    paths: &Node,
    files: impl Iterator<Item = Section<'a>>,
) -> Result<(), Problem> {
    let count: usize = files.map(|file| file.get("horizon").map_or(1, Node::size)).sum();
    if count <= MAX_POINTS {
        return Ok(());
    }
    Err(paths.problem(
        format!("and `horizon` make more points than the limit of {}", grouped(MAX_POINTS as u64)),
        "use fewer horizons, or split the sweep over several specs",
    ))
}

/// A file's label in the results.
fn name<'a>(file: &Section<'a>) -> Result<&'a str, Problem> {
    if let Some(node) = file.get("name") {
        let name = node.text()?;
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err(node.problem(format!("cannot be `{name}`"), "choose a name on one line"));
        }
        return Ok(name);
    }
    let path = file.require("path", "\"office.dat.gz\"")?.text()?;
    // A report holds no absolute path, so such a trace goes by the name of its file.
    let has_root = std::path::Path::new(path).has_root();
    Ok(path.rsplit(['/', '\\']).next().filter(|_| has_root).unwrap_or(path))
}

fn load(file: &Section, reader: TraceReader) -> Result<LoadedTrace, Problem> {
    let ids = |key| file.read(key, |ids| ids.each(id_text)).map(Option::unwrap_or_default);
    let time_unit = |node: &Node| match &node.value {
        Value::Text(text) => Ok(text.clone()),
        _ => node.number().map(shortest),
    };
    let request = TraceRequest {
        path: file.require("path", "\"office.dat.gz\"")?.text()?,
        format: file.read("format", Node::text)?,
        step: file.read("step", |step| step.not_negative(step.time()?))?,
        time_unit: file.read("time_unit", time_unit)?,
        keep_ids: ids("keep_ids")?,
        drop_ids: ids("drop_ids")?,
        skip_broken: file.read("skip_broken", Node::flag)?.unwrap_or(false),
    };
    reader(&request).map_err(|failure| {
        let blamed = file.get(failure.key).unwrap_or(file.node);
        Problem::new(&blamed.span, failure.cause, failure.remedy)
    })
}

/// A time with a unit means seconds, and so means nothing beside a trace that counts otherwise.
fn refuse_units(spec: &Section, file: &Section, name: &str) -> Result<(), Problem> {
    let others = spec.entries.iter().filter(|entry| entry.name != "trace");
    let mut entries = others.chain(file.entries);
    let found =
        entries.find_map(|entry| time_with_unit(&entry.value, TIMES.contains(&&*entry.name)));
    found.map_or(Ok(()), |node| {
        Err(node.problem(
            format!("has a unit, but the times of {name} are not seconds"),
            "say what 1 is in that file with `time_unit` (--time-unit), such as ms or 5min; or \
             write plain numbers in the file's own unit",
        ))
    })
}

/// The first value with a unit among those that are times, at a node or below it.
fn time_with_unit(node: &Node, is_time: bool) -> Option<&Node> {
    match &node.value {
        Value::Text(text) => seconds(text).filter(|_| is_time).map(|_| node),
        Value::List(items) => items.iter().find_map(|item| time_with_unit(item, is_time)),
        Value::Table(entries) => entries.iter().find_map(|entry| {
            time_with_unit(&entry.value, is_time || TIMES.contains(&&*entry.name))
        }),
        _ => None,
    }
}
