//! A parsed expression, and what it names.

use std::sync::Arc;

use serde::Serialize;

use super::arithmetic::{Operator, Value};
use super::constants::CONSTANTS;
use super::parser::{self, Kind};
use super::syntax::{Step, SyntaxError};
use super::tokens;
use crate::scenario::Scenario;

/// A parsed expression, which fits any network.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Expression {
    /// The postfix steps. They are behind an `Arc` because the rules of a sweep all have the same
    /// ones.
    steps: Arc<[Step]>,
}

impl Expression {
    /// Parses a condition that has no parameters.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        Self::parse_as(text, Kind::Condition, &[])
    }

    /// Parses a condition or a number, which may name these parameters.
    pub fn parse_as(text: &str, kind: Kind, parameters: &[&str]) -> Result<Self, SyntaxError> {
        parser::parse(text, kind, parameters).map(|steps| Self { steps: steps.into() })
    }

    /// The built-in names that it uses. Its own parameters are not among them.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        tokens::values().filter(|value| self.steps.contains(&value.1)).map(|value| value.0)
    }

    /// The first name that only the sampled methods know: `t`, or what a node knows.
    pub(crate) fn sampled_name(&self) -> Option<&'static str> {
        let step = self.steps.iter().find(|step| matches!(step, Step::Time | Step::Local(_)))?;
        tokens::values().find(|value| value.1 == *step).map(|value| value.0)
    }

    /// Whether it names something that a node knows about itself.
    pub fn is_local(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Local(_)))
    }

    /// Whether it names `m`, or `phi`, which depends on it.
    pub fn counts_served(&self) -> bool {
        self.steps.contains(&Step::M) || self.steps.contains(&Step::Phi)
    }

    /// Whether it names τ*.
    pub fn names_fluid_stop_time(&self) -> bool {
        self.steps.contains(&Step::FluidStopTime)
    }

    /// How often it names the parameter with this index.
    pub fn uses_of(&self, parameter: usize) -> usize {
        self.steps.iter().filter(|&&step| step == Step::Parameter(parameter)).count()
    }

    /// Whether it compares a parameter directly with a count, as `hops < h` does.
    pub(crate) fn compares_with_count(&self, parameter: usize) -> bool {
        use Operator::{AtLeast, AtMost, Equal, Greater, Less};
        let is_pair = |own: Step, other: Step| {
            own == Step::Parameter(parameter) && matches!(other, Step::M | Step::N | Step::Local(_))
        };
        self.steps.windows(3).any(|steps| {
            matches!(steps[2], Step::Apply(Less | AtMost | Greater | AtLeast | Equal))
                && (is_pair(steps[0], steps[1]) || is_pair(steps[1], steps[0]))
        })
    }

    /// The keys that it names and a point does not set.
    pub fn missing_keys(&self, scenario: &Scenario) -> impl Iterator<Item = &'static str> {
        CONSTANTS.iter().enumerate().filter_map(|(index, &(key, value))| {
            let is_named = self.steps.contains(&Step::Constant(index));
            (is_named && value(scenario).is_none()).then_some(key)
        })
    }

    /// Its steps, with the constants replaced by their values at a point. A constant that the point
    /// does not set becomes NaN.
    pub(super) fn steps_at(&self, scenario: &Scenario, fluid_stop_time: Option<f64>) -> Vec<Step> {
        let number = |value: Option<f64>| Step::Number(Value::given(value.unwrap_or(f64::NAN)));
        let steps = self.steps.iter().map(|&step| match step {
            Step::Constant(index) => number(CONSTANTS[index].1(scenario)),
            Step::FluidStopTime => number(fluid_stop_time),
            other => other,
        });
        steps.collect()
    }
}
