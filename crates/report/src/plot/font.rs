//! The one font of the figures. It is built in, so no picture depends on the machine's fonts.

use std::sync::LazyLock;

use ttf_parser::Face;

use crate::text::{Level, Text};

/// A browser without DejaVu falls back on Verdana, whose letters are as wide.
pub(super) const FAMILY: &str = "DejaVu Sans,Verdana,sans-serif";

/// The size of all text, in points. DejaVu's letters are large, so this reads like 8 pt type.
pub(super) const SIZE: f64 = 7.5;

/// From one line of text to the next.
pub(super) const LINE: f64 = 10.0;

/// The size of superscripts and subscripts, relative to the text's.
pub(super) const SCRIPT: f64 = 0.76;

static FACE: LazyLock<Option<Face>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).ok());

/// The width of a line of text in points. A character that the font lacks counts as a square.
pub(super) fn width(text: &Text) -> f64 {
    let advance = |letter: char| {
        let face = FACE.as_ref()?;
        let units = face.glyph_hor_advance(face.glyph_index(letter)?)?;
        Some(f64::from(units) / f64::from(face.units_per_em()))
    };
    let runs = text.runs().into_iter().map(|run| {
        let ems: f64 = run.text.chars().map(|letter| advance(letter).unwrap_or(1.0)).sum();
        ems * SIZE * if run.level == Level::Base { 1.0 } else { SCRIPT }
    });
    runs.sum()
}
