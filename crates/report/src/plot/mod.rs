//! Plots at the width of one column, as SVG, PDF, PNG and pgfplots.
//!
//! One layout decides the ranges, the ticks, the clipping and the legend, so that all four formats
//! show the same picture. The legend stands above the axes, where it can cover no data.
//!
//! ```
//! use relaylab_report::plot::{Axis, Plot, Series};
//!
//! let gaps = Series::new(0, "measured", [(1.0, 0.9), (10.0, 0.4), (100.0, 0.01)]);
//! let plot = Plot::new(Axis::log("Gap (s)"), Axis::log("Share of longer gaps"), vec![gaps]);
//! assert!(plot.svg().contains("Share of longer gaps"));
//! ```

mod colours;
mod data;
mod files;
mod font;
mod layout;
mod pgfplots;
mod render;
mod scale;
mod shapes;
mod style;
mod svg;

pub(crate) use colours::ColourScale;
pub use data::{Axis, Form, Panel, Plot, Point, Series, Tile};
pub(crate) use files::Pictures;
pub use style::{Colour, Dash, Marker, Side, Style};
