//! `copy_if`: a user's own rule, parsed once into a short postfix program.
//!
//! ```
//! use relaylab_model::expression::Expression;
//! assert!(Expression::parse("phi > 0 and t <= 20").is_ok());
//! assert_eq!(Expression::parse("m < foo").unwrap_err().place, 4..7);
//! ```

mod arithmetic;
mod parser;
mod tokens;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use self::arithmetic::Value;
use crate::network::{Network, State};
use crate::results::Key;
use crate::scenario::Scenario;
use crate::watch::Halt;

/// The deepest nesting of parentheses, signs and powers.
pub const MAX_DEPTH: usize = 32;

/// The most values that wait on the stack at once. The parser refuses a rule that needs more.
const STACK: usize = 32;

/// The network's keys that a rule may name.
const KEYS: &[Key] = Key::ALL.split_at(Key::RateSpread as usize + 1).0;

/// Every name that a rule may use.
pub fn names() -> impl Iterator<Item = &'static str> {
    let keys = KEYS.iter().filter(|&&key| key != Key::Relaying).map(|key| key.name());
    ["m", "n", "phi", "t"].into_iter().chain(keys)
}

/// Why a text is no rule.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{fault}")]
pub struct SyntaxError {
    /// The bytes of the text that are at fault.
    pub place: Range<usize>,
    /// What is wrong with them.
    pub fault: Fault,
}

/// The kinds of [`SyntaxError`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum Fault {
    #[error("`{0}` has no meaning in a rule")]
    Character(char),
    #[error("`{0}` is not a number")]
    Number(String),
    #[error("unknown name `{0}`")]
    Name(String),
    #[error("expected {0} here")]
    Expected(&'static str),
    #[error("this is a number, but a comparison is needed here")]
    NotACondition,
    #[error("this is a comparison, but a number is needed here")]
    NotANumber,
    #[error("the rule is nested deeper than the limit of {MAX_DEPTH}")]
    TooDeep,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

/// One instruction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Step {
    Number(Value),
    M,
    N,
    Phi,
    Time,
    /// An index into [`KEYS`].
    Key(usize),
    Negate,
    Not,
    Apply(Operator),
    /// A comparison that another follows, as in `1 < m < 5`. It keeps its right side on top.
    Chain(Operator),
}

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

    /// Whether the rule names a key of the network.
    pub fn names(&self, key: Key) -> bool {
        self.steps.contains(&Step::Key(key as usize))
    }

    /// The rule with a point's values filled in. Like every policy, it sees the assumed meeting
    /// rate. A key that the point does not set is no number.
    pub fn bind(&self, scenario: &Scenario) -> Program {
        let network = *scenario.planned();
        let scaled = network.scaled();
        let value = |key| match key {
            Key::Nodes => Some(network.nodes() as f64),
            Key::Destinations => Some(network.destinations as f64),
            Key::Relays => Some(network.relays as f64),
            Key::Sources => Some(network.sources as f64),
            Key::Target => Some(network.target),
            Key::MeetingRate | Key::AssumedMeetingRate => Some(network.meeting_rate),
            Key::CopyCost => Some(network.copy_cost),
            Key::DestinationShare => Some(scaled.destinations),
            Key::SourceShare => Some(scaled.sources),
            Key::ScaledMeetingRate => Some(scaled.meeting_rate),
            Key::ScaledCopyCost => Some(scaled.copy_cost),
            Key::Deadline => scenario.deadline,
            Key::CopyBudget => scenario.copy_budget,
            Key::RateSpread => Some(scenario.rate_spread),
            _ => None,
        };
        let steps = self.steps.iter().map(|&step| match step {
            Step::Key(index) => Step::Number(Value::given(value(KEYS[index]).unwrap_or(f64::NAN))),
            other => other,
        });
        Program { steps: steps.collect(), network, timed: self.names_time() }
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
                Step::Key(_) => (0, Value::exact(f64::NAN)),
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
