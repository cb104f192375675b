//! The `sample-paths` and `evolution` figures: the shares that hold the packet, against time.

use relaylab_experiment::outputs::Population;

use super::networks::{self, Curve};
use super::sketch::Sketch;
use crate::plot::{Axis, Panel, Plot};
use crate::text::Text;

/// Room for the mark at which a path reaches the target, as a multiple of its time.
const PAST_DELIVERY: f64 = 1.04;

pub(super) fn sketch(curves: &[Curve], populations: &[Population]) -> Sketch {
    let panels = populations.iter().map(|population| {
        let (label, series) = match population {
            Population::Destinations => {
                ("Destinations $x(t)$", networks::series(curves, |at| (at.t, at.x)))
            }
            Population::Relays => ("Relays $y(t)$", networks::series(curves, |at| (at.t, at.y))),
        };
        Panel { x: None, y: Axis::linear(Text::with_math(label)), series }
    });
    let along = match curves.iter().all(|curve| curve.is_fluid) {
        true => "in the fluid limit",
        false => "in single replicates and in the fluid limit",
    };
    // The axis ends with the shortest path, unless another reaches the target later than that.
    let ends = curves.iter().filter_map(|curve| curve.path.points.last());
    let shortest = ends.map(|end| end.t).fold(f64::INFINITY, f64::min);
    let end =
        curves.iter().map(|curve| PAST_DELIVERY * curve.path.delivery.t).fold(shortest, f64::max);
    let range = Some([0.0, end]);
    let x = Axis { range, ..Axis::linear(Text::with_math("Time $t$")) };
    let caption = format!(
        "The nodes that hold the packet under the optimal policy, as shares of all nodes, {along}."
    );
    let plot = Plot { x, panels: panels.collect() };
    Sketch {
        plot,
        sheet: networks::sheet(curves, Vec::new()),
        caption: caption.into(),
        notes: Vec::new(),
    }
}
