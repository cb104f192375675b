//! Paths through the scaled state space, for the limit theorems and their figures.

use serde::{Deserialize, Serialize};

/// The shares of all K nodes that hold the packet at one time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PathPoint {
    /// The time.
    pub t: f64,
    /// m/K: destinations.
    pub x: f64,
    /// n/K: relays.
    pub y: f64,
}

/// The optimal policy's path: the fluid one, or one replicate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Path {
    /// The points, in order of time. A sampled path holds each point until the next.
    pub points: Vec<PathPoint>,
    /// Where copying to relays stops: at τ* on the fluid path.
    pub stop: PathPoint,
    /// Where the target is reached: at τ on the fluid path.
    pub delivery: PathPoint,
}

/// The co-state p2 and the Hamiltonian at one time of a timer's fluid path.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Costate {
    /// The time.
    pub t: f64,
    /// Whether the timer copies here. The switch has one entry for each side.
    pub copying: bool,
    /// What one more unit of y would add to the cost. Copying pays where it is negative.
    pub p2: f64,
    /// The Hamiltonian, which is 0 along an optimal path.
    pub hamiltonian: f64,
}
