//! Policies and methods, as a user asks for them.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use crate::decimal::shortest;
use crate::expression::Expression;

/// The most meetings of history for [`Policy::Adaptive`]. Far fewer already reveal λ.
pub const MAX_HISTORY: f64 = 1e4;

/// The number in a policy such as `{ copy_limit = 13 }`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Setting<T> {
    /// This value.
    Given(T),
    /// The value of least cost.
    Best,
}

/// When to copy the packet to an empty relay.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Policy {
    /// When Φ(m, n) > 0.
    Optimal,
    /// While t ≤ τ*.
    Timer,
    /// Until the time of least cost in this very network.
    BestTimer,
    /// Until this time.
    FixedTimer(Setting<f64>),
    /// Never.
    Never,
    /// Always.
    Always,
    /// Until this many copies are made.
    CopyLimit(Setting<u64>),
    /// Binary spray and wait, with this many tokens.
    Spray(Setting<u64>),
    /// When a user's expression holds and m < Mα.
    Custom {
        /// The name in results.
        name: Arc<str>,
        /// The expression.
        copy_if: Arc<Expression>,
    },
    /// Until the mean copies equal the budget, or until the deadline.
    BudgetTimer,
    /// So as to deliver the most by the deadline within the budget.
    BudgetOptimal,
    /// Until the τ* of the holder's own estimate of λ, given this many meetings of history.
    Adaptive(f64),
}

impl Policy {
    /// The name in results.
    pub fn name(&self) -> &str {
        match self {
            Self::Optimal => "optimal",
            Self::Timer => "timer",
            Self::BestTimer => "best-timer",
            Self::FixedTimer(_) => "fixed-timer",
            Self::Never => "never",
            Self::Always => "always",
            Self::CopyLimit(_) => "copy-limit",
            Self::Spray(_) => "spray",
            Self::Custom { name, .. } => name,
            Self::BudgetTimer => "budget-timer",
            Self::BudgetOptimal => "budget-optimal",
            Self::Adaptive(_) => "adaptive",
        }
    }

    /// The policy's number, if it takes one.
    pub fn setting(&self) -> Option<Setting<f64>> {
        match *self {
            Self::FixedTimer(setting) => Some(setting),
            Self::CopyLimit(setting) | Self::Spray(setting) => Some(match setting {
                Setting::Given(count) => Setting::Given(count as f64),
                Setting::Best => Setting::Best,
            }),
            Self::Adaptive(history) => Some(Setting::Given(history)),
            Self::Optimal
            | Self::Timer
            | Self::BestTimer
            | Self::Never
            | Self::Always
            | Self::Custom { .. }
            | Self::BudgetTimer
            | Self::BudgetOptimal => None,
        }
    }

    /// Whether the policy is a search for the value of least cost.
    pub fn is_tuned(&self) -> bool {
        *self == Self::BestTimer || self.setting() == Some(Setting::Best)
    }

    /// Whether the policy copies until a time that is the same for every node.
    pub fn is_timer(&self) -> bool {
        matches!(self, Self::Timer | Self::BestTimer | Self::FixedTimer(_) | Self::BudgetTimer)
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.setting() {
            None => f.write_str(self.name()),
            Some(Setting::Best) => write!(f, "{} (best)", self.name()),
            Some(Setting::Given(value)) => write!(f, "{} {}", self.name(), shortest(value)),
        }
    }
}

/// How an answer is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub enum Method {
    /// From the Markov chain, with no sampling.
    Exact,
    /// From the limit of large networks.
    Fluid,
    /// By sampling Poisson meetings.
    Simulate,
    /// By playing a trace, or generated movement.
    Replay,
}

impl Method {
    /// Every method.
    pub const ALL: [Self; 4] = [Self::Exact, Self::Fluid, Self::Simulate, Self::Replay];

    /// The name in specs and results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Fluid => "fluid",
            Self::Simulate => "simulate",
            Self::Replay => "replay",
        }
    }

    /// Whether the method answers for the model's own Markov chain, as both methods of `auto` do.
    pub fn answers_for_model(self) -> bool {
        matches!(self, Self::Exact | Self::Simulate)
    }

    /// Whether the method draws replicates.
    pub fn samples(self) -> bool {
        matches!(self, Self::Simulate | Self::Replay)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
