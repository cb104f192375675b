//! Numbers that take more than one form: times with units, lists and ranges.

use relaylab_model::decimal::{RANGE_DIGITS, grouped, rounded, shortest};
use relaylab_model::network::MAGNITUDES;

use crate::fields::{Field, Shape};
use crate::problem::Problem;
use crate::sweep::MAX_POINTS;
use crate::tree::{Node, Value};

pub(crate) const TIME: Shape = Shape::AnyOf(&[Shape::Number, Shape::Text]);

pub(crate) const RANGE: &[Field] = &[
    Field("from", TIME, "The first value."),
    Field("to", TIME, "The last value."),
    Field("points", Shape::Count, "How many values, both ends included."),
    Field("step", TIME, "The distance between values, instead of `points`."),
    Field("scale", Shape::Word(&["linear", "log"]), "How `points` are spaced. Default linear."),
];

/// The seconds in a time with a unit, such as `90min`.
pub fn seconds(text: &str) -> Option<f64> {
    let text = text.trim().to_ascii_lowercase();
    let units = [("min", 60.0), ("s", 1.0), ("h", 3600.0), ("d", 86_400.0)];
    let (number, unit) =
        units.iter().find_map(|(name, unit)| Some((text.strip_suffix(name)?, unit)))?;
    Some(rounded(number.trim().parse::<f64>().ok()? * unit, 15))
        .filter(|seconds| seconds.is_finite())
}

/// What a number stands for, which decides how it is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Count,
    Number,
    Time,
}

impl Node {
    /// A number, or seconds if it is text with a unit.
    pub(crate) fn time(&self) -> Result<f64, Problem> {
        match &self.value {
            Value::Text(text) if text.trim_end().ends_with(char::is_alphabetic) => seconds(text)
                .ok_or_else(|| {
                    self.problem(
                        format!("cannot be `{text}`"),
                        "write a number, or one with a unit of s, min, h or d, as in \"90min\"",
                    )
                }),
            _ => self.number(),
        }
    }

    /// Refuses a number of this value that is negative, or too small or large to compute with.
    pub(crate) fn not_negative(&self, number: f64) -> Result<f64, Problem> {
        if number == 0.0 || MAGNITUDES.contains(&number) {
            return Ok(number);
        }
        Err(self.problem(
            format!("cannot be {}", shortest(number)),
            "write 0 or a positive number, from 1e-30 to 1e30",
        ))
    }

    /// The same, refusing 0 too.
    pub(crate) fn positive(&self, number: f64) -> Result<f64, Problem> {
        if MAGNITUDES.contains(&number) {
            return Ok(number);
        }
        Err(self.problem(
            format!("cannot be {}", shortest(number)),
            "write a positive number, from 1e-30 to 1e30",
        ))
    }

    pub(crate) fn quantity(&self, unit: Unit) -> Result<f64, Problem> {
        match unit {
            Unit::Count => self.count().map(|count| count as f64),
            Unit::Number => self.number(),
            Unit::Time => self.time(),
        }
    }

    /// The numbers of a value, a list or a range, each with the value that gave it.
    pub(crate) fn quantities(&self, unit: Unit) -> Result<Vec<(f64, &Node)>, Problem> {
        if !matches!(self.value, Value::Table(_)) {
            return self.each(|item| Ok((item.quantity(unit)?, item)));
        }
        let mut values =
            self.range(if unit == Unit::Time { Unit::Time } else { Unit::Number })?.values();
        if unit == Unit::Count {
            if values.iter().any(|&value| value < 0.0) {
                return Err(self.problem("holds negative counts", "start and end it at 0 or more"));
            }
            values.iter_mut().for_each(|value| *value = (*value + 0.5).floor());
        }
        values.dedup();
        Ok(values.into_iter().map(|value| (value, self)).collect())
    }

    /// How many values this stands for, repeats included. It makes none of them, so a limit can be
    /// enforced at once. A faulty range counts as one, and is refused when it is read.
    pub(crate) fn size(&self) -> usize {
        match &self.value {
            Value::List(items) => items.iter().map(Self::size).sum(),
            Value::Table(entries) => match &entries[..] {
                // A policy with its values.
                [entry] => entry.value.size(),
                _ => self.range(Unit::Time).map_or(1, |range| range.steps as usize + 1),
            },
            _ => 1,
        }
    }

    fn range(&self, unit: Unit) -> Result<Range, Problem> {
        let range = self.section(RANGE)?;
        let (from, to) = (
            range.require("from", "1")?.quantity(unit)?,
            range.require("to", "10")?.quantity(unit)?,
        );
        let log = range
            .read("scale", |scale| scale.word(&[("linear", false), ("log", true)]))?
            .unwrap_or(false);
        let (steps, step) = match (range.get("points"), range.get("step")) {
            (Some(points), None) => match points.count()? {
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
            (None, Some(node)) => {
                let step = node.quantity(unit)?;
                // An end that the steps miss by rounding alone is still reached.
                let rounding = 1e-9 + 2.0 * f64::EPSILON * from.abs().max(to.abs()) / step.abs();
                let steps = ((to - from) / step + rounding.min(0.5)).floor();
                if step == 0.0 || steps < 0.0 {
                    return Err(node.problem(
                        "never leads from `from` to `to`, so the range is empty",
                        "change its sign, or make it other than 0",
                    ));
                }
                (steps, step)
            }
            _ => {
                return Err(self.problem(
                    "needs either `points` or `step`",
                    "give one of them, as in { from = 1, to = 10, points = 4 }",
                ));
            }
        };
        if !(steps < MAX_POINTS as f64 && step.is_finite()) {
            return Err(self.problem(
                format!("has more values than the limit of {}", grouped(MAX_POINTS as u64)),
                "use fewer points or a larger step, or split the sweep over several specs",
            ));
        }
        if log && !(from > 0.0 && to > 0.0) {
            return Err(self.problem(
                "is on a log scale, so both its ends must be positive",
                "move the end above 0, or use a linear scale",
            ));
        }
        Ok(Range { from, to, steps, step, log, ends_on_to: range.get("points").is_some() })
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
    fn values(self) -> Vec<f64> {
        let Self { from, to, steps, step, log, ends_on_to } = self;
        let value = |index: f64| match log {
            true => from * libm::pow(to / from, index / steps),
            // Going down to 0, what is left over from cancellation is no value of its own.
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
