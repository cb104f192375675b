//! A whole spec.

use std::collections::BTreeMap;

use relaylab_model::results::{Column, Point};
use relaylab_verify::Check;

use crate::contacts::{self, Settings, TraceReader};
use crate::fields::{Field, Shape};
use crate::outputs::{self, Outputs};
use crate::problem::{Problem, Span};
use crate::run::{self, Run};
use crate::source::Source;
use crate::sweep::Sweep;
use crate::tree::Node;
use crate::{checks, inputs, network};

pub(crate) const FIELDS: &[Field] = &[
    Field("title", Shape::Text, "The heading of the report."),
    Field("description", Shape::Text, "A paragraph below the heading."),
    Field(
        "headline",
        Shape::Flag,
        "Of several specs run together, the terminal shows the tables of those with this set.",
    ),
    Field("seed", Shape::Count, "Selects the random draws. Default 1."),
    Field(
        "snapshot_tolerance",
        Shape::Number,
        "The relative change that a snapshot allows. Default 1e-6.",
    ),
    Field("network", Shape::Table(network::FIELDS), "The network."),
    Field(
        "sweep",
        Shape::Table(&[]),
        "Any key of [network] with a list or a range of values. All axes are crossed.",
    ),
    Field("run", Shape::Table(run::FIELDS), "What to compute at each point."),
    Field(
        "trace",
        Shape::Table(contacts::TRACE),
        "A recorded contact trace, for the `replay` method.",
    ),
    Field(
        "mobility",
        Shape::Table(contacts::MOBILITY),
        "Generated movement, for the `replay` method.",
    ),
    Field("check", Shape::List(&Shape::Table(checks::FIELDS)), "Claims that get a verdict."),
    Field("table", Shape::List(&outputs::TABLE), "Tables to write."),
    Field("figure", Shape::List(&outputs::FIGURE), "Figures to write."),
    Field("macro", Shape::List(&outputs::MACRO), "Numbers for a paper's running text."),
];

/// Results differ between processors by far less than this, and a real change by far more.
const SNAPSHOT_TOLERANCE: f64 = 1e-6;

/// A value, and where the spec gives it.
#[derive(Clone, Debug)]
pub struct Placed<T> {
    /// The value.
    pub value: T,
    /// Its place.
    pub span: Span,
}

impl<T> Placed<T> {
    pub(crate) fn new(value: T, node: &Node) -> Self {
        Self { value, span: node.span.clone() }
    }
}

/// A spec in which every value is valid.
#[derive(Clone, Debug)]
pub struct Experiment {
    /// The heading of the report.
    pub title: Option<String>,
    /// A paragraph below it.
    pub description: Option<String>,
    /// Whether its tables are the ones to show when several specs are run.
    pub headline: bool,
    /// The relative change that a snapshot allows.
    pub snapshot_tolerance: f64,
    /// The points. The last axis varies fastest.
    pub points: Vec<Point>,
    /// The axes, slowest first, each with the keys that vary along it.
    pub axes: Vec<Vec<Column>>,
    /// What to compute at each point.
    pub run: Run,
    /// What to check.
    pub checks: Vec<Placed<Check>>,
    /// What to write.
    pub outputs: Outputs,
    /// How its traces were read.
    pub notes: Vec<String>,
    /// The values that decide its numbers, as short texts by their keys.
    pub inputs: BTreeMap<String, String>,
}

impl Experiment {
    /// Reads a spec, and the traces that it names.
    pub fn read(source: &Source, traces: TraceReader) -> Result<Self, Problem> {
        let root = source.tree()?;
        let spec = root.section(FIELDS)?;
        let text = |key| Ok(spec.read(key, Node::text)?.map(String::from));
        let (title, description) = (text("title")?, text("description")?);
        let headline = spec.read("headline", Node::flag)?.unwrap_or(false);
        let tolerance =
            spec.read("snapshot_tolerance", |node| node.not_negative(node.number()?))?;
        let (sweep, outputs) = (Sweep::read(&spec)?, Outputs::read(&spec)?);
        let Settings { each: settings, mut axes, notes } = Settings::read(&spec, traces)?;
        let run = Run::read(&spec, sweep.count(settings.len())?)?;
        let checks = checks::read(&spec, &run)?;

        let points = settings.iter().flat_map(|(outer, setting)| sweep.points(outer, setting));
        let points: Vec<Point> = points.collect::<Result<_, _>>()?;
        run.require_keys(&points)?;
        axes.extend(sweep.axes());
        let snapshot_tolerance = tolerance.unwrap_or(SNAPSHOT_TOLERANCE);
        Ok(Self {
            inputs: inputs::of(&spec, &points),
            headline,
            title,
            description,
            snapshot_tolerance,
            points,
            axes,
            run,
            checks,
            outputs,
            notes,
        })
    }
}
