//! The path of one node: straight segments, from a start in the steady state.

use std::f64::consts::{SQRT_2, TAU};

use relaylab_model::mobility::{Mobility, Movement};

use crate::stream::Stream;

/// The mean length of a leg under random direction, as a share of the square's side. A waypoint leg
/// averages 0.52.
const MEAN_LEG: f64 = 0.5;

/// Motion in a straight line at a constant speed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub(super) start: f64,
    pub(super) end: f64,
    /// The place at `start`.
    from: [f64; 2],
    pub(super) velocity: [f64; 2],
}

impl Segment {
    #[inline]
    pub(super) fn place(&self, time: f64) -> [f64; 2] {
        [0, 1].map(|axis| self.from[axis] + self.velocity[axis] * (time - self.start))
    }

    fn towards(start: f64, from: [f64; 2], to: [f64; 2], speed: f64) -> Self {
        let time = distance(from, to) / speed;
        let velocity = [0, 1].map(|axis| (to[axis] - from[axis]) / time);
        Self { start, end: start + time, from, velocity }
    }

    /// How long after `start` a wall is hit along each axis.
    fn walls(&self, side: f64) -> [f64; 2] {
        [0, 1].map(|axis| {
            let (place, velocity) = (self.from[axis], self.velocity[axis]);
            let room = if velocity > 0.0 { side - place } else { place };
            if velocity == 0.0 { f64::INFINITY } else { room.max(0.0) / velocity.abs() }
        })
    }
}

/// A node on its way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Walker {
    pub(super) segment: Segment,
    /// When it next draws a direction and a speed. A wall may end the segment before that.
    turn: f64,
}

impl Walker {
    /// A node at time 0, as it would be found after moving for ever.
    pub(super) fn steady(mobility: &Mobility, stream: &mut Stream) -> Self {
        match mobility.movement {
            // The chance of finding a node on a leg is proportional to the leg's duration (Navidi
            // and Camp, 2004). So long legs are favoured, by rejection sampling, and so are slow
            // speeds.
            Movement::RandomWaypoint => loop {
                let (from, to) = (point(mobility, stream), point(mobility, stream));
                if stream.uniform() * SQRT_2 * mobility.side < distance(from, to) {
                    let speed = mobility.steady_speed(stream.uniform());
                    let leg = Segment::towards(0.0, from, to, speed);
                    let segment =
                        Segment::towards(0.0, leg.place(leg.end * stream.uniform()), to, speed);
                    return Self { segment, turn: segment.end };
                }
            },
            // Places stay uniform, and what is left of an exponential leg is like a new one.
            Movement::RandomDirection => Self::leg(mobility, 0.0, point(mobility, stream), stream),
        }
    }

    /// Goes on to the next segment.
    pub(super) fn advance(&mut self, mobility: &Mobility, stream: &mut Stream) {
        let Segment { end: now, mut velocity, .. } = self.segment;
        let here = self.segment.place(now);
        if now >= self.turn {
            *self = Self::leg(mobility, now, here, stream);
        } else {
            let [x, y] = self.segment.walls(mobility.side);
            velocity[usize::from(y < x)] *= -1.0;
            *self = Self::straight(mobility, [now, self.turn], here, velocity);
        }
    }

    fn leg(mobility: &Mobility, now: f64, here: [f64; 2], stream: &mut Stream) -> Self {
        let [slow, fast] = mobility.speeds;
        let speed = slow + (fast - slow) * stream.uniform();
        match mobility.movement {
            Movement::RandomWaypoint => {
                let segment = Segment::towards(now, here, point(mobility, stream), speed);
                Self { segment, turn: segment.end }
            }
            Movement::RandomDirection => {
                let (sin, cos) = libm::sincos(TAU * stream.uniform());
                let time = stream.exponential() * MEAN_LEG * mobility.side / ((slow + fast) / 2.0);
                Self::straight(mobility, [now, now + time], here, [speed * cos, speed * sin])
            }
        }
    }

    /// The segment up to the turn or the next wall.
    fn straight(mobility: &Mobility, times: [f64; 2], from: [f64; 2], velocity: [f64; 2]) -> Self {
        let [start, turn] = times;
        let segment = Segment { start, end: turn, from, velocity };
        let [x, y] = segment.walls(mobility.side);
        Self { segment: Segment { end: turn.min(start + x.min(y)), ..segment }, turn }
    }
}

fn point(mobility: &Mobility, stream: &mut Stream) -> [f64; 2] {
    [stream.uniform(), stream.uniform()].map(|share| share * mobility.side)
}

fn distance(from: [f64; 2], to: [f64; 2]) -> f64 {
    let (x, y) = (to[0] - from[0], to[1] - from[1]);
    (x * x + y * y).sqrt()
}
