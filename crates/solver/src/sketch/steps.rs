//! How long the steps of a sketch are.

/// In one step, the holders grow at most by the factor e to this power.
pub(super) const GROWTH: f64 = 0.4;
/// A group with this hazard has so few empty nodes left that they no longer make the holders grow.
pub(super) const SPENT: f64 = 3.0;
/// A sketch has a few hundred steps. It ends after this many, whatever a user's rule does.
pub(super) const MOST_STEPS: usize = 3000;

/// The longest step at a time, where a node has `meetings` in a unit of time and the first event
/// comes at the rate `first_event`. Steps grow quickly at first, while next to nothing has happened.
pub(super) fn step_by_age(time: f64, meetings: f64, first_event: f64) -> f64 {
    let share = if time * meetings < 1.0 { 0.5 } else { 0.15 };
    (share * time).max(GROWTH / first_event)
}
