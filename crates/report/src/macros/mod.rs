//! `macros.tex`: named numbers for a paper's running text.

mod definition;
mod derived;
mod terms;

pub(crate) use definition::{Definition, latex};
pub(crate) use derived::jobs;
pub(crate) use terms::preflight;
