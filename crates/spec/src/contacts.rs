//! `[trace]` and `[mobility]`: where the `replay` method gets its contacts.

use std::collections::BTreeSet;
use std::sync::Arc;

use relaylab_model::contacts::{Replay, Trace};
use relaylab_model::decimal::shortest;
use relaylab_model::mobility::{Mobility, Movement};
use relaylab_model::results::{Cell, Column, Key};
use relaylab_model::scenario::Contacts;

use crate::fields::{Field, Section, Shape};
use crate::network::{Given, Setting};
use crate::problem::Problem;
use crate::tree::{Node, Value};
use crate::values::{RANGE, TIME, Unit};

const WINDOW: &[Field] =
    &[Field("from", TIME, "The least value."), Field("to", TIME, "The greatest value.")];
const IDS: Shape = Shape::List(&Shape::AnyOf(&[Shape::Number, Shape::Text]));
const MODEL: Shape = Shape::Word(&["random-waypoint", "random-direction"]);

pub(crate) const TRACE: &[Field] = &[
    Field(
        "path",
        Shape::AnyOf(&[Shape::Text, Shape::List(&Shape::Text)]),
        "The file, relative to the spec. A list is one more axis.",
    ),
    Field("source_ids", IDS, "The sources. Without them, each replicate draws its own."),
    Field("destination_ids", IDS, "The destinations. Without them, each replicate draws its own."),
    Field(
        "start",
        Shape::AnyOf(&[TIME, Shape::Table(WINDOW)]),
        "Time after the first contact, or a window to draw it from.",
    ),
    Field("horizon", TIME, "How long after the start a replicate ends."),
    Field("step", TIME, "The sampling step, instead of the detected one."),
    Field("format", Shape::Text, "The layout, instead of the detected one."),
];

pub(crate) const MOBILITY: &[Field] = &[
    Field(
        "model",
        Shape::AnyOf(&[MODEL, Shape::List(&MODEL)]),
        "How nodes move. A list is one more axis.",
    ),
    Field("side", Shape::Number, "L: the side of the square area."),
    Field(
        "radio_range",
        Shape::AnyOf(&[Shape::Number, Shape::List(&Shape::Number), Shape::Table(RANGE)]),
        "r: how near two nodes must be. A list or range is one more axis.",
    ),
    Field(
        "speed",
        Shape::AnyOf(&[Shape::Number, Shape::Table(WINDOW)]),
        "One speed, or { from, to } to draw each leg's from.",
    ),
];

/// The radio range as a share of the side. Below the least, nodes travel thousands of legs between
/// meetings. From the greatest on, they are hardly ever out of range.
const RANGE_SHARES: std::ops::RangeInclusive<f64> = 1e-5..=0.5;

/// A trace that a spec needs.
#[derive(Clone, Debug, PartialEq)]
pub struct TraceRequest<'a> {
    /// As the spec writes it.
    pub path: &'a str,
    /// The layout, if the spec gives it.
    pub format: Option<&'a str>,
    /// The sampling step, if the spec gives it.
    pub step: Option<f64>,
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

/// Reads a trace, and returns it with sentences on how it was read.
pub type TraceReader<'a> =
    &'a mut dyn FnMut(&TraceRequest) -> Result<(Arc<Trace>, Vec<String>), TraceFailure>;

/// The sources of contacts that a spec sweeps over. There is one empty one if it has none.
pub(crate) struct Settings {
    pub(crate) each: Vec<(Vec<Given>, Setting)>,
    pub(crate) axes: Vec<Vec<Column>>,
    pub(crate) notes: Vec<String>,
}

impl Settings {
    pub(crate) fn read(spec: &Section, reader: TraceReader) -> Result<Self, Problem> {
        let mut settings = Self { each: Vec::new(), axes: Vec::new(), notes: Vec::new() };
        match (spec.get("trace"), spec.get("mobility")) {
            (Some(_), Some(mobility)) => {
                return Err(mobility.problem(
                    "cannot stand beside [trace]",
                    "keep one source of contacts in each spec",
                ));
            }
            (Some(trace), None) => settings.traces(&trace.section(TRACE)?, reader)?,
            (None, Some(mobility)) => settings.movements(&mobility.section(MOBILITY)?)?,
            (None, None) => settings.each.push(Default::default()),
        }
        Ok(settings)
    }

    fn axis_if_several(&mut self, key: Key, node: &Node) {
        if matches!(node.value, Value::List(_) | Value::Table(_)) {
            self.axes.push(vec![Column::Key(key)]);
        }
    }

    fn traces(&mut self, section: &Section, reader: TraceReader) -> Result<(), Problem> {
        let paths = section.require("path", "\"office.dat.gz\"")?;
        self.axis_if_several(Key::Trace, paths);
        let format = section.read("format", Node::text)?;
        let step = section.read("step", |step| step.positive(step.time()?))?;
        let mut names = BTreeSet::new();
        for (node, path) in paths.each(|node| Ok((node, node.text()?)))? {
            // A report holds no absolute path, so such a trace goes by the name of its file.
            let name = if std::path::Path::new(path).has_root() {
                path.rsplit(['/', '\\']).next().unwrap_or(path)
            } else {
                path
            };
            if !names.insert(name) {
                return Err(node.problem(
                    format!("names `{name}` twice"),
                    "list each trace once, by a path relative to the spec",
                ));
            }
            let (trace, mut notes) =
                reader(&TraceRequest { path, format, step }).map_err(|failure| {
                    let blamed =
                        section.get(failure.key).filter(|_| failure.key != "path").unwrap_or(node);
                    Problem::new(&blamed.span, failure.cause, failure.remedy)
                })?;
            let replay = replay(section, trace, &mut notes)?;
            self.notes.extend(notes.iter().map(|note| format!("{name}: {note}")));
            let setting = Setting {
                meeting_rate: Some(replay.trace.meeting_rate()),
                contacts: Some(Contacts::Trace(replay)),
            };
            self.each.push((
                vec![Given { key: Key::Trace, cell: name.into(), span: node.span.clone() }],
                setting,
            ));
        }
        Ok(())
    }

    fn movements(&mut self, section: &Section) -> Result<(), Problem> {
        let (models, ranges) = (
            section.require("model", "\"random-waypoint\"")?,
            section.require("radio_range", "50")?,
        );
        self.axis_if_several(Key::Mobility, models);
        self.axis_if_several(Key::RadioRange, ranges);
        let (side, speed) =
            (section.require("side", "4000")?, section.require("speed", "{ from = 4, to = 10 }")?);
        let side = side.positive(side.number()?)?;
        let speeds = window(speed, |node| node.positive(node.number()?))?;
        let choices = [Movement::RandomWaypoint, Movement::RandomDirection]
            .map(|movement| (movement.name(), movement));
        let mut seen = BTreeSet::new();
        for movement in models.each(|node| node.word(&choices))? {
            for (range, node) in ranges.quantities(Unit::Number)? {
                if !RANGE_SHARES.contains(&(range / side)) {
                    let complaint =
                        format!("is {} in a square of side {}", shortest(range), shortest(side));
                    return Err(node.problem(
                        complaint,
                        "write a range from 0.00001 to 0.5 of the side, in the same unit",
                    ));
                }
                let mobility = Mobility { movement, side, range, speeds };
                let given = [
                    (Key::Mobility, movement.name().into()),
                    (Key::RadioRange, Cell::Number(range)),
                ];
                let given = given.map(|(key, cell)| Given { key, cell, span: node.span.clone() });
                if seen.insert((movement.name(), range.to_bits())) {
                    let setting = Setting {
                        meeting_rate: Some(mobility.meeting_rate()),
                        contacts: Some(Contacts::Mobility(mobility)),
                    };
                    self.each.push((given.into(), setting));
                }
            }
        }
        Ok(())
    }
}

/// `{ from, to }`, or one value as both.
fn window(node: &Node, read: impl Fn(&Node) -> Result<f64, Problem>) -> Result<[f64; 2], Problem> {
    if !matches!(node.value, Value::Table(_)) {
        return read(node).map(|value| [value; 2]);
    }
    let ends = node.section(WINDOW)?;
    let (from, to) = (read(ends.require("from", "1")?)?, read(ends.require("to", "10")?)?);
    if from > to {
        Err(node.problem("ends before it starts", "swap `from` and `to`"))
    } else {
        Ok([from, to])
    }
}

fn replay(
    section: &Section,
    trace: Arc<Trace>,
    notes: &mut Vec<String>,
) -> Result<Replay, Problem> {
    let mut taken = BTreeSet::new();
    let mut ids = |key| {
        let index = |id: &Node| match node_index(id, &trace)? {
            index if taken.insert(index) => Ok(index),
            index => Err(id.problem(
                format!("names node `{}` a second time", trace.names()[index as usize]),
                "list each node once, as a source or as a destination",
            )),
        };
        section.read(key, |ids| ids.each(index))
    };
    let (mut sources, mut destinations) = (ids("source_ids")?, ids("destination_ids")?);
    sources.iter_mut().chain(&mut destinations).for_each(|ids| ids.sort_unstable());

    let (duration, length) = (trace.duration(), shortest(trace.duration()));
    let stated = section.read("horizon", |horizon| horizon.positive(horizon.time()?))?;
    let window =
        section.read("start", |start| window(start, |time| time.not_negative(time.time()?)))?;
    if let Some((node, [from, _])) =
        section.get("start").zip(window).filter(|(_, [from, _])| *from >= duration)
    {
        let remedy =
            format!("`start` counts from the trace's first contact, so keep it below {length}");
        return Err(node.problem(
            format!("is {}, past the end of the trace, which lasts {length}", shortest(from)),
            remedy,
        ));
    }
    let (start, horizon) = match window {
        Some([from, to]) if from == to => {
            if stated.is_some_and(|horizon| from + horizon > duration) {
                notes.push(format!(
                    "The horizon is cut to {}, where the trace ends.",
                    shortest(duration - from)
                ));
            }
            ([from, to], stated.unwrap_or(f64::INFINITY).min(duration - from))
        }
        _ => {
            let horizon = stated.unwrap_or(duration / 2.0);
            let (latest, [from, to]) =
                (duration - horizon, window.unwrap_or([0.0, duration - horizon]));
            if let Some(node) =
                section.get("horizon").or(section.get("start")).filter(|_| from > latest)
            {
                let complaint = format!(
                    "leaves no start with a whole horizon of {} in a trace that lasts {length}",
                    shortest(horizon)
                );
                return Err(
                    node.problem(complaint, "give a shorter `horizon` or an earlier `start`")
                );
            }
            if to > latest {
                notes.push(format!(
                    "Starts are drawn only up to {}, to leave a whole horizon.",
                    shortest(latest)
                ));
            }
            ([from, to.min(latest)], horizon)
        }
    };
    Ok(Replay { trace, sources, destinations, start, horizon })
}

fn node_index(id: &Node, trace: &Trace) -> Result<u32, Problem> {
    let name = match &id.value {
        Value::Text(text) => text.trim().to_owned(),
        Value::Integer(integer) => integer.to_string(),
        _ => shortest(id.number()?),
    };
    // 7 finds a node that the file calls 007 or 7.0. Longer numbers are not exact as floats.
    let by_value = || {
        let value = name.parse::<f64>().ok().filter(|value| value.abs() < 1e15)?;
        trace.names().iter().position(|known| known.parse() == Ok(value)).map(|index| index as u32)
    };
    trace.node(&name).or_else(by_value).ok_or_else(|| {
        let known: Vec<String> =
            trace.names().iter().take(5).map(|known| format!("`{known}`")).collect();
        id.problem(
            format!("names `{name}`, which is no node of the trace"),
            format!("its {} ids begin {}", trace.names().len(), known.join(", ")),
        )
    })
}
