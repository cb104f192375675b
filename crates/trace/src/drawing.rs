//! Files of well-known text (WKT), in which maps, places and routes come.
//!
//! A file holds many geometries, each on any number of lines. This cuts them apart, and the `wkt` crate
//! parses each.

use std::path::Path;

use relaylab_model::mobility::{Drawing, MAX_VERTICES, Point, Shape};
use relaylab_model::network::MAGNITUDES;
use relaylab_wording::grouped;
use wkt::Wkt;
use wkt::types::{Coord, LineString};

use crate::excerpt::excerpt;
use crate::text::read_text;
use crate::unreadable::Unreadable;

/// The parser calls itself for each collection within another, so their depth is bounded.
const DEEPEST: usize = 8;

const FORM: &str =
    "write well-known text (WKT), as in `LINESTRING (0 0, 50 20)` and `POINT (50 20)`";

/// Reads a file of lines and points.
pub fn read_drawing(path: &Path) -> Result<Drawing, Unreadable> {
    parse(&read_text(path)?)
}

fn parse(text: &str) -> Result<Drawing, Unreadable> {
    // Each point ends at a comma or a bracket.
    if text.bytes().filter(|byte| b",)".contains(byte)).count() > MAX_VERTICES {
        let cause =
            format!("the file has more points than the limit of {}", grouped(MAX_VERTICES as u64));
        return Err(Unreadable::whole(cause, "cut the map down to the part in which nodes move"));
    }
    let (mut drawing, mut rest, mut line) = (Drawing::default(), text, 1);
    loop {
        let start = rest.trim_start();
        line += rest[..rest.len() - start.len()].matches('\n').count() as u64;
        if start.is_empty() {
            return Ok(drawing);
        } else if start.starts_with('#') {
            rest = &start[start.find('\n').unwrap_or(start.len())..];
            continue;
        }
        let first = || excerpt(start.lines().next().unwrap_or_default().as_bytes());
        let refuse =
            |fault: &str| Unreadable::at(line, format!("`{}` is not WKT: {fault}", first()), FORM);
        let own;
        (own, rest) = start.split_at(length_of_first(start).map_err(refuse)?);
        // GDAL and PostGIS may write a height without the `Z` that the standard asks for.
        let with_heights = |fault| own.replacen('(', " Z (", 1).parse().or(Err(fault));
        let geometry = own
            .parse()
            .or_else(with_heights)
            .map_err(|fault: &str| refuse(&fault.to_lowercase()))?;
        add(&mut drawing, geometry, line).ok_or_else(|| refuse("a coordinate is too large"))?;
        line += own.matches('\n').count() as u64;
    }
}

/// The length of the geometry with which a text starts.
fn length_of_first(text: &str) -> Result<usize, &'static str> {
    const EMPTY: &[u8] = b"EMPTY";
    let mut depth = 0;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' if depth == DEEPEST => return Err("its brackets are not closed"),
            b'(' => depth += 1,
            b')' if depth <= 1 => return Ok(at + 1),
            b')' => depth -= 1,
            _ if depth > 0 => {}
            _ if text.as_bytes()[..=at]
                .last_chunk::<5>()
                .is_some_and(|it| it.eq_ignore_ascii_case(EMPTY)) =>
            {
                return Ok(at + 1);
            }
            _ if !byte.is_ascii_alphabetic() && !byte.is_ascii_whitespace() => {
                return Err("it does not start with the name of a shape");
            }
            _ => {}
        }
    }
    Err("the file ends within it")
}

/// Adds the shapes of a geometry. It returns `None` if a coordinate is out of range.
fn add(drawing: &mut Drawing, geometry: Wkt<f64>, line: u64) -> Option<()> {
    let keep = |shapes: &mut Vec<Shape>, coordinates: &[Coord<f64>]| {
        let point = |&Coord { x, y, .. }: &Coord<f64>| {
            [x, y].iter().all(|it| it.abs() <= *MAGNITUDES.end()).then_some(Point { x, y })
        };
        let points: Vec<Point> = coordinates.iter().map(point).collect::<Option<_>>()?;
        shapes.extend((!points.is_empty()).then_some(Shape { line, points }));
        Some(())
    };
    match geometry {
        Wkt::Point(point) => keep(&mut drawing.points, point.coord().copied().as_slice())?,
        Wkt::MultiPoint(points) => {
            points
                .points()
                .iter()
                .try_for_each(|it| keep(&mut drawing.points, it.coord().copied().as_slice()))?;
        }
        Wkt::LineString(points) => keep(&mut drawing.lines, points.coords())?,
        Wkt::MultiLineString(lines) => {
            lines
                .line_strings()
                .iter()
                .map(LineString::coords)
                .try_for_each(|it| keep(&mut drawing.lines, it))?;
        }
        Wkt::Polygon(_) | Wkt::MultiPolygon(_) => drawing.polygons += 1,
        Wkt::GeometryCollection(all) => {
            all.into_inner().0.into_iter().try_for_each(|it| add(drawing, it, line))?
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_geometry_may_take_many_lines_and_a_line_may_hold_many() {
        let text = "# streets\nLINESTRING (0 0,\n  1 1)\n\npoint(2 3) MULTILINESTRING ((0 0, 0 1), (5 5, 6 6, 7 7))\nLINESTRING EMPTY\nPOLYGON ((0 0, 1 0, 1 1, 0 0))";
        let Drawing { lines, points, polygons } = parse(text).unwrap();
        let found = Vec::from_iter(lines.iter().map(|it| (it.line, it.points.len())));
        assert_eq!((found, polygons), (vec![(2, 2), (5, 2), (5, 3)], 1));
        assert_eq!(points, [Shape { line: 5, points: vec![Point { x: 2.0, y: 3.0 }] }]);
    }

    #[test]
    fn heights_are_left_out_with_or_without_their_tag() {
        let flat = parse("LINESTRING (0 0, 1 2)").unwrap().lines;
        for text in ["LINESTRING Z (0 0 5, 1 2 6)", "LINESTRING(0 0 5, 1 2 6)"] {
            assert_eq!(parse(text).unwrap().lines, flat);
        }
    }

    #[test]
    fn what_is_not_well_known_text_is_refused_at_its_line() {
        let deep = "GEOMETRYCOLLECTION (".repeat(100_000);
        for bad in [
            "time,a,b",
            "<osm>",
            "LINESTRING (0 0, 1)",
            "LINESTRING (0 0, 1 1",
            "CIRCLE (0 0)",
            "POINT (1e99 0)",
            ")",
            &deep,
        ] {
            let cause = parse(&format!("POINT (0 0)\n{bad}")).unwrap_err().cause;
            assert!(cause.starts_with("line 2: ") && cause.contains("is not WKT"), "{cause}");
        }
    }
}
