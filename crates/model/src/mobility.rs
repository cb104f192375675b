//! Models of movement in a square, and the meeting rate that they lead to.

use serde::Serialize;

/// How a node chooses its next leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Movement {
    /// Straight to a uniform point of the square.
    RandomWaypoint,
    /// In a uniform direction, reflected at the walls.
    RandomDirection,
}

impl Movement {
    /// The name in specs and results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::RandomWaypoint => "random-waypoint",
            Self::RandomDirection => "random-direction",
        }
    }
}

/// Nodes that move on their own in a square, from a start in the steady state.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Mobility {
    /// The model.
    pub movement: Movement,
    /// L: the side of the square.
    pub side: f64,
    /// r: the radio range.
    pub range: f64,
    /// The least and the greatest speed, both positive. Each leg's speed is uniform between them.
    pub speeds: [f64; 2],
}
