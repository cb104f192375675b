//! Draws a layout with pgfplots, so that a figure takes the paper's fonts and its column's width.

use relaylab_wording::brief;

use super::font::LINE;
use super::layout::{COLUMN_GAP, Frame, Layout, LegendEntry, PAD, PANEL_GAP, SEAM};
use super::scale::Scale;
use super::shapes::{Shape, Spot};
use super::style::{Colour, Marker, Side, Style};
use crate::text::Text;

/// The legend is laid out for the narrowest common column, that of LaTeX's own article.
const NARROWEST_COLUMN: f64 = 229.0;

/// The width of a paper's type, relative to that of the font in which labels are measured.
const TEX_TYPE: f64 = 0.93;

/// The picture takes the line's width, but grows no wider than this, in points.
const WIDEST: f64 = 300.0;

/// Significant digits of a coordinate, which place it within a hundredth of a point.
const DIGITS: usize = 6;

const SETTINGS: &str = r"\pgfplotsset{compat=1.13, every axis/.append style={scale only axis, clip=false,
  font=\footnotesize, scaled ticks=false, tick pos=left, tick style={black, thin},
  major tick length=2.5pt, minor tick length=1.25pt, grid=major, grid style={black!10, thin},
  xlabel style={align=center}, ylabel style={align=center, anchor=south, inner sep=1pt},
  legend cell align=left}}
\def\RelaylabShares{\pgfplotspointrelaxisxy{0}{0}\pgfgetlastxy\RelaylabX\RelaylabY
  \pgfplotspointrelaxisxy{1}{1}\pgfgetlastxy\RelaylabRight\RelaylabTop
  \pgftransformshift{\pgfpoint\RelaylabX\RelaylabY}}%
\def\RelaylabAt#1#2{\pgfqpoint{\the\dimexpr(\RelaylabRight-\RelaylabX)*(#1)/10000\relax}%
  {\the\dimexpr(\RelaylabTop-\RelaylabY)*(#2)/10000\relax}}%
\def\RelaylabTile#1 #2 #3 #4;{\pgfpathrectangle{\RelaylabAt{#1}{#2}}{\RelaylabAt{#3}{#4}}}%
\def\RelaylabStroke#1 #2 #3 #4;{\pgfpathmoveto{\RelaylabAt{#1}{#2}}%
  \pgfpathlineto{\RelaylabAt{#1+#3}{#2+#4}}}%
\pgfdeclareplotmark{RelaylabArrowhead}{\pgfpathmoveto{\pgfqpoint{-1.8pt}{3.6pt}}%
  \pgfpathlineto{\pgfqpoint{0pt}{5.8pt}}\pgfpathlineto{\pgfqpoint{1.8pt}{3.6pt}}\pgfusepathqstroke}%";

/// Scales the picture down in the rare case that its labels are wider than was estimated.
const FIT: &str = r"\ifdim\wd\RelaylabBox>\linewidth
  \sbox\RelaylabBox{\resizebox{\linewidth}{!}{\usebox\RelaylabBox}}\fi";

pub(super) fn file(layout: &Layout, float: Option<(&Text, &str)>) -> String {
    let axes: String = (0..layout.frames.len()).map(|at| axis(layout, at)).collect();
    let bare = r"\noindent\usebox\RelaylabBox";
    let placed = float.map_or(bare.to_owned(), |(caption, label)| {
        // Inside a float or a box, the caption is left to the author.
        format!(
            "\\ifnum0\\ifinner1\\fi\\ifcsname @captype\\endcsname1\\fi>0 {bare}\\else\n\
             \\begin{{figure}}[tbp]\\centering\\usebox\\RelaylabBox\n\
             \\caption{{{}}}\\label{{{label}}}\n\\end{{figure}}\\fi",
            caption.latex()
        )
    });
    format!(
        "\\ifdefined\\RelaylabBox\\else\\newsavebox\\RelaylabBox\\fi\n\\begingroup\n\
         \\edef\\RelaylabWidth{{\\ifdim\\linewidth>{WIDEST}pt {WIDEST}pt\\else\\the\\linewidth\\fi}}%\n\
         \\begin{{lrbox}}{{\\RelaylabBox}}\\begin{{tikzpicture}}[line join=round]\n{SETTINGS}\n{axes}\
         \\end{{tikzpicture}}\\end{{lrbox}}%\n{FIT}\n{placed}\n\\endgroup\n"
    )
}

/// Whether an axis needs more than the five or so digits that pgfplots computes with. An axis that
/// is narrow beside its values, or is of extreme size, is then written in shares of its length,
/// under its true labels.
fn is_beyond_pgfplots(scale: &Scale) -> bool {
    let [from, to] = [0.0, 1.0].map(|share| scale.value(share));
    let size = from.abs().max(to.abs());
    to - from < size * if scale.log { 0.5 } else { 0.02 } || !(1e-9..1e9).contains(&size)
}

fn coordinate(scale: &Scale, share: f64) -> String {
    if is_beyond_pgfplots(scale) {
        return format!("{share:.5}");
    }
    // A value that is 0 comes back from its share as a rounding error.
    let is_zero = !scale.log && (share - scale.share(0.0)).abs() < 1e-9;
    brief(if is_zero { 0.0 } else { scale.value(share) }, DIGITS)
}

fn scale_options(name: char, scale: &Scale, is_labelled: bool) -> String {
    let list = |values: &mut dyn Iterator<Item = f64>| {
        let values: Vec<_> =
            values.map(|value| coordinate(scale, scale.share(value).clamp(0.0, 1.0))).collect();
        format!("{{{}}}", values.join(","))
    };
    let labels =
        scale.ticks.iter().filter(|_| is_labelled).map(|tick| format!("{{{}}}", tick.1.latex()));
    let mode = if scale.log && !is_beyond_pgfplots(scale) { "log" } else { "linear" };
    format!(
        "{name}mode={mode}, {name}min={}, {name}max={},\n  {name}tick={}, minor {name}tick={},\n  \
         {name}ticklabels={{{}}}",
        coordinate(scale, 0.0),
        coordinate(scale, 1.0),
        // To pgfplots, an empty list asks for its own ticks.
        if scale.ticks.is_empty() {
            r"\empty".into()
        } else {
            list(&mut scale.ticks.iter().map(|tick| tick.0))
        },
        list(&mut scale.minor_ticks.iter().copied()),
        labels.collect::<Vec<_>>().join(","),
    )
}

fn lines(lines: &[Text]) -> String {
    lines.iter().map(Text::latex).collect::<Vec<_>>().join(r"\\")
}

fn axis(layout: &Layout, at: usize) -> String {
    let frame = &layout.frames[at];
    let [left, right] = layout.margins;
    let mut options = vec![
        format!(
            "name=panel{at}, width=\\RelaylabWidth-{}pt, height={}pt",
            left + right + PAD,
            frame.height
        ),
        scale_options('x', &frame.x, frame.x_label.is_some()),
        scale_options('y', &frame.y, true),
        format!("ylabel={{{}}}", lines(&frame.y_label)),
        // The labels of all panels stand in one line.
        format!("ylabel style={{at={{(0,0.5)}}, yshift={:.0}pt}}", layout.tick_width() + 1.5 * PAD),
    ];
    options.extend(frame.x_label.as_ref().map(|label| format!("xlabel={{{}}}", lines(label))));
    options.extend((!frame.tiles.is_empty()).then(|| "grid=none, axis on top".to_owned()));
    let mut legend = String::new();
    if let Some(above) = at.checked_sub(1) {
        let labels = layout.frames[above].x_label.as_ref().map_or(0, |label| label.len() + 2);
        let gap = PANEL_GAP + labels as f64 * LINE;
        options
            .push(format!("at={{(panel{above}.south west)}}, anchor=north west, yshift=-{gap}pt"));
    } else if !layout.keys.is_empty() {
        let columns = layout.legend_columns(NARROWEST_COLUMN / TEX_TYPE);
        let is_wide = columns.iter().sum::<f64>() - COLUMN_GAP > NARROWEST_COLUMN - left - right;
        let (x, anchor) = if is_wide { (1.0, "south east") } else { (0.5, "south") };
        options.push(format!(
            "legend columns={}, legend style={{at={{({x},1)}}, anchor={anchor}, yshift=2pt,\n    \
             draw=none, fill=none, inner xsep=0pt, row sep=-2pt,\n    \
             nodes={{align=left, inner xsep=3pt}},\n    \
             /tikz/every even column/.append style={{column sep=1pt}}}}",
            columns.len()
        ));
        legend = layout.keys.iter().map(key).collect();
    }
    let shapes: String =
        frame.shapes.iter().map(|(style, drawn)| shape(frame, style, drawn)).collect();
    let tiles = frame.tiles.iter().map(|(&colour, tiles)| {
        path(&format!("{}, line width={SEAM}pt", ink(colour)), tiles, true)
    });
    // An axis with no plot at all would ignore its ends.
    let anchor = format!(
        "\\addplot[forget plot, draw=none] coordinates {{({},{})}};\n",
        coordinate(&frame.x, 0.5),
        coordinate(&frame.y, 0.5)
    );
    let tiles: String =
        (!frame.tiles.is_empty()).then_some(anchor).into_iter().chain(tiles).collect();
    format!("\\begin{{axis}}[{}]\n{tiles}{shapes}{legend}\\end{{axis}}\n", options.join(",\n  "))
}

/// Rectangles or strokes, each from two spots, in ten-thousandths of the panel. They bypass
/// pgfplots and TikZ, which have neither the speed nor the memory for thousands.
fn path(options: &str, pairs: &[[Spot; 2]], are_tiles: bool) -> String {
    /// A path takes time in the square of its length.
    const MOST_IN_ONE: usize = 60;
    let (command, action) = if are_tiles { ("Tile", "fill,stroke") } else { ("Stroke", "stroke") };
    let pair = |[from, to]: &[Spot; 2]| {
        let [x, y, to_x, to_y] =
            [from[0], from[1], to[0], to[1]].map(|share| (share * 1e4).round());
        format!("\\Relaylab{command} {x} {y} {} {};", to_x - x, to_y - y)
    };
    let paths = pairs.chunks(MOST_IN_ONE).map(|pairs| {
        let rows = pairs.chunks(2).map(|row| row.iter().map(pair).collect::<String>() + "%\n");
        format!("{}\\pgfusepath{{{action}}}\n", rows.collect::<String>())
    });
    format!(
        "\\pgfplotsextra{{\\begin{{scope}}[{options}]\\RelaylabShares\n{}\\end{{scope}}}}\n",
        paths.collect::<String>()
    )
}

fn ink(Colour([red, green, blue]): Colour) -> String {
    format!("color={{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

fn stroke(style: &Style) -> String {
    let pattern = style.dash.map_or(&[][..], |dash| dash.pattern()).chunks(2);
    let pattern: Vec<_> =
        pattern.map(|pair| format!("on {}pt off {}pt", pair[0], pair[1])).collect();
    let dashes = if pattern.is_empty() {
        String::new()
    } else {
        format!(", dash pattern={}", pattern.join(" "))
    };
    format!("line width={}pt{dashes}", style.width)
}

fn marks(style: &Style, is_key: bool) -> String {
    let Some(marker) = style.marker else { return "no markers".to_owned() };
    let [hollow, filled] = match marker {
        Marker::Circle => ["o", "*"],
        Marker::Square => ["square", "square*"],
        Marker::Triangle | Marker::InvertedTriangle => ["triangle", "triangle*"],
        Marker::Diamond => ["diamond", "diamond*"],
        Marker::Plus => ["+", "+"],
        Marker::Cross => ["x", "x"],
        Marker::Arrowhead(_) => ["RelaylabArrowhead"; 2],
    };
    let turn = match marker {
        Marker::InvertedTriangle | Marker::Arrowhead(Side::Down) => ", rotate=180",
        Marker::Arrowhead(Side::Left) => ", rotate=90",
        Marker::Arrowhead(Side::Right) => ", rotate=-90",
        _ => "",
    };
    // In the legend, an arrowhead stands in the middle of its key.
    let [x, y] = if is_key { style.marker_offset() } else { [0.0; 2] };
    let shift = if [x, y] == [0.0; 2] {
        String::new()
    } else {
        format!(", shift={{({:.1}pt,{:.1}pt)}}", -x, -y)
    };
    format!(
        "mark={}, mark size={:.2}pt, mark options={{solid, line width={:.2}pt{shift}{turn}}}",
        if style.hollow { hollow } else { filled },
        style.size * marker.radius(),
        style.outline(),
    )
}

const AREA: &str = "fill, fill opacity=0.22, draw opacity=0";

fn shape(frame: &Frame, style: &Style, shape: &Shape) -> String {
    let plot = |options: &str, spots: &Vec<Spot>| {
        let pair = |spot: &Spot| {
            format!("({},{})", coordinate(&frame.x, spot[0]), coordinate(&frame.y, spot[1]))
        };
        let rows: Vec<_> =
            spots.chunks(5).map(|row| row.iter().map(pair).collect::<Vec<_>>().join(" ")).collect();
        format!(
            "\\addplot[forget plot, {}, {options}] coordinates {{\n  {}}};\n",
            ink(style.colour),
            rows.join("\n  ")
        )
    };
    match shape {
        Shape::Area(spots) => plot(AREA, spots),
        Shape::Markers(spots) => plot(&format!("only marks, {}", marks(style, false)), spots),
        Shape::Strokes(strokes) => {
            path(&format!("{}, {}", ink(style.colour), stroke(style)), strokes, false)
        }
        Shape::Lines(lines) => lines.iter().map(|line| plot(&stroke(style), line)).collect(),
    }
}

fn key(key: &LegendEntry) -> String {
    let image = match key.style.dash {
        _ if key.is_area => format!("area legend, {AREA}"),
        Some(_) => format!("{}, {}", stroke(&key.style), marks(&key.style, true)),
        None => format!("only marks, {}", marks(&key.style, true)),
    };
    format!(
        "\\addlegendimage{{{}, {image}}}\n\\addlegendentry{{{}}}\n",
        ink(key.style.colour),
        lines(&key.lines)
    )
}
