//! Reads `[[figure]]`.

use relaylab_model::verdict::Quantity;

use super::axis::{AxisOptions, read_axis};
use super::common::{
    self, CAPTION, COLUMNS, Heading, LABEL, LABELS, MATH, NAME, Named, ORDER, PERCENT, Selection,
    Vocabulary,
};
use crate::fields::{Field, Section, Shape};
use crate::filter::WHERE;
use crate::problem::{Problem, Span};
use crate::tree::Node;

/// More panels than this, one above another, do not fit a page.
const MOST_PANELS: usize = 4;

/// Each level of φ needs a dash pattern of its own.
const MOST_LEVELS: usize = 5;

/// The levels of φ that the paper draws.
const LEVELS: [f64; 3] = [0.2, 0.0, -0.2];

const SCALE: Shape = Shape::Word(&["linear", "log"]);
const RANGE: Shape = Shape::List(&Shape::Number);
const KIND_NAMES: &[&str] = &[
    "lines",
    "policy-map",
    "sample-paths",
    "evolution",
    "phase-plane",
    "boundaries",
    "convergence",
    "delay-distribution",
];
const QUANTITY_NAMES: &[&str] =
    &["path_error", "delay_error", "threshold_error", "timer_gap", "limit_error"];
const QUANTITIES: [Quantity; 5] = [
    Quantity::PathError,
    Quantity::DelayError,
    Quantity::ThresholdError,
    Quantity::TimerGap,
    Quantity::LimitError,
];

pub(super) const FIELDS: &[Field] = &[
    NAME,
    Field("kind", Shape::Word(KIND_NAMES), "What to draw. By default: lines."),
    CAPTION,
    LABEL,
    Field("x", Shape::Column, "The column along the horizontal axis."),
    Field(
        "y",
        COLUMNS,
        "The vertical axis; a list gives one panel each. For paths: destinations or relays.",
    ),
    Field("series", COLUMNS, "The columns whose values tell the lines apart."),
    WHERE,
    Field("x_scale", SCALE, "The horizontal scale."),
    Field(
        "y_scale",
        Shape::AnyOf(&[SCALE, Shape::List(&SCALE)]),
        "The vertical scale, or one for each panel.",
    ),
    Field("x_label", Shape::Text, "The horizontal axis's label."),
    Field(
        "y_label",
        Shape::AnyOf(&[Shape::Text, Shape::List(&Shape::Text)]),
        "The vertical axis's label, or one for each panel.",
    ),
    Field("x_range", RANGE, "The ends of the horizontal axis."),
    Field("y_range", RANGE, "The ends of the vertical axis."),
    Field("check", Shape::Text, "The name of the check whose errors are drawn."),
    Field(
        "quantities",
        Shape::List(&Shape::Word(QUANTITY_NAMES)),
        "The errors to draw. By default: all.",
    ),
    Field("levels", Shape::List(&Shape::Number), "The values of φ whose curves are drawn."),
    Field("replicate", Shape::Count, "Which replicate a sample path shows, from 0."),
    PERCENT,
    LABELS,
    ORDER,
    MATH,
];

/// The keys that every kind takes.
const SHARED: &[&str] =
    &["name", "kind", "caption", "label", "math", "x_label", "y_label", "x_range", "y_range"];

/// The further keys of a kind.
fn keys_of(kind: &str) -> &'static [&'static str] {
    match kind {
        "lines" => {
            &["x", "y", "series", "where", "x_scale", "y_scale", "percent", "labels", "order"]
        }
        "sample-paths" => &["where", "y", "replicate", "labels"],
        "evolution" => &["where", "y", "labels"],
        "phase-plane" => &["where", "labels"],
        "boundaries" => &["where", "levels", "replicate"],
        "convergence" => &["check", "quantities"],
        "delay-distribution" => &["where", "x_scale", "labels"],
        _ => &["where"],
    }
}

/// The nodes whose share a panel follows through time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Population {
    /// x(t).
    Destinations,
    /// y(t).
    Relays,
}

/// Columns of the results against each other.
#[derive(Clone, Debug)]
pub struct Lines {
    /// The horizontal axis.
    pub x: Named,
    /// The vertical axis of each panel.
    pub y: Vec<Named>,
    /// What tells the lines apart.
    pub series: Vec<Named>,
    /// Whether shares are drawn as percentages.
    pub percent: bool,
}

/// What a figure draws.
#[derive(Clone, Debug)]
pub enum FigureKind {
    /// Columns of the results.
    Lines(Lines),
    /// The states in which the optimal policy copies.
    PolicyMap,
    /// One replicate of each network beside the fluid path, against time.
    SamplePaths {
        /// The panels.
        panels: Vec<Population>,
        /// The replicate's index.
        replicate: u64,
    },
    /// Fluid paths against time.
    Evolution {
        /// The panels.
        panels: Vec<Population>,
    },
    /// Fluid paths as y against x, with the curve φ = 0.
    PhasePlane,
    /// A replicate and the fluid path as they cross level curves of φ.
    Boundaries {
        /// The values of φ.
        levels: Vec<f64>,
        /// The replicate's index.
        replicate: u64,
    },
    /// A limit theorem's errors against K.
    Convergence {
        /// The check's name.
        check: String,
        /// The name's place.
        span: Span,
        /// The errors to draw, each with its place. If it is empty, all are drawn.
        quantities: Vec<(Quantity, Span)>,
    },
    /// The delay's distribution function, for each row.
    DelayDistribution,
}

/// A figure.
#[derive(Clone, Debug)]
pub struct Figure {
    /// Its name, caption and label.
    pub heading: Heading,
    /// What it draws.
    pub kind: FigureKind,
    /// The rows that it draws, or whose networks it draws.
    pub selection: Selection,
    /// The horizontal axis.
    pub x_axis: AxisOptions,
    /// The vertical axis of each panel.
    pub y_axes: Vec<AxisOptions>,
    /// The spec's labels and order.
    pub vocabulary: Vocabulary,
}

impl Figure {
    pub(super) fn read(node: &Node) -> Result<Self, Problem> {
        let section = node.section(FIELDS)?;
        let heading = Heading::read(&section)?;
        let names: Vec<_> = KIND_NAMES.iter().map(|&name| (name, name)).collect();
        let name = section.read("kind", |node| node.word(&names))?.unwrap_or("lines");
        refuse_foreign_keys(&section, name)?;
        let kind = read_kind(&section, name)?;
        let selection = Selection::read(&section)?;
        let (panels, series) = match &kind {
            FigureKind::Lines(lines) => (lines.y.len(), lines.series.iter().collect()),
            FigureKind::SamplePaths { panels, .. } | FigureKind::Evolution { panels } => {
                (panels.len(), Vec::new())
            }
            _ => (1, Vec::new()),
        };
        let computed = selection.columns.iter().find(|named| named.column.is_computed());
        if let Some(Named { column, span }) = computed.filter(|_| name != "lines") {
            return Err(Problem::new(
                span,
                format!("a `{name}` figure is planned before `{column}` is known"),
                "pick its rows by what the spec varies, such as a key of [sweep]",
            ));
        }
        let always_log = name == "convergence";
        let y_axes = (0..panels).map(|panel| read_axis(&section, "y", (panel, panels), always_log));
        Ok(Self {
            heading,
            selection,
            x_axis: read_axis(&section, "x", (0, 1), always_log)?,
            y_axes: y_axes.collect::<Result<_, _>>()?,
            vocabulary: Vocabulary::read(&section, &series)?,
            kind,
        })
    }

    pub(super) fn named_columns(&self) -> Vec<&Named> {
        let mut columns: Vec<&Named> = self.selection.columns.iter().collect();
        if let FigureKind::Lines(lines) = &self.kind {
            columns.extend([&lines.x].into_iter().chain(&lines.y).chain(&lines.series));
        }
        columns
    }
}

fn refuse_foreign_keys(section: &Section, kind: &str) -> Result<(), Problem> {
    let takes = |kind: &str, key: &str| SHARED.contains(&key) || keys_of(kind).contains(&key);
    let Some(entry) = section.entries.iter().find(|entry| !takes(kind, &entry.name)) else {
        return Ok(());
    };
    let owners = KIND_NAMES.iter().filter(|other| takes(other, &entry.name));
    let owners: Vec<String> = owners.map(|other| format!("`{other}`")).collect();
    Err(Problem::new(
        &entry.span,
        format!("`{}` does not apply to a `{kind}` figure", entry.name),
        format!("remove it, or set `kind` to one that takes it: {}", owners.join(", ")),
    ))
}

fn read_kind(section: &Section, name: &str) -> Result<FigureKind, Problem> {
    let replicate = section.read("replicate", Node::count)?.unwrap_or(0);
    let panels = || {
        let both = [("destinations", Population::Destinations), ("relays", Population::Relays)];
        let chosen = section.read("y", |node| few(node, both.len(), |item| item.word(&both)))?;
        Ok(chosen.unwrap_or(both.map(|choice| choice.1).to_vec()))
    };
    Ok(match name {
        "policy-map" => FigureKind::PolicyMap,
        "sample-paths" => FigureKind::SamplePaths { panels: panels()?, replicate },
        "evolution" => FigureKind::Evolution { panels: panels()? },
        "phase-plane" => FigureKind::PhasePlane,
        "boundaries" => {
            let levels = section.read("levels", |node| few(node, MOST_LEVELS, Node::number))?;
            FigureKind::Boundaries { levels: levels.unwrap_or(LEVELS.to_vec()), replicate }
        }
        "convergence" => {
            let check = section.require("check", "\"fluid-limit\"")?;
            let choices: Vec<_> = QUANTITY_NAMES.iter().copied().zip(QUANTITIES).collect();
            let quantity = |item: &Node| Ok((item.word(&choices)?, item.span.clone()));
            let quantities = section.read("quantities", |node| node.each(quantity))?;
            FigureKind::Convergence {
                check: check.text()?.to_owned(),
                span: check.span.clone(),
                quantities: quantities.unwrap_or_default(),
            }
        }
        "delay-distribution" => FigureKind::DelayDistribution,
        _ => FigureKind::Lines(read_lines(section)?),
    })
}

fn read_lines(section: &Section) -> Result<Lines, Problem> {
    let numeric = |node: &Node| match Named::read(node)? {
        Named { column, .. } if column.is_text() => Err(node.problem(
            format!("needs numbers, but `{column}` holds names"),
            format!("tell lines apart by it instead, with `series = [\"{column}\"]`"),
        )),
        named => Ok(named),
    };
    let x = numeric(section.require("x", "\"meeting_rate\"")?)?;
    let y = few(section.require("y", "\"delay\"")?, MOST_PANELS, numeric)?;
    let series = Named::read_places(section, "series")?;
    Named::refuse_repeats([&x].into_iter().chain(&y).chain(&series))?;
    Ok(Lines { x, y, series, percent: common::flag(section, "percent")? })
}

fn few<T>(
    node: &Node,
    most: usize,
    reader: impl FnMut(&Node) -> Result<T, Problem>,
) -> Result<Vec<T>, Problem> {
    if node.items().len() > most {
        return Err(node.problem(format!("has more than {most} values"), "split the figure in two"));
    }
    node.each(reader)
}
