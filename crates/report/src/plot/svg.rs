//! Draws a layout as SVG. It uses no id and no style sheet, so many can share one page.

use super::font::{self, FAMILY, LINE, SCRIPT, SIZE};
use super::layout::{COLUMN_GAP, Frame, KEY, KEY_GAP, Layout, PAD, PANEL_GAP, SEAM, WIDTH};
use super::shapes::{Shape, Spot};
use super::style::{Colour, Marker, Style};
use crate::text::{Level, Text, escape_xml};

/// Pixels per point at which a browser shows the file by itself.
pub(super) const ZOOM: f64 = 2.0;

/// From the middle of a digit down to its baseline.
const DROP: f64 = 0.36 * SIZE;

const TICK: f64 = 2.5;

/// A length to a hundredth of a point. Round data put many lengths on a tie, and the nudge keeps
/// their last bits from deciding it.
fn length(points: f64) -> f64 {
    (points * 100.0 + 1e-4).round() / 100.0 + 0.0
}

fn colour(Colour([red, green, blue]): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(super) fn draw(layout: &Layout) -> String {
    let mut canvas = Canvas(String::new());
    let mut top = canvas.legend(layout) + 1.5 * PAD;
    for frame in &layout.frames {
        top = canvas.frame(layout, frame, top);
    }
    let height = top.ceil();
    let labels = layout.frames.iter().flat_map(|frame| &frame.y_label).cloned();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {WIDTH} {height}\" \
         font-family=\"{FAMILY}\" font-size=\"{SIZE}\" stroke-linejoin=\"round\" role=\"img\" aria-label=\"{}\">\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{}</svg>\n",
        WIDTH * ZOOM,
        height * ZOOM,
        escape_xml(&Text::join(labels, " ").plain()),
        canvas.0
    )
}

struct Canvas(String);

impl Canvas {
    /// Returns where the legend ends.
    fn legend(&mut self, layout: &Layout) -> f64 {
        let columns = layout.legend_columns(WIDTH - 2.0 * PAD);
        let width = columns.iter().sum::<f64>() - COLUMN_GAP;
        let centred = (WIDTH + layout.margins[0] - layout.margins[1] - width) / 2.0;
        let mut top = 1.0;
        for row in layout.keys.chunks(columns.len().max(1)) {
            let mut left = centred.min(WIDTH - PAD - width).max(0.0);
            for (key, column) in row.iter().zip(&columns) {
                let (middle, right) = (top + LINE / 2.0, left + KEY);
                let (above, below) = (middle - PAD, middle + PAD);
                let shapes = [
                    key.is_area.then(|| {
                        Shape::Area(vec![
                            [left, above],
                            [right, above],
                            [right, below],
                            [left, below],
                        ])
                    }),
                    key.style
                        .dash
                        .map(|_| Shape::Lines(vec![vec![[left, middle], [right, middle]]])),
                    key.style.marker.map(|_| {
                        let [x, y] = key.style.marker_offset();
                        Shape::Markers(vec![[left + KEY / 2.0 - x, middle + y]])
                    }),
                ];
                shapes
                    .iter()
                    .flatten()
                    .for_each(|shape| self.shape(&key.style, shape, &|spot| spot));
                for (at, line) in key.lines.iter().enumerate() {
                    self.text(line, [right + KEY_GAP, middle + at as f64 * LINE], "");
                }
                left += column;
            }
            top += row.iter().map(|key| key.lines.len()).max().unwrap_or(1) as f64 * LINE;
        }
        top
    }

    /// Returns where the panel ends.
    fn frame(&mut self, layout: &Layout, frame: &Frame, top: f64) -> f64 {
        const CENTRED: &str = " text-anchor=\"middle\"";
        let (left, right, bottom) =
            (layout.margins[0], WIDTH - layout.margins[1], top + frame.height);
        let place = |[x, y]: Spot| [left + x * (right - left), bottom - y * frame.height];
        let across = |value: f64| place([frame.x.share(value), 0.0])[0];
        let up = |value: f64| place([0.0, frame.y.share(value)])[1];
        let rules = |xs: &[f64], ys: &[f64], [wide, high]: [f64; 2]| {
            let upright =
                xs.iter().map(|&x| format!("M{} {}v-{high}", length(across(x)), length(bottom)));
            let level = ys.iter().map(|&y| format!("M{left} {}h{wide}", length(up(y))));
            upright.chain(level).collect::<String>()
        };
        let [xs, ys] = [&frame.x, &frame.y]
            .map(|scale| scale.ticks.iter().map(|tick| tick.0).collect::<Vec<_>>());
        if frame.tiles.is_empty() {
            self.path(
                &rules(&xs, &ys, [right - left, frame.height]),
                "fill=\"none\" stroke=\"#e4e4e4\" stroke-width=\".4\"",
            );
        }
        for (&ink, tiles) in &frame.tiles {
            let tiles = tiles.iter().map(|corners| {
                let [[x, y], [right, top]] = corners.map(|corner| place(corner).map(length));
                format!("M{x} {y}H{right}V{top}H{x}z")
            });
            let ink = colour(ink);
            let paint = format!("fill=\"{ink}\" stroke=\"{ink}\" stroke-width=\"{SEAM}\"");
            self.path(&tiles.collect::<String>(), &paint);
        }
        let outline = format!("M{left} {}H{right}v{}H{left}z", length(top), frame.height);
        let ticks = rules(&xs, &ys, [TICK; 2])
            + &rules(&frame.x.minor_ticks, &frame.y.minor_ticks, [TICK / 2.0; 2]);
        self.path(&(outline + &ticks), "fill=\"none\" stroke=\"#000\" stroke-width=\".5\"");
        frame.shapes.iter().for_each(|(style, shape)| self.shape(style, shape, &place));
        for (value, label) in &frame.y.ticks {
            self.text(label, [left - PAD, up(*value)], " text-anchor=\"end\"");
        }
        for (at, line) in frame.y_label.iter().enumerate() {
            let at = at + layout.label_lines() - frame.y_label.len();
            let turned = [-(top + bottom) / 2.0, 1.0 + (at as f64 + 0.5) * LINE];
            self.text(line, turned, &format!("{CENTRED} transform=\"rotate(-90)\""));
        }
        let Some(lines) = &frame.x_label else { return bottom + PANEL_GAP };
        let below = |line: f64| bottom + PAD + (line + 0.5) * LINE;
        for (value, label) in &frame.x.ticks {
            self.text(label, [across(*value), below(0.0)], CENTRED);
        }
        for (at, line) in lines.iter().enumerate() {
            self.text(line, [(left + right) / 2.0, below(at as f64 + 1.1)], CENTRED);
        }
        below(lines.len() as f64 + 1.0)
    }

    fn path(&mut self, data: &str, paint: &str) {
        if !data.is_empty() {
            self.0 += &format!("<path {paint} d=\"{data}\"/>\n");
        }
    }

    fn shape(&mut self, style: &Style, shape: &Shape, place: &dyn Fn(Spot) -> Spot) {
        let ink = colour(style.colour);
        let line = |spots: &Vec<Spot>| {
            let spots = spots.iter().map(|&spot| place(spot).map(length));
            format!("M{}", spots.map(|[x, y]| format!("{x} {y}")).collect::<Vec<_>>().join(" "))
        };
        match shape {
            Shape::Area(spots) => {
                self.path(&line(spots), &format!("fill=\"{ink}\" fill-opacity=\".22\""))
            }
            Shape::Strokes(strokes) => {
                let lines = strokes.iter().map(|stroke| stroke.to_vec()).collect();
                self.shape(style, &Shape::Lines(lines), place);
            }
            Shape::Lines(lines) => {
                let mut paint =
                    format!("fill=\"none\" stroke=\"{ink}\" stroke-width=\"{}\"", style.width);
                let pattern: Vec<_> =
                    style.dash.iter().flat_map(|dash| dash.pattern()).map(f64::to_string).collect();
                if !pattern.is_empty() {
                    paint += &format!(" stroke-dasharray=\"{}\"", pattern.join(" "));
                }
                self.path(&lines.iter().map(line).collect::<String>(), &paint);
            }
            Shape::Markers(spots) => {
                let outline =
                    style.marker.map(|marker| outline(marker, style.size)).unwrap_or_default();
                let markers = spots.iter().map(|&spot| line(&vec![spot]) + &outline);
                let (fill, width) =
                    (if style.hollow { "none" } else { &ink }, length(style.outline()));
                let paint = format!("fill=\"{fill}\" stroke=\"{ink}\" stroke-width=\"{width}\"");
                self.path(&markers.collect::<String>(), &paint);
            }
        }
    }

    /// A line of text whose digits are centred on `y`.
    fn text(&mut self, text: &Text, [x, y]: Spot, attributes: &str) {
        let (mut content, mut shift) = (String::new(), 0.0);
        for run in text.runs() {
            let wanted = match run.level {
                Level::Base => 0.0,
                Level::Raised => -0.4 * font::SIZE,
                Level::Lowered => 0.22 * font::SIZE,
            };
            let changes = [
                (wanted != shift).then(|| format!(" dy=\"{}\"", length(wanted - shift))),
                (run.level != Level::Base)
                    .then(|| format!(" font-size=\"{}\"", length(SIZE * SCRIPT))),
                run.italic.then(|| " font-style=\"oblique\"".to_owned()),
            ];
            let (changes, text) =
                (changes.into_iter().flatten().collect::<String>(), escape_xml(&run.text));
            content +=
                &if changes.is_empty() { text } else { format!("<tspan{changes}>{text}</tspan>") };
            shift = wanted;
        }
        self.0 += &format!(
            "<text x=\"{}\" y=\"{}\"{attributes}>{content}</text>\n",
            length(x),
            length(y + DROP)
        );
    }
}

/// A marker's path, from its centre. The proportions are those of pgfplots' marks.
fn outline(marker: Marker, size: f64) -> String {
    let radius = size * marker.radius();
    let strokes = |strokes: &[(char, f64, f64)]| -> String {
        let stroke = |&(command, x, y): &(char, f64, f64)| {
            format!("{command}{} {}", length(x * radius), length(y * radius))
        };
        strokes.iter().map(stroke).collect()
    };
    match marker {
        Marker::Arrowhead(side) => {
            let [a, b, c] = side.arrowhead();
            let steps = [('m', [0.0; 2], a), ('l', a, b), ('l', b, c)];
            strokes(&steps.map(|(command, from, to)| {
                (command, (to[0] - from[0]) / radius, (from[1] - to[1]) / radius)
            }))
        }
        Marker::Circle => {
            let (r, d) = (length(radius), length(2.0 * radius));
            format!("m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0-{d} 0z")
        }
        Marker::Square => {
            strokes(&[('m', -1.0, -1.0), ('l', 2.0, 0.0), ('l', 0.0, 2.0), ('l', -2.0, 0.0)]) + "z"
        }
        Marker::Triangle => strokes(&[('m', 0.0, -1.0), ('l', 0.87, 1.5), ('l', -1.74, 0.0)]) + "z",
        Marker::InvertedTriangle => {
            strokes(&[('m', 0.0, 1.0), ('l', 0.87, -1.5), ('l', -1.74, 0.0)]) + "z"
        }
        Marker::Diamond => {
            strokes(&[('m', 0.0, -1.0), ('l', 0.75, 1.0), ('l', -0.75, 1.0), ('l', -0.75, -1.0)])
                + "z"
        }
        Marker::Plus => {
            strokes(&[('m', -1.0, 0.0), ('l', 2.0, 0.0), ('m', -1.0, -1.0), ('l', 0.0, 2.0)])
        }
        Marker::Cross => {
            strokes(&[('m', -0.7, -0.7), ('l', 1.4, 1.4), ('m', -1.4, 0.0), ('l', 1.4, -1.4)])
        }
    }
}
