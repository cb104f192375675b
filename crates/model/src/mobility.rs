//! Models of movement in a square, and the meeting rate that they lead to.

use std::f64::consts::PI;

use serde::Serialize;

/// The points on each axis of the midpoint rule for E\[V\], which is then good to about 1e-4. The
/// formula that it enters is itself good only to a few percent.
const POINTS: u32 = 64;

/// How a node chooses its next leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Movement {
    /// Straight to a uniform point of the square.
    RandomWaypoint,
    /// In a uniform direction for an exponential time, reflected at the walls.
    RandomDirection,
}

impl Movement {
    /// Both.
    pub const ALL: [Self; 2] = [Self::RandomWaypoint, Self::RandomDirection];

    /// The name in specs and results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::RandomWaypoint => "random-waypoint",
            Self::RandomDirection => "random-direction",
        }
    }

    /// ω: how much likelier two nodes are to be at one place than if both were uniform.
    const fn crowding(self) -> f64 {
        match self {
            Self::RandomWaypoint => 1.3683,
            Self::RandomDirection => 1.0,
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

impl Mobility {
    /// λ ≈ 2ωr·E\[V\]/L², for a range that is small beside the side (Groenevelt, Nain and Koole,
    /// 2005).
    pub fn meeting_rate(&self) -> f64 {
        2.0 * self.movement.crowding() * self.range * self.mean_relative_speed()
            / (self.side * self.side)
    }

    /// The quantile of a node's speed in the steady state. Under random waypoint a slow leg lasts
    /// longer, so the density is proportional to 1/v.
    pub fn steady_speed(&self, level: f64) -> f64 {
        let [slow, fast] = self.speeds;
        match self.movement {
            Movement::RandomWaypoint => slow * libm::pow(fast / slow, level),
            Movement::RandomDirection => slow + (fast - slow) * level,
        }
    }

    /// E\[V\], for two nodes in the steady state whose headings differ by a uniform angle.
    pub fn mean_relative_speed(&self) -> f64 {
        let levels = (0..POINTS).map(|point| (f64::from(point) + 0.5) / f64::from(POINTS));
        let speeds: Vec<f64> = levels.clone().map(|level| self.steady_speed(level)).collect();
        let mut sum = 0.0;
        for cosine in levels.map(|level| libm::cos(PI * level)) {
            for u in &speeds {
                sum += speeds
                    .iter()
                    .map(|v| (u * u + v * v - 2.0 * u * v * cosine).sqrt())
                    .sum::<f64>();
            }
        }
        sum / f64::from(POINTS.pow(3))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error of the midpoint rule.
    const TOLERANCE: f64 = 2e-4;

    #[test]
    fn at_one_speed_the_rate_is_the_closed_form() {
        // E[V] = 4v/π, so λ = 8ωrv/(πL²).
        for (movement, omega) in
            [(Movement::RandomWaypoint, 1.3683), (Movement::RandomDirection, 1.0)]
        {
            let mobility = Mobility { movement, side: 1000.0, range: 10.0, speeds: [2.0; 2] };
            let expected = 8.0 * omega * 10.0 * 2.0 / (PI * 1e6);
            assert!((mobility.meeting_rate() / expected - 1.0).abs() < TOLERANCE);
        }
    }

    #[test]
    fn with_speeds_from_four_to_ten_the_relative_speed_is_that_of_the_elliptic_integral() {
        for (movement, expected) in
            [(Movement::RandomWaypoint, 8.66331), (Movement::RandomDirection, 9.23702)]
        {
            let mobility = Mobility { movement, side: 4.0, range: 0.05, speeds: [4.0, 10.0] };
            assert!((mobility.mean_relative_speed() / expected - 1.0).abs() < TOLERANCE);
        }
    }
}
