//! What a spec says of a figure.

use super::caption::Caption;
use super::shared::{Heading, Named, Selection, Vocabulary};
use crate::check::Quantity;
use crate::problem::Span;

/// What a spec says about one axis.
#[derive(Clone, Debug, Default)]
pub struct AxisOptions {
    /// Its label.
    pub label: Option<Caption>,
    /// Where the spec asks for a logarithmic scale, if it does.
    pub log: Option<Span>,
    /// Its ends, the lower first.
    pub range: Option<[f64; 2]>,
}

/// The nodes whose share a panel follows through time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Population {
    /// x(t).
    Destinations,
    /// y(t).
    Relays,
}

/// Columns of the results against each other.
#[derive(Clone, Debug)]
pub struct Lines {
    /// The horizontal axis.
    pub x: Named,
    /// The vertical axis of each panel.
    pub y: Vec<Named>,
    /// What tells the lines apart.
    pub series: Vec<Named>,
    /// Whether shares are drawn as percentages.
    pub percent: bool,
}

/// What a figure draws.
#[derive(Clone, Debug)]
pub enum FigureKind {
    /// Columns of the results.
    Lines(Lines),
    /// The states in which the optimal policy copies.
    PolicyMap,
    /// One replicate of each network beside the fluid path, against time.
    SamplePaths {
        /// The panels.
        panels: Vec<Population>,
        /// The replicate's index.
        replicate: u64,
    },
    /// Fluid paths against time.
    Evolution {
        /// The panels.
        panels: Vec<Population>,
    },
    /// Fluid paths as y against x, with the curve φ = 0.
    PhasePlane,
    /// A replicate and the fluid path as they cross level curves of φ.
    Boundaries {
        /// The values of φ.
        levels: Vec<f64>,
        /// The replicate's index.
        replicate: u64,
    },
    /// A limit theorem's errors against K.
    Convergence {
        /// The check's name.
        check: String,
        /// The name's place.
        span: Span,
        /// The errors to draw, each with its place. If it is empty, all are drawn.
        quantities: Vec<(Quantity, Span)>,
    },
    /// The delay's distribution function, for each row.
    DelayDistribution,
}

/// A figure.
#[derive(Clone, Debug)]
pub struct Figure {
    /// Its name, caption and label.
    pub heading: Heading,
    /// What it draws.
    pub kind: FigureKind,
    /// The rows that it draws, or whose networks it draws.
    pub selection: Selection,
    /// The horizontal axis.
    pub x_axis: AxisOptions,
    /// The vertical axis of each panel.
    pub y_axes: Vec<AxisOptions>,
    /// The spec's labels and order.
    pub vocabulary: Vocabulary,
}

impl Figure {
    pub(super) fn named_columns(&self) -> Vec<&Named> {
        let mut columns: Vec<&Named> = self.selection.columns.iter().collect();
        if let FigureKind::Lines(lines) = &self.kind {
            columns.extend([&lines.x].into_iter().chain(&lines.y).chain(&lines.series));
        }
        columns
    }
}
