//! Converts our SVG to PDF and PNG.

use std::sync::{Arc, LazyLock};

use krilla::configure::{ConfigurationBuilder, PdfVersion};
use krilla::geom::Size;
use krilla::page::PageSettings;
use krilla::{Document, SerializeSettings};
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Source};
use resvg::usvg::{Options, Tree};

use super::svg::ZOOM;
use crate::error::Error;

/// Pixels per point in a PNG: 288 to the inch.
const RESOLUTION: f32 = 4.0;

static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    for font in [dejavu::sans::regular(), dejavu::sans::oblique()] {
        fonts.load_font_source(Source::Binary(Arc::new(font)));
    }
    Arc::new(fonts)
});

pub(super) fn pdf_and_png(svg: &str) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let options = Options { fontdb: FONTS.clone(), ..Options::default() };
    let tree = Tree::from_str(svg, &options).map_err(|error| Error::encoding("a figure", error))?;
    let points = [tree.size().width(), tree.size().height()].map(|pixels| pixels / ZOOM as f32);
    let pdf = pdf(&tree, points).map_err(|cause| Error::encoding("a figure as PDF", cause))?;
    let png = png(&tree, points).map_err(|cause| Error::encoding("a figure as PNG", cause))?;
    Ok((pdf, png))
}

/// krilla writes no date, and derives the file's id from its content.
fn pdf(tree: &Tree, [width, height]: [f32; 2]) -> Result<Vec<u8>, String> {
    let size = Size::from_wh(width, height).ok_or("it has no area")?;
    // pdflatex writes PDF 1.5, and warns about each newer file that it includes.
    let configuration = ConfigurationBuilder::new().with_version(PdfVersion::Pdf15).finish();
    let configuration = configuration.map_err(|error| format!("{error:?}"))?;
    let settings = SerializeSettings { configuration, enable_tagging: false, ..Default::default() };
    let mut document = Document::new_with(settings);
    let mut page = document.start_page_with(PageSettings::new(size));
    let mut surface = page.surface();
    let drawn = surface.draw_svg(tree, size, SvgSettings::default());
    surface.finish();
    page.finish();
    drawn.ok_or("it could not be drawn")?;
    document.finish().map_err(|error| format!("{error:?}"))
}

fn png(tree: &Tree, points: [f32; 2]) -> Result<Vec<u8>, String> {
    let [width, height] = points.map(|points| (points * RESOLUTION).round() as u32);
    let mut pixels = Pixmap::new(width, height).ok_or("it has no area")?;
    let scale = RESOLUTION / ZOOM as f32;
    resvg::render(tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());
    pixels.encode_png().map_err(|error| error.to_string())
}
