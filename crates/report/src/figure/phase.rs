//! The `phase-plane` and `boundaries` figures: paths as y against x, with level curves of φ.

use relaylab_experiment::Cell;
use relaylab_model::path::{Path, PathPoint};
use relaylab_model::scaled::Scaled;
use relaylab_wording::shortest;

use super::curves::{self, Curve};
use super::networks::same_threshold;
use super::sketch::Sketch;
use crate::numeral::{Numeral, Signs};
use crate::plot::{Axis, Colour, Dash, Form, Marker, Panel, Plot, Series, Style};
use crate::text::Text;

/// The points of a level curve.
const SAMPLES: u32 = 60;

/// The steps of a bisection. They narrow an interval within [0, 1] to the last digit of a float.
const HALVINGS: usize = 60;

/// Level curves that a path crosses within this share of its extent get a panel that magnifies them.
const CROWDED: f64 = 0.1;

fn axes() -> [Axis; 2] {
    ["Destinations $x$", "Relays $y$"].map(|label| Axis::linear(Text::with_math(label)))
}

/// Where a falling function passes 0 between two ends, or the nearer end if it does not.
fn root(mut ends: [f64; 2], falling: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..HALVINGS {
        let middle = (ends[0] + ends[1]) / 2.0;
        ends[usize::from(falling(middle) <= 0.0)] = middle;
    }
    ends[1]
}

/// The curve φ = level within a window. φ falls in both x and y, so the curve falls too. It ends
/// steeply, so its points crowd towards that end.
fn contour(scaled: &Scaled, level: f64, [xs, ys]: [[f64; 2]; 2]) -> Vec<(f64, f64)> {
    let excess = |x, y| scaled.phi(x, y) - level;
    if excess(xs[0], ys[0]) <= 0.0 || excess(xs[1], ys[1]) > 0.0 {
        return Vec::new();
    }
    let from = if excess(xs[0], ys[1]) <= 0.0 { xs[0] } else { root(xs, |x| excess(x, ys[1])) };
    let to = root(xs, |x| excess(x, ys[0]));
    let points = (0..=SAMPLES).map(|step| {
        let u = f64::from(step) / f64::from(SAMPLES);
        let x = from + (to - from) * u * (2.0 - u);
        (x, if step == SAMPLES && to < xs[1] { ys[0] } else { root(ys, |y| excess(x, y)) })
    });
    points.collect()
}

/// The states that a path could be in.
fn reachable(scaled: &Scaled) -> [[f64; 2]; 2] {
    [[0.0, scaled.needed], [scaled.sources, scaled.relays]]
}

fn level_label(level: f64) -> Text {
    Text::with_math(&format!(r"$\phi = {}$", Numeral::parameter(level, 7).write(Signs::Latex)))
}

fn record(cells: &mut Vec<Cell>, name: &str, points: &[(f64, f64)]) {
    let rows = (0..).zip(points).flat_map(|(at, &(x, y))| {
        [name.into(), Cell::Count(at), Cell::Empty, Cell::Number(x), Cell::Number(y)]
    });
    cells.extend(rows);
}

pub(super) fn plane(curves: &[Curve]) -> Sketch {
    let mut owners: Vec<&Curve> = Vec::new();
    for curve in curves {
        if !owners.iter().any(|known| same_threshold(&known.scaled, &curve.scaled)) {
            owners.push(curve);
        }
    }
    let (mut series, mut contours) = (curves::series(curves, |at| (at.x, at.y)), Vec::new());
    for (at, owner) in owners.iter().enumerate() {
        let lowest = curves.iter().map(|curve| curve.scaled.sources).fold(1.0, f64::min);
        let points =
            contour(&owner.scaled, 0.0, reachable(&Scaled { sources: lowest, ..owner.scaled }));
        let (name, label, colour) = match owners.len() {
            1 => ("phi = 0".to_owned(), level_label(0.0), Colour::BLACK),
            _ => (
                format!("phi = 0 ({})", at + 1),
                Text::join([level_label(0.0), owner.place.clone()], ", "),
                owner.style.colour,
            ),
        };
        record(&mut contours, &name, &points);
        let style = Style { width: 0.7, ..Style::line(colour, Dash::Dotted) };
        series.insert(curves.len() + at, Series::styled(style, label, points));
    }
    let [x, y] = axes();
    let caption = Text::with_math(
        r"Fluid paths of the optimal policy, which copies to relays below the curve $\phi(x, y) = 0$.",
    );
    Sketch {
        plot: Plot::new(x, y, series),
        sheet: curves::sheet(curves, contours),
        caption,
        notes: Vec::new(),
    }
}

/// Where a fluid path crosses a level, if it does.
fn crossing(path: &Path, scaled: &Scaled, level: f64) -> Option<PathPoint> {
    let excess = |at: &PathPoint| scaled.phi(at.x, at.y) - level;
    let two = path.points.windows(2).find(|two| excess(&two[0]) > 0.0 && excess(&two[1]) <= 0.0)?;
    let between = |share: f64| {
        let mix = |a: f64, b: f64| a + share * (b - a);
        PathPoint {
            t: mix(two[0].t, two[1].t),
            x: mix(two[0].x, two[1].x),
            y: mix(two[0].y, two[1].y),
        }
    };
    Some(between(root([0.0, 1.0], |share| excess(&between(share)))))
}

pub(super) fn boundaries(curves: &[Curve], levels: &[f64]) -> Sketch {
    let (mut contours, [x, y]) = (Vec::new(), axes());
    let caption = Text::with_math(
        r"A sample path and the fluid path as they cross level curves of $\phi(x, y)$.",
    );
    let mut plot = Plot { x, panels: Vec::new() };
    let mut notes = Vec::new();
    if let Some(Curve { path, scaled, .. }) = curves.iter().find(|curve| curve.is_fluid) {
        let crossings: Vec<PathPoint> =
            levels.iter().filter_map(|&level| crossing(path, scaled, level)).collect();
        let series = |window, form| {
            let mut series = curves::series(curves, |at| (at.x, at.y));
            let contours = levels.iter().enumerate().map(|(at, &level)| {
                let style =
                    Style { width: 0.7, ..Style::line(Colour::nth(at + 1), Dash::nth(at + 1)) };
                Series::styled(style, level_label(level), contour(scaled, level, window))
                    .with_form(form)
            });
            series.splice(0..0, contours);
            series
        };
        for &level in levels {
            record(
                &mut contours,
                &format!("phi = {}", shortest(level)),
                &contour(scaled, level, reachable(scaled)),
            );
        }
        plot.panels.push(Panel::new(y, series(reachable(scaled), Form::Line)));
        if let Some(window) = close_up(&crossings, scaled) {
            // The window may be far too small to see, so a square stands around its middle.
            let square =
                Style { size: 5.5, width: 0.6, ..Style::event(Colour::BLACK, Marker::Square) };
            let [across, up] = window.map(|[from, to]| from.midpoint(to));
            let key = Series::legend_entry(Style { size: 3.5, ..square }, "magnified below");
            plot.panels[0].series.extend([Series::styled(square, "", [(across, up)]), key]);
            let mut series = series(window, Form::Guide);
            let dots = Style { size: 1.2, ..Style::marks(Colour::BLACK, Marker::Circle) };
            series.push(Series::styled(dots, "", crossings.iter().map(|at| (at.x, at.y))));
            let [x, y] = axes();
            let (x, y) =
                (Axis { range: Some(window[0]), ..x }, Axis { range: Some(window[1]), ..y });
            plot.panels.push(Panel { x: Some(x), ..Panel::new(y, series) });
            notes.push("The lower panel magnifies the fluid path's crossings, at the middle of the square.".into());
        }
    }
    Sketch { plot, sheet: curves::sheet(curves, contours), caption, notes }
}

/// A window around crossings that lie too close together to be seen apart.
fn close_up(crossings: &[PathPoint], scaled: &Scaled) -> Option<[[f64; 2]; 2]> {
    /// Below this extent, the crossings are one point up to the path's own accuracy.
    const FINEST: f64 = 1e-7;
    let [xs, ys] =
        [|at: &PathPoint| at.x, |at: &PathPoint| at.y].map(|along: fn(&PathPoint) -> f64| {
            crossings
                .iter()
                .map(along)
                .fold([1.0f64, 0.0f64], |[low, high], at| [low.min(at), high.max(at)])
        });
    let wide = xs[1] - xs[0];
    // The crossings may be level with each other, so the height comes from the curves' slope.
    let middle = (ys[0] + ys[1]) / 2.0;
    let level = scaled.phi(xs[0], middle);
    let high = (middle - root([0.0, 1.0], |y| scaled.phi(xs[1], y) - level)).max(ys[1] - ys[0]);
    (FINEST..CROWDED * scaled.needed).contains(&wide).then(|| {
        [
            [(xs[0] - wide).max(0.0), xs[1] + wide],
            [(middle - 1.5 * high).max(0.0), middle + 1.5 * high],
        ]
    })
}
