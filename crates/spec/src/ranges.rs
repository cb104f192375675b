//! Reads the numbers that come several at a time: lists, ranges and windows.

use relaylab_experiment::{Placed, Problem, values};
use relaylab_model::decimal::{RANGE_DIGITS, rounded};
use relaylab_wording::grouped;

use crate::keys::declare::Keys;
use crate::keys::numbers::{Numeric, RangeKeys, Scale, Values, Window, WindowKeys};
use crate::keys::shape::{Optional, Read};
use crate::section;
use crate::tree::{Node, Value};

/// The most points in one spec, and so the most values in a range.
pub(crate) const MAX_POINTS: usize = 500_000;

impl<T: Numeric> Read for Values<T> {
    type Value = Vec<Placed<f64>>;

    fn read(node: &Node) -> Result<Self::Value, Problem> {
        if !node.is_table() {
            return node.each(|item| Ok(item.placed(T::number(item)?)));
        }
        let mut values = Range::new::<T::InRange>(node, section::read(node)?)?.values();
        if T::IS_WHOLE {
            if values.iter().any(|&value| value < 0.0) {
                return Err(node.problem("holds negative counts", "start and end it at 0 or more"));
            }
            values.iter_mut().for_each(|value| *value = (*value + 0.5).floor());
        }
        values.dedup();
        Ok(values.into_iter().map(|value| node.placed(value)).collect())
    }
}

impl<T: Numeric> Read for Window<T> {
    type Value = [T::Value; 2];

    fn read(node: &Node) -> Result<Self::Value, Problem> {
        if !node.is_table() {
            return Ok([T::read(node)?, T::read(node)?]);
        }
        let WindowKeys::<T> { from, to } = section::read(node)?;
        let ends = [from.read()?, to.read()?];
        node.validate(|key| values::window(key, ends.each_ref().map(T::as_number)))?;
        Ok(ends)
    }
}

/// How many values a node stands for, repeats included. It makes none of them, so a limit can be
/// enforced at once. A faulty range counts as one, and is refused when it is read.
pub(crate) fn size(node: &Node) -> usize {
    match &node.value {
        Value::List(items) => items.iter().map(size).sum(),
        Value::Table(entries) => match &entries[..] {
            // A table with one key is a policy with its values, such as `{ spray = [4, 8] }`.
            [entry] => size(&entry.value),
            _ => RangeKeys::from_entries(entries)
                .ok()
                .and_then(|keys| Range::new::<values::Time>(node, keys).ok())
                .map_or(1, |range| range.steps as usize + 1),
        },
        _ => 1,
    }
}

/// A valid `{ from, to, … }`.
struct Range {
    from: f64,
    to: f64,
    steps: f64,
    step: f64,
    log: bool,
    ends_on_to: bool,
}

impl Range {
    fn new<T: Numeric>(node: &Node, keys: RangeKeys<T>) -> Result<Self, Problem> {
        let (from, to) = (T::number(&keys.from)?, T::number(&keys.to)?);
        let log = keys.scale.read()? == Some(Scale::Log);
        let (steps, step) = match (&keys.points, &keys.step) {
            (Some(points), None) => match points.read()? {
                0 => {
                    return Err(
                        points.problem("is 0, so the range is empty", "ask for at least 2 points")
                    );
                }
                1 if from != to => {
                    return Err(points.problem(
                        "is 1, which cannot hold both ends",
                        "ask for at least 2 points, or write one value",
                    ));
                }
                count => ((count - 1) as f64, (to - from) / (count - 1).max(1) as f64),
            },
            (None, Some(step)) if log => {
                return Err(step.problem("does not go with a log scale", "give `points` instead"));
            }
            (None, Some(given)) => {
                let step = T::number(given)?;
                // An end that the steps miss by rounding alone is still reached.
                let rounding = 1e-9 + 2.0 * f64::EPSILON * from.abs().max(to.abs()) / step.abs();
                let steps = ((to - from) / step + rounding.min(0.5)).floor();
                if step == 0.0 || steps < 0.0 {
                    return Err(given.problem(
                        "never leads from `from` to `to`, so the range is empty",
                        "change its sign, or make it other than 0",
                    ));
                }
                (steps, step)
            }
            _ => {
                return Err(node.problem(
                    "needs either `points` or `step`",
                    "give one of them, as in { from = 1, to = 10, points = 4 }",
                ));
            }
        };
        if !(steps < MAX_POINTS as f64 && step.is_finite()) {
            return Err(node.problem(
                format!("has more values than the limit of {}", grouped(MAX_POINTS as u64)),
                "use fewer points or a larger step, or split the sweep over several specs",
            ));
        }
        if log && !(from > 0.0 && to > 0.0) {
            return Err(node.problem(
                "is on a log scale, so both its ends must be positive",
                "move the end above 0, or use a linear scale",
            ));
        }
        Ok(Self { from, to, steps, step, log, ends_on_to: keys.points.is_some() })
    }

    fn values(self) -> Vec<f64> {
        let Self { from, to, steps, step, log, ends_on_to } = self;
        let value = |index: f64| match log {
            true => from * libm::pow(to / from, index / steps),
            // A step that should land on 0 may leave a rounding error instead, which becomes 0.
            false => Some(from + index * step)
                .filter(|value| value.abs() > 1e-9 * step.abs())
                .unwrap_or(0.0),
        };
        let point = |index: u32| match f64::from(index) {
            0.0 => from,
            index if index == steps && ends_on_to => to,
            index => rounded(value(index), RANGE_DIGITS),
        };
        (0..=steps as u32).map(point).collect()
    }
}
