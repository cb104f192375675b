//! The `sample-paths` and `evolution` figures: the shares that hold the packet, against time.

use relaylab_spec::outputs::Population;

use super::Sketch;
use super::networks::{self, Curve};
use crate::plot::{Axis, Panel, Plot};
use crate::text::Text;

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
    // An event at time 0 would otherwise push the axis below it.
    let ends = curves
        .iter()
        .flat_map(|curve| curve.path.points.last().into_iter().chain([&curve.path.delivery]));
    let range = Some([0.0, 1.02 * ends.map(|point| point.t).fold(0.0, f64::max)]);
    Sketch {
        plot: Plot { x: Axis { range, ..Axis::linear(Text::with_math("Time $t$")) }, panels: panels.collect() },
        sheet: networks::sheet(curves),
        caption: format!("The nodes that hold the packet under the optimal policy, as shares of all nodes, {along}.").into(),
        notes: Vec::new(),
    }
}
