//! The networks that a figure of paths or of the policy is about, and their paths.

use std::collections::BTreeSet;

use relaylab_experiment::outputs::{Figure, FigureKind};
use relaylab_experiment::results::Stage;
use relaylab_experiment::{
    Cell, Column, Job, Outcome, Problem, Results, Row, explain, same_number,
};
use relaylab_model::expression::Program;
use relaylab_model::path::{Path, PathPoint};
use relaylab_model::scaled::Scaled;
use relaylab_model::{Network, PaperNetwork, Policy};

use super::sketch::owner;
use crate::names::{Names, Places};
use crate::plot::{Colour, Dash, Form, Marker, Series, Style};
use crate::rows;
use crate::sheet::Sheet;
use crate::text::Text;

/// Each path needs a dash pattern or a colour of its own.
const MOST_PATHS: usize = 7;

/// One row for each path to draw.
pub(super) struct Networks<'a> {
    spec: &'a Figure,
    results: &'a Results,
    /// Those whose replicate is drawn, or whose policy.
    sampled: Vec<Row<'a>>,
    /// Those whose fluid path is drawn. Networks that differ in size alone share one.
    fluid: Vec<Row<'a>>,
    replicate: u64,
    /// The keys of the picked rows that the paper's model has no place for.
    left_out: BTreeSet<&'static str>,
    /// The row whose own rule a policy map shows in place of the optimal policy.
    pub(super) rule: Option<(Row<'a>, Program)>,
}

/// A path, with its name and its look.
pub(super) struct Curve<'a> {
    pub(super) path: &'a Path,
    pub(super) scaled: Scaled,
    pub(super) is_fluid: bool,
    /// What tells it from the other paths of its kind, in the spec's keys.
    name: String,
    /// The same for the reader.
    pub(super) place: Text,
    label: Text,
    pub(super) style: Style,
}

/// The paper's network of a row. [`Networks::omissions`] says what that leaves out.
fn network(row: Row) -> PaperNetwork {
    row.scenario().paper_network().unwrap_or_else(|departure| departure.without_them)
}

/// Whether two networks have the same φ, which does not depend on the relaying.
pub(super) fn same_threshold(a: &Scaled, b: &Scaled) -> bool {
    let values = |s: &Scaled| [s.destinations, s.needed, s.meeting_rate, s.copy_cost];
    values(a).into_iter().zip(values(b)).all(|(a, b)| same_number(a, b))
}

fn same_limit(a: Row, b: Row) -> bool {
    let [a, b] = [a, b].map(|row| network(row).scaled());
    same_threshold(&a, &b) && same_number(a.sources, b.sources) && a.relaying == b.relaying
}

/// The first of each set of rows that are alike, but no more than one past the limit.
fn unlike<'a>(rows: &[Row<'a>], alike: impl Fn(Row, Row) -> bool) -> Vec<Row<'a>> {
    let mut firsts: Vec<Row> = Vec::new();
    for &row in rows {
        if firsts.len() <= MOST_PATHS && !firsts.iter().any(|&first| alike(first, row)) {
            firsts.push(row);
        }
    }
    firsts
}

/// These figures show the optimal policy. A `where` that asks for another must not get that one
/// under its caption, so it is refused, unless the figure is a map and the policy a rule of states.
fn own_rule<'a>(spec: &Figure, picked: &[Row<'a>]) -> Result<Option<(Row<'a>, Program)>, Problem> {
    let named = spec.selection.columns.iter().find(|named| named.column == Column::Policy);
    let is_other = picked.iter().all(|row| *row.policy() != Policy::OPTIMAL);
    let Some(named) = named.filter(|_| is_other) else { return Ok(None) };
    let (row, is_map) = (picked[0], matches!(spec.kind, FigureKind::PolicyMap));
    match row.policy().own_rule() {
        Some(rule)
            if is_map
                && rule.depends_on_state_alone()
                && picked.iter().all(|other| other.policy() == row.policy()) =>
        {
            Ok(Some((row, rule.bind(row.scenario(), None))))
        }
        _ => Err(owner(spec).problem_at(
            &named.span,
            match is_map {
                true => {
                    "can map only the optimal policy, or one `copy_if` rule of `m` and `n` with no `probability` and nothing to tune"
                }
                false => "can draw only the paths of the optimal policy",
            },
            "remove `policy` from `where`",
        )),
    }
}

impl<'a> Networks<'a> {
    pub(super) fn new(spec: &'a Figure, results: &'a Results) -> Result<Self, Problem> {
        let owner = owner(spec);
        // The jobs were planned on the outline, so the rows are picked as they were there.
        let picked = rows::pick(&owner, &spec.selection, results, Stage::Outline)?.rows;
        let rule = own_rule(spec, &picked)?;
        let mut sampled = unlike(&picked, |a, b| network(a) == network(b));
        let mut fluid = unlike(&picked, same_limit);
        let (mut replicate, mut most) = (0, MOST_PATHS);
        match spec.kind {
            FigureKind::SamplePaths { replicate: given, .. } => replicate = given,
            FigureKind::Boundaries { replicate: given, .. } => (replicate, most) = (given, 1),
            FigureKind::PolicyMap => (fluid, most) = (Vec::new(), 1),
            FigureKind::Evolution { .. } | FigureKind::PhasePlane => sampled.clear(),
            // These draw no network.
            FigureKind::Lines(_)
            | FigureKind::Convergence { .. }
            | FigureKind::DelayDistribution => {}
        }
        if let Some(crowd) = [&sampled, &fluid].into_iter().find(|rows| rows.len() > most) {
            let columns = rows::varying(crowd, results.axes().to_vec());
            let columns: Vec<String> = columns.iter().map(|column| format!("`{column}`")).collect();
            return Err(owner.problem(
                format!(
                    "has room for {most} network{}, but picks more",
                    if most == 1 { "" } else { "s" }
                ),
                format!("pick among the values of {} with `where`", columns.join(" and ")),
            ));
        } else if fluid.iter().any(|&row| network(row).target == 1.0) {
            return Err(owner.problem(
                "draws the fluid path, which never reaches a target of 1",
                "lower the target, or pick the other targets with `where`",
            ));
        }
        // A user's own rule is mapped as it runs, with the rate that it assumes.
        let departures = (picked.iter().filter(|_| rule.is_none()))
            .filter_map(|row| row.scenario().paper_network().err());
        let left_out = departures.flat_map(|departure| departure.keys).collect();
        Ok(Self { spec, results, sampled, fluid, replicate, left_out, rule })
    }

    /// Sentences on what the spec has and the figure does not show.
    pub(super) fn omissions(&self) -> Vec<String> {
        let keys: Vec<&str> = self.left_out.iter().copied().collect();
        let keys = (!keys.is_empty()).then(|| {
            format!(
                "The figure leaves out {}, and shows nodes that all meet at one known rate.",
                keys.join(" and ")
            )
        });
        let contacts = self.fluid.first().and_then(|row| row.scenario().contacts.as_ref());
        let contacts = contacts.map(|contacts| {
            format!("The paths are those of the model, and not of the {}.", explain::noun(contacts))
        });
        keys.into_iter().chain(contacts).collect()
    }

    /// The one network of a policy map.
    pub(super) fn first(&self) -> Network {
        *network(self.sampled[0])
    }

    pub(super) fn jobs(&self) -> Vec<Job> {
        let sampled =
            self.sampled.iter().filter(|_| !self.fluid.is_empty()).map(|&row| Job::SamplePath {
                network: network(row),
                seed: row.setup().sampling.seed,
                replicate: self.replicate,
            });
        sampled.chain(self.fluid.iter().map(|&row| Job::FluidPath(network(row)))).collect()
    }

    /// The paths, given the outcomes of [`Self::jobs`]. Beside replicates, fluid paths are black.
    pub(super) fn curves<'o>(&self, outcomes: &'o [Outcome]) -> Vec<Curve<'o>> {
        let (mut curves, mut outcomes) = (Vec::new(), outcomes.iter());
        for (rows, is_fluid) in [(&self.sampled, false), (&self.fluid, true)] {
            let columns = rows::varying(rows, self.results.axes().to_vec());
            let places = Places::new(Names::new(&self.spec.vocabulary, false), &columns, rows);
            for (at, (&row, outcome)) in rows.iter().zip(&mut outcomes).enumerate() {
                let place = places.describe(row);
                let (label, style) = match (is_fluid, self.sampled.is_empty()) {
                    (true, true) if !place.is_empty() => {
                        (place.clone(), Style::line(Colour::nth(at), Dash::nth(at)))
                    }
                    (true, alone) => {
                        let colour = if alone { Colour::nth(0) } else { Colour::BLACK };
                        (
                            Text::join(["fluid path".into(), place.clone()], ", "),
                            Style::line(colour, Dash::nth(at)),
                        )
                    }
                    (false, _) if place.is_empty() => {
                        ("sample path".into(), sample_style(0, false))
                    }
                    (false, _) => (place.clone(), sample_style(at, true)),
                };
                let name = format!(
                    "{} {}",
                    if is_fluid { "fluid" } else { "sample" },
                    row.describe(&columns)
                );
                let (path, scaled) = (outcome.path(), network(row).scaled());
                curves.push(Curve {
                    path,
                    scaled,
                    is_fluid,
                    name: name.trim().to_owned(),
                    place,
                    label,
                    style,
                });
            }
        }
        curves
    }
}

/// Dashes would blur a replicate's steps, so several replicates differ by small markers.
fn sample_style(index: usize, is_marked: bool) -> Style {
    let marker = is_marked.then(|| Marker::nth(index + 1));
    Style { marker, size: 1.1, width: 0.6, ..Style::line(Colour::nth(index), Dash::Solid) }
}

/// The lines of some curves and the marks of their two events, in the plane that `view` gives.
pub(super) fn series(curves: &[Curve], view: impl Fn(&PathPoint) -> (f64, f64)) -> Vec<Series> {
    let lines = curves.iter().map(|curve| {
        let series =
            Series::styled(curve.style, curve.label.clone(), curve.path.points.iter().map(&view));
        series.with_form(if curve.is_fluid { Form::Line } else { Form::Steps })
    });
    let mut series: Vec<Series> = lines.collect();
    for (marker, label) in [(Marker::Cross, "copying stops"), (Marker::Circle, "target reached")] {
        series.push(Series::styled(Style::event(Colour::BLACK, marker), label, [(0.0, 0.0); 0]));
        series.extend(curves.iter().map(|Curve { path, style, .. }| {
            let event = if marker == Marker::Cross { &path.stop } else { &path.delivery };
            Series::styled(Style::event(style.colour, marker), "", [view(event)])
        }));
    }
    series
}

/// The curves' data: each point by its index, and then the two events. The rows of `more` follow.
pub(super) fn sheet(curves: &[Curve], more: Vec<Cell>) -> Sheet {
    let cells = curves.iter().flat_map(|Curve { path, name, .. }| {
        let name = Cell::from(&**name);
        let events = [("stop".into(), &path.stop), ("delivery".into(), &path.delivery)];
        let points = (0..).map(Cell::Count).zip(&path.points).chain(events);
        points.flat_map(move |(point, &PathPoint { t, x, y })| {
            [name.clone(), point, Cell::Number(t), Cell::Number(x), Cell::Number(y)]
        })
    });
    Sheet::new(["curve", "point"], ["t", "x", "y"], cells.chain(more))
}
