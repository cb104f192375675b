//! Tables: rows of the results sorted into a grid, then rounded and written in each format.

mod files;
mod grid;
mod latex;
mod markup;
mod plain;
mod present;
mod split;
mod tabular;

pub(crate) use grid::{Grid, grids};
pub(crate) use markup::{html, markdown};
pub(crate) use plain::plain;
pub use plain::{estimate_text, text_table};
pub(crate) use tabular::{Entry, Tabular};
