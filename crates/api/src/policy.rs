//! Policies, for the library's users.

use relaylab_experiment::{Problem, policies};
use relaylab_model::{self as model, PolicyKind, PolicyValue};

use crate::rule::Rule;

/// When to copy the packet to an empty relay. A destination is always given it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Policy {
    /// Copy while Φ(m, n) > 0, that is, while one more copy saves more delay than it costs. No
    /// policy has a lower cost.
    Optimal,
    /// Copy until τ*, the time at which the fluid limit stops. It needs a target below 1.
    Timer,
    /// Copy until the time that gives the least cost in this very network.
    BestTimer,
    /// Copy until this time.
    FixedTimer(f64),
    /// Copy to no relay.
    Never,
    /// Copy to every relay that is met.
    Always,
    /// Copy until this many copies are made.
    CopyLimit(u64),
    /// A copy limit, with the limit that gives the least cost.
    BestCopyLimit,
    /// Binary spray and wait, with this many tokens. It can only be simulated.
    Spray(u64),
    /// Spray and wait, with the number of tokens that gives the least cost.
    BestSpray,
    /// Copy until the mean copies equal a budget, or until a deadline.
    /// [`Network::most_delivered`](crate::Network::most_delivered) is the bound that it comes near.
    BudgetTimer {
        /// The mean relay copies that it may spend.
        copy_budget: f64,
        /// The time by which it is to serve as many destinations as it can.
        deadline: f64,
    },
    /// Each holder estimates the meeting rate, and copies until the τ* of its estimate. The value
    /// is the mean number of meetings that a node has counted before time 0. It can only be
    /// simulated.
    Adaptive(f64),
    /// PRoPHET, whose predictabilities age by 2% in this time. It can only be simulated.
    Prophet(f64),
    /// Copy as a [`Rule`] of your own says.
    Rule(Rule),
}

impl Policy {
    pub(crate) fn internal(&self) -> Result<model::Policy, Problem> {
        let given = |key, kind, value| policies::valued(key, kind, PolicyValue::Given(value));
        match *self {
            Self::Optimal => Ok(model::Policy::OPTIMAL),
            Self::Timer => Ok(model::Policy::TIMER),
            Self::BestTimer => Ok(model::Policy::BEST_TIMER),
            Self::FixedTimer(time) => given("fixed_timer", PolicyKind::FixedTimer, time),
            Self::Never => Ok(model::Policy::NEVER),
            Self::Always => Ok(model::Policy::ALWAYS),
            Self::CopyLimit(most) => given("copy_limit", PolicyKind::CopyLimit, most as f64),
            Self::BestCopyLimit => Ok(model::Policy::best(PolicyKind::CopyLimit)),
            Self::Spray(tokens) => given("spray", PolicyKind::Spray, tokens as f64),
            Self::BestSpray => Ok(model::Policy::best(PolicyKind::Spray)),
            Self::BudgetTimer { .. } => Ok(model::Policy::plain(PolicyKind::BudgetTimer)),
            Self::Adaptive(history) => given("adaptive", PolicyKind::Adaptive, history),
            Self::Prophet(time_unit) => given("prophet", PolicyKind::Prophet, time_unit),
            Self::Rule(ref rule) => rule.policy(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_policy_is_of_the_kind_of_its_name() {
        for (policy, name) in [
            (Policy::Optimal, "optimal"),
            (Policy::Timer, "timer"),
            (Policy::BestTimer, "best-timer"),
            (Policy::FixedTimer(1.0), "fixed-timer"),
            (Policy::Never, "never"),
            (Policy::Always, "always"),
            (Policy::BestCopyLimit, "copy-limit"),
            (Policy::BestSpray, "spray"),
            (Policy::BudgetTimer { copy_budget: 1.0, deadline: 1.0 }, "budget-timer"),
            (Policy::Adaptive(1.0), "adaptive"),
            (Policy::Prophet(1.0), "prophet"),
            (Policy::Rule(Rule::new().copy_if("m < 3")), "rule"),
        ] {
            assert_eq!(policy.internal().unwrap().traits().name, name);
        }
    }
}
