//! What the kinds of figure have in common.

use relaylab_experiment::Problem;
use relaylab_experiment::outputs::Figure;

use crate::plot::{Colour, Marker, Plot, Style};
use crate::rows::Owner;
use crate::sheet::Sheet;
use crate::text::Text;

/// More lines than this cannot be told apart in one column, and their legend would fill it.
pub(super) const MOST_SERIES: usize = 24;

pub(super) const INTERVALS: &str = "Bars and bands are 95% confidence intervals.";

/// The ring around a point at which some replicates missed the target.
pub(super) fn cut_off_ring() -> Style {
    Style { size: 3.6, width: 0.6, ..Style::event(Colour::BLACK, Marker::Circle) }
}

pub(super) fn owner(spec: &Figure) -> Owner<'_> {
    Owner { kind: "figure", name: &spec.heading.name, span: &spec.heading.span }
}

/// What a kind of figure makes, before the spec's own words and axes are applied.
#[derive(Debug)]
pub(super) struct Sketch {
    pub(super) plot: Plot,
    pub(super) sheet: Sheet,
    /// The caption, if the spec gives none.
    pub(super) caption: Text,
    /// What any caption must add.
    pub(super) notes: Vec<Text>,
}

pub(super) fn refuse_crowd(
    spec: &Figure,
    count: usize,
    most: usize,
    things: &str,
) -> Result<(), Problem> {
    if count <= most {
        return Ok(());
    }
    Err(owner(spec).problem(
        format!("would draw {count} {things}, past the limit of {most}"),
        "pick fewer rows with `where`, or split the figure",
    ))
}
