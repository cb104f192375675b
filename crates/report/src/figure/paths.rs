//! The `sample-paths` and `evolution` figures: the shares that hold the packet, against time.

use relaylab_experiment::Outcome;
use relaylab_experiment::outputs::Population;
use relaylab_model::path::PathPoint;

use super::curves::{self, Curve};
use super::networks::Networks;
use super::sketch::{Sketch, time_axis};
use crate::plot::{Axis, Panel, Plot, Point};
use crate::text::Text;

/// Room for the mark at which a path reaches the target, as a multiple of its time.
const PAST_DELIVERY: f64 = 1.04;

/// A policy that copies after the target is followed for up to this multiple of the delay.
const LATEST_STOP: f64 = 3.0;

/// Where the axis ends.
fn end(curves: &[Curve], has_policies: bool) -> f64 {
    let latest = curves.iter().map(|curve| curve.path.delivery.t).fold(0.0, f64::max);
    if has_policies {
        let stops = curves.iter().map(|curve| curve.path.stop.t);
        return PAST_DELIVERY
            * stops.filter(|&stop| stop <= LATEST_STOP * latest).fold(latest, f64::max);
    }
    // It ends with the shortest path, unless another reaches the target later than that.
    let ends = curves.iter().filter_map(|curve| curve.path.points.last());
    ends.map(|end| end.t).fold(f64::INFINITY, f64::min).max(PAST_DELIVERY * latest)
}

pub(super) fn sketch(
    networks: &Networks,
    outcomes: &[Outcome],
    populations: &[Population],
) -> Sketch {
    let (curves, units) = (&networks.curves(outcomes), networks.names.units);
    let end = units.in_time_unit(end(curves, networks.has_policies), 1);
    let panels = populations.iter().map(|population| {
        let (label, share): (_, fn(&PathPoint) -> f64) = match population {
            Population::Destinations => ("Destinations $x(t)$", |at| at.x),
            Population::Relays => ("Relays $y(t)$", |at| at.y),
        };
        let mut series = curves::series(curves, |at| (units.in_time_unit(at.t, 1), share(at)));
        // A path that was followed until nothing more could happen stays where it ended.
        for (curve, line) in curves.iter().zip(&mut series) {
            let is_over = networks.has_policies && !curve.is_fluid && curve.path.stop.t.is_finite();
            let last = line.points.last().copied().filter(|last| is_over && last.x < end);
            line.points.extend(last.map(|last| Point { x: end, ..last }));
        }
        Panel::new(Axis::linear(Text::with_math(label)), series)
    });
    let along = match [true, false].map(|kind| curves.iter().all(|curve| curve.is_fluid == kind)) {
        [true, _] => "in the fluid limit",
        [_, true] => "in single replicates",
        [false, false] => "in single replicates and in the fluid limit",
    };
    let policy = if networks.has_policies { "" } else { " under the optimal policy" };
    let caption =
        format!("The nodes that hold the packet{policy}, as shares of all nodes, {along}.");
    Sketch {
        plot: Plot {
            x: Axis { range: Some([0.0, end]), ..time_axis(&units) },
            panels: panels.collect(),
        },
        sheet: curves::sheet(curves, Vec::new()),
        caption: caption.into(),
        notes: Vec::new(),
    }
}
