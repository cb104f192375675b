//! A plot in each format.

use relaylab_experiment::Cell;

use super::data::Plot;
use super::{layout, pgfplots, render, svg};
use crate::csv;
use crate::error::Error;
use crate::file::File;
use crate::text::Text;

impl Plot {
    /// The plot as SVG, with its text as text.
    pub fn svg(&self) -> String {
        svg::draw(&layout::Layout::new(self))
    }

    /// Every point, unrounded, in the columns `panel`, `series`, `x` and `y`.
    pub fn csv(&self) -> Vec<u8> {
        let mut cells = Vec::new();
        for panel in &self.panels {
            for series in &panel.series {
                let names = [&panel.y.label, &series.label].map(|name| Cell::from(&*name.plain()));
                for point in &series.points {
                    cells.extend(names.iter().cloned().chain([point.x, point.y].map(Cell::Number)));
                }
            }
        }
        csv::of_cells(&["panel", "series", "x", "y"], cells.into_iter())
    }

    /// `STEM.svg`, `.pdf`, `.png`, `.tex` and `.csv`. The `.tex` is a bare pgfplots picture.
    pub fn files(&self, stem: &str) -> Result<Vec<File>, Error> {
        let Pictures { svg, pdf, png, tex } = self.pictures(None)?;
        let files = [
            ("svg", svg.into()),
            ("pdf", pdf),
            ("png", png),
            ("tex", tex.into()),
            ("csv", self.csv()),
        ];
        Ok(files.map(|(extension, bytes)| (format!("{stem}.{extension}"), bytes)).into())
    }

    /// The plot in each format. With a caption and a label, the LaTeX is a float.
    pub(crate) fn pictures(&self, float: Option<(&Text, &str)>) -> Result<Pictures, Error> {
        let layout = layout::Layout::new(self);
        let svg = svg::draw(&layout);
        let (pdf, png) = render::pdf_and_png(&svg)?;
        Ok(Pictures { svg, pdf, png, tex: pgfplots::file(&layout, float) })
    }
}

pub(crate) struct Pictures {
    pub(crate) svg: String,
    pub(crate) pdf: Vec<u8>,
    pub(crate) png: Vec<u8>,
    pub(crate) tex: String,
}
