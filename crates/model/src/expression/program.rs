//! A parsed rule, and the same with a point's values filled in.

use serde::{Deserialize, Serialize};

use super::arithmetic::Value;
use super::constants::CONSTANTS;
use super::parser;
use super::syntax::{STACK, Step, SyntaxError};
use crate::network::{Network, State};
use crate::scenario::Scenario;
use crate::watch::Halt;

/// A parsed rule, which fits any network.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Expression {
    steps: Vec<Step>,
}

impl Expression {
    /// Parses a rule.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        parser::parse(text).map(|steps| Self { steps })
    }

    /// Whether the rule names `t`.
    pub fn names_time(&self) -> bool {
        self.steps.contains(&Step::Time)
    }

    /// The keys that the rule names and a point does not set.
    pub fn missing_keys(&self, scenario: &Scenario) -> impl Iterator<Item = &'static str> {
        CONSTANTS.iter().enumerate().filter_map(|(index, &(key, value))| {
            let is_named = self.steps.contains(&Step::Constant(index));
            (is_named && value(scenario).is_none()).then_some(key)
        })
    }

    /// The rule with a point's values filled in. A key that the point does not set is no number.
    pub fn bind(&self, scenario: &Scenario) -> Program {
        let steps = self.steps.iter().map(|&step| match step {
            Step::Constant(index) => {
                Step::Number(Value::given(CONSTANTS[index].1(scenario).unwrap_or(f64::NAN)))
            }
            other => other,
        });
        Program { steps: steps.collect(), network: *scenario.planned(), timed: self.names_time() }
    }
}

/// A rule for one network, ready to run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    steps: Vec<Step>,
    network: Network,
    timed: bool,
}

impl Program {
    /// Whether the rule names `t`.
    pub fn names_time(&self) -> bool {
        self.timed
    }

    /// Whether to copy to an empty relay that is met in this state at this time. Once the target
    /// is reached, or no relay is empty, the answer is no whatever the rule says.
    pub fn copies(&self, state: State, time: f64) -> Result<bool, Halt> {
        if state.m >= self.network.needed() || state.n >= self.network.relays {
            return Ok(false);
        }
        let mut stack = [Value::exact(0.0); STACK];
        let mut height = 0;
        for &step in &self.steps {
            let (taken, value) = match step {
                Step::Number(number) => (0, number),
                Step::M => (0, Value::exact(state.m as f64)),
                Step::N => (0, Value::exact(state.n as f64)),
                Step::Phi => (0, Value::exact(self.network.phi(state))),
                Step::Time => (0, Value::exact(time)),
                Step::Constant(_) => (0, Value::exact(f64::NAN)),
                Step::Negate => (1, stack[height - 1].negated()),
                Step::Not => (1, Value::exact(1.0 - stack[height - 1].number)),
                Step::Apply(operator) => (2, operator.apply(stack[height - 2], stack[height - 1])),
                Step::Chain(operator) => {
                    stack[height - 2] = operator.apply(stack[height - 2], stack[height - 1]);
                    continue;
                }
            };
            stack[height - taken] = value;
            height = height - taken + 1;
        }
        if stack[0].number.is_nan() {
            return Err(Halt::NoNumber { state, time: self.timed.then_some(time) });
        }
        Ok(stack[0].number == 1.0)
    }
}
