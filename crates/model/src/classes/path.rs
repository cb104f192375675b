//! The fluid path of a network with classes.

use serde::{Deserialize, Serialize};

use super::declared::PerClass;
use super::network::PerGroup;

/// The fluid path under the timers of least fluid cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClassPath {
    /// Times in order, each with the nodes of each group that hold the packet.
    pub points: Vec<(f64, PerGroup<f64>)>,
    /// When copying to each class stops.
    pub stop_times: PerClass<f64>,
    /// τ: when the target is reached.
    pub delivery: f64,
}

impl ClassPath {
    /// The holders at a time, on the straight line between two points.
    pub fn at(&self, time: f64) -> PerGroup<f64> {
        let next = self.points.partition_point(|point| point.0 < time);
        let next = next.clamp(1, self.points.len() - 1);
        let ((from, before), (to, after)) = (&self.points[next - 1], &self.points[next]);
        let along = (time - from) / (to - from);
        std::array::from_fn(|group| before[group] + along * (after[group] - before[group]))
    }
}
