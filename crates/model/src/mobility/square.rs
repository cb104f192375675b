//! Movement in a square that is simple enough to have a formula for its meeting rate.

use std::cell::Cell;
use std::f64::consts::PI;

use super::motion::Movement;
use crate::statistics::Interval;

/// The points on each axis of the midpoint rule for E\[V\], which is then good to about 1e-4. The
/// formula that it enters is itself good only to a few percent.
const POINTS: u32 = 64;

/// Nodes that move on their own in a square, from a start in the steady state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Square {
    /// Random waypoint or random direction.
    pub movement: Movement,
    /// L: the side of the square.
    pub side: f64,
    /// r: the radio range.
    pub range: f64,
    /// The least and the greatest speed, both positive. Each leg's speed is uniform between them.
    pub speeds: Interval,
}

impl Square {
    /// λ ≈ 2ωr·E\[V\]/L², for a range that is small beside the side (Groenevelt, Nain and Koole,
    /// 2005).
    pub fn meeting_rate(&self) -> f64 {
        // ω: how much likelier two nodes are to be at one place than if both were uniform.
        let crowding = if self.movement == Movement::RandomWaypoint { 1.3683 } else { 1.0 };
        2.0 * crowding * self.range * self.mean_relative_speed() / (self.side * self.side)
    }

    /// E\[V\], for two nodes in the steady state whose headings differ by a uniform angle.
    pub fn mean_relative_speed(&self) -> f64 {
        thread_local! {
            /// The last answer, which every point of a sweep is likely to ask for again.
            static LAST: Cell<Option<((Movement, Interval), f64)>> = const { Cell::new(None) };
        }
        let question = (self.movement, self.speeds);
        let known = LAST.get().filter(|last| last.0 == question);
        let speed = known.map_or_else(|| self.integrate_relative_speed(), |last| last.1);
        LAST.set(Some((question, speed)));
        speed
    }

    fn integrate_relative_speed(&self) -> f64 {
        let levels = (0..POINTS).map(|point| (f64::from(point) + 0.5) / f64::from(POINTS));
        let speeds: Vec<f64> =
            levels.clone().map(|level| self.movement.steady_speed(self.speeds, level)).collect();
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
            let mobility =
                Square { movement, side: 1000.0, range: 10.0, speeds: Interval::at(2.0) };
            let expected = 8.0 * omega * 10.0 * 2.0 / (PI * 1e6);
            assert!((mobility.meeting_rate() / expected - 1.0).abs() < TOLERANCE);
        }
    }

    #[test]
    fn with_speeds_from_four_to_ten_the_relative_speed_is_that_of_the_elliptic_integral() {
        for (movement, expected) in
            [(Movement::RandomWaypoint, 8.66331), (Movement::RandomDirection, 9.23702)]
        {
            let mobility = Square {
                movement,
                side: 4.0,
                range: 0.05,
                speeds: Interval { low: 4.0, high: 10.0 },
            };
            assert!((mobility.mean_relative_speed() / expected - 1.0).abs() < TOLERANCE);
        }
    }
}
