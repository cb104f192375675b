//! The paths of a figure, as lines with their events and as data.

use relaylab_experiment::Cell;
use relaylab_model::path::{Path, PathPoint};
use relaylab_model::scaled::Scaled;

use super::sketch::EVENTS;
use crate::plot::{Colour, Form, Marker, Series, Style};
use crate::sheet::Sheet;
use crate::text::Text;

/// A path, with its name and its look.
pub(super) struct Curve<'a> {
    pub(super) path: &'a Path,
    pub(super) scaled: Scaled,
    pub(super) is_fluid: bool,
    /// What tells it from the other paths of its kind, in the spec's keys.
    pub(super) name: String,
    /// The same values in the reader's words and symbols.
    pub(super) place: Text,
    pub(super) label: Text,
    pub(super) style: Style,
}

/// The lines of some curves and the marks of their two events, in the plane that `view` gives.
pub(super) fn series(curves: &[Curve], view: impl Fn(&PathPoint) -> (f64, f64)) -> Vec<Series> {
    let lines = curves.iter().map(|curve| {
        let series =
            Series::styled(curve.style, curve.label.clone(), curve.path.points.iter().map(&view));
        series.with_form(if curve.is_fluid { Form::Line } else { Form::Steps })
    });
    let mut series: Vec<Series> = lines.collect();
    for (marker, label) in EVENTS {
        series.push(Series::legend_entry(Style::event(Colour::BLACK, marker), label));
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
        let events = events.into_iter().filter(|event: &(Cell, &PathPoint)| event.1.t.is_finite());
        let points = (0..).map(Cell::Count).zip(&path.points).chain(events);
        points.flat_map(move |(point, &PathPoint { t, x, y })| {
            [name.clone(), point, Cell::Number(t), Cell::Number(x), Cell::Number(y)]
        })
    });
    Sheet::new(["curve", "point"], ["t", "x", "y"], cells.chain(more))
}
