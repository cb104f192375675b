//! The search for several stop times of least cost, by Newton's method on their slopes.

use nalgebra::{DMatrix, DVector};
use relaylab_model::Halt;

/// Costs that differ by less than this share are equal up to rounding and integration.
const NOISE: f64 = 1e-10;
/// Newton's method needs a handful of rounds once it is near.
const MOST_ROUNDS: usize = 60;
/// A descent is given up if it comes within this relative distance of a known minimum, since it
/// would end there too.
const NEAR: f64 = 0.01;

/// The cost of some stop times, and its slope in each of them.
#[derive(Clone)]
pub(crate) struct Slopes {
    pub(crate) cost: f64,
    /// For each time, a number with the sign of the cost's slope in it. The slope itself would be
    /// of little use, since it vanishes once a class has no empty relay left.
    pub(crate) slopes: Vec<f64>,
}

/// Stop times that were tried, with their cost and slopes.
#[derive(Clone)]
pub(crate) struct Trial {
    pub(crate) times: Vec<f64>,
    pub(crate) found: Slopes,
}

impl Trial {
    /// The indices of the times that can move downhill. None can go below 0.
    fn free(&self) -> Vec<usize> {
        let slopes = &self.found.slopes;
        let is_free = |&at: &usize| slopes[at] < 0.0 || (self.times[at] > 0.0 && slopes[at] > 0.0);
        (0..slopes.len()).filter(is_free).collect()
    }

    /// The steepest slope of any time that can move downhill. It is 0 at a minimum.
    pub(crate) fn residual(&self) -> f64 {
        self.free().into_iter().map(|at| self.found.slopes[at].abs()).fold(0.0, f64::max)
    }

    fn improves_on(&self, other: &Self) -> bool {
        let gain = 1.0 - self.found.cost / other.found.cost;
        gain > NOISE || (gain >= -NOISE && self.residual() < other.residual())
    }
}

type Evaluate<'a> = dyn FnMut(Vec<f64>) -> Result<Trial, Halt> + 'a;

/// The matrix of the slopes' derivatives with respect to the times, and the indices of the times
/// that it covers.
type Derivatives = (DMatrix<f64>, Vec<usize>);

/// The settings of a search.
pub(crate) struct Search {
    /// A typical stop time.
    pub(crate) scale: f64,
    /// A descent ends when no time would move by more than this share.
    pub(crate) tolerance: f64,
    /// If above 0, it also ends when a step saves less than this share of the cost. Where every relay
    /// of a class is worth a copy, the best time is endless, and only this ends the search.
    pub(crate) least_gain: f64,
    /// Whether each slope is roughly its time's distance from the minimum. The derivatives are then
    /// much the same everywhere, so one descent can reuse those of another.
    pub(crate) slopes_are_times: bool,
    /// Values to try for single times once the descents have ended, each with the time's index.
    pub(crate) jumps: Vec<(usize, f64)>,
}

impl Search {
    /// The starting points at which all of the times, none of them, or just one is `long`, in that
    /// order. The other times are 0.
    pub(crate) fn corners(count: usize, long: f64) -> Vec<Vec<f64>> {
        let alone = |one| (0..count).map(|at| if at == one { long } else { 0.0 }).collect();
        [vec![long; count], vec![0.0; count]].into_iter().chain((0..count).map(alone)).collect()
    }

    /// The cheapest of the minima that descents from these starts end at. There must be a start.
    pub(crate) fn least(
        &self,
        mut evaluate: impl FnMut(&[f64]) -> Result<Slopes, Halt>,
        starts: Vec<Vec<f64>>,
    ) -> Result<Trial, Halt> {
        let mut evaluate = |times: Vec<f64>| Ok(Trial { found: evaluate(&times)?, times });
        let (mut minima, mut learnt) = (Vec::<Trial>::new(), None);
        for (at, start) in starts.iter().enumerate() {
            if !starts[..at].contains(start) {
                let from = evaluate(start.clone())?;
                minima.extend(self.descend(&mut evaluate, from, &minima, &mut learnt)?);
            }
        }
        let is_cheaper =
            |one: &Trial, other: &Trial| one.found.cost < (1.0 - NOISE) * other.found.cost;
        let mut best = minima.remove(0);
        for other in minima {
            if is_cheaper(&other, &best) {
                best = other;
            }
        }
        // Once a class has no empty relay left, its time has no slope to follow. So each time also
        // jumps to other values, and a descent goes on from any jump that pays.
        let mut untried = self.jumps.clone();
        while let Some((at, time)) = untried.pop() {
            let mut times = best.times.clone();
            if std::mem::replace(&mut times[at], time) != time
                && let from = evaluate(times)?
                && from.found.cost < (1.0 - NOISE.max(self.least_gain)) * best.found.cost
            {
                best = self.descend(&mut evaluate, from.clone(), &[], &mut learnt)?.unwrap_or(from);
                untried.clone_from(&self.jumps);
            }
        }
        Ok(best)
    }

    /// The size against which a change of a time is measured.
    fn size(&self, time: f64) -> f64 {
        time.max(1e-3 * self.scale)
    }

    fn is_within(&self, share: f64, a: &[f64], b: &[f64]) -> bool {
        a.iter().zip(b).all(|(a, b)| (a - b).abs() <= share * self.size(*a))
    }

    /// Descends from `now` to a minimum. It returns none if it is heading for one of the `known`
    /// ones. `learnt` holds the derivatives at the last minimum that was found.
    fn descend(
        &self,
        evaluate: &mut Evaluate,
        mut now: Trial,
        known: &[Trial],
        learnt: &mut Option<Derivatives>,
    ) -> Result<Option<Trial>, Halt> {
        // The derivatives of the free slopes are kept for as long as they serve well.
        let mut kept = learnt.clone().filter(|_| self.slopes_are_times);
        for _ in 0..MOST_ROUNDS {
            let is_known = |it: &Trial| {
                let excess = now.found.cost / it.found.cost - 1.0;
                excess >= -NOISE
                    && (self.is_within(NEAR, &it.times, &now.times)
                        || excess < 1e3 * self.least_gain)
            };
            let free = now.free();
            if known.iter().any(is_known) {
                return Ok(None);
            } else if free.is_empty() {
                break;
            }
            let (matrix, is_fresh) = match kept.take().filter(|kept| kept.1 == free) {
                Some((matrix, _)) => (matrix, false),
                None => (self.derivatives(evaluate, &now, &free)?, true),
            };
            let slopes =
                DVector::from_iterator(free.len(), free.iter().map(|&at| now.found.slopes[at]));
            let newton = matrix.clone().lu().solve(&-&slopes);
            let newton = newton.filter(|step| step.iter().all(|change| change.is_finite()));
            if let Some(step) = &newton
                && self.is_within(self.tolerance, &now.times, &self.moved(&now, &free, step))
                && free.iter().zip(step).all(|(&at, change)| -change <= now.times[at])
            {
                *learnt = Some((matrix, free));
                break;
            }
            let mut next = match &newton {
                Some(step) => {
                    self.shorten(evaluate, &now, &free, step, if is_fresh { 3 } else { 1 })?
                }
                None => None,
            };
            if next.is_none() && is_fresh {
                // Each time moves against its own slope, which leads downhill.
                let alone =
                    |at, _, slope: f64| -slope / matrix[(at, at)].abs().max(f64::MIN_POSITIVE);
                next = self.shorten(evaluate, &now, &free, &slopes.map_with_location(alone), 20)?;
            }
            match next {
                Some(next) => {
                    let serves = next.residual() < 0.95 * now.residual();
                    kept = serves.then(|| (corrected(matrix, &free, [&now, &next]), free));
                    let is_level = next.found.cost > (1.0 - self.least_gain) * now.found.cost;
                    now = next;
                    if is_level && self.least_gain > 0.0 {
                        break;
                    }
                }
                None if is_fresh => break,
                None => {}
            }
        }
        Ok(Some(now))
    }

    fn derivatives(
        &self,
        evaluate: &mut Evaluate,
        now: &Trial,
        free: &[usize],
    ) -> Result<DMatrix<f64>, Halt> {
        let mut matrix = DMatrix::zeros(free.len(), free.len());
        for (column, &moved) in free.iter().enumerate() {
            let (mut times, change) = (now.times.clone(), 1e-4 * self.size(now.times[moved]));
            times[moved] += change;
            let slopes = evaluate(times)?.found.slopes;
            for (row, &at) in free.iter().enumerate() {
                matrix[(row, column)] = (slopes[at] - now.found.slopes[at]) / change;
            }
        }
        Ok(matrix)
    }

    /// The times after a step, of which none falls below 0 or leaps far ahead.
    fn moved(&self, now: &Trial, free: &[usize], step: &DVector<f64>) -> Vec<f64> {
        let mut times = now.times.clone();
        for (&at, change) in free.iter().zip(step) {
            let time = (times[at] + change).min(2.0 * times[at] + self.scale);
            // What a step to 0 leaves over is only the error of the derivatives.
            times[at] = if time < 1e-6 * times[at] { 0.0 } else { time };
        }
        times
    }

    /// Tries a step, then half of it, a quarter and so on, and returns the first that improves on
    /// `now`.
    fn shorten(
        &self,
        evaluate: &mut Evaluate,
        now: &Trial,
        free: &[usize],
        step: &DVector<f64>,
        tries: usize,
    ) -> Result<Option<Trial>, Halt> {
        let mut times = self.moved(now, free, step);
        for _ in 0..tries {
            let trial = evaluate(times.clone())?;
            if trial.improves_on(now) {
                return Ok(Some(trial));
            } else if self.is_within(self.tolerance, &now.times, &times) {
                break;
            }
            times.iter_mut().zip(&now.times).for_each(|(time, from)| *time = time.midpoint(*from));
        }
        Ok(None)
    }
}

/// Broyden's update: the least change to the derivatives by which they explain a step.
fn corrected(matrix: DMatrix<f64>, free: &[usize], [from, to]: [&Trial; 2]) -> DMatrix<f64> {
    let change = |from: &[f64], to: &[f64]| {
        DVector::from_iterator(free.len(), free.iter().map(|&at| to[at] - from[at]))
    };
    let step = change(&from.times, &to.times);
    let unexplained = change(&from.found.slopes, &to.found.slopes) - &matrix * &step;
    let length = step.iter().map(|change| change * change).sum::<f64>();
    let correction = |row: usize, column: usize| unexplained[row] * step[column] / length;
    matrix + DMatrix::from_fn(free.len(), free.len(), correction)
}
