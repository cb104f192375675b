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
    /// Copy when a condition such as `"phi > 0 and n < 20"` holds. One that names `t` can only be
    /// simulated.
    CopyIf(String),
    /// Copy as a [`Rule`] says, which may also have parameters and a probability.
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
            Self::CopyIf(ref text) => Rule::new().copy_if(text).policy(),
            Self::Rule(ref rule) => rule.policy(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_library_has_every_kind_of_policy() {
        for &kind in PolicyKind::ALL {
            let policy = match kind {
                PolicyKind::Optimal => Policy::Optimal,
                PolicyKind::Timer => Policy::Timer,
                PolicyKind::BestTimer => Policy::BestTimer,
                PolicyKind::FixedTimer => Policy::FixedTimer(1.0),
                PolicyKind::Never => Policy::Never,
                PolicyKind::Always => Policy::Always,
                PolicyKind::CopyLimit => Policy::BestCopyLimit,
                PolicyKind::Spray => Policy::BestSpray,
                PolicyKind::BudgetTimer => Policy::BudgetTimer { copy_budget: 1.0, deadline: 1.0 },
                // It is a bound, which `Network::most_delivered` gives.
                PolicyKind::BudgetOptimal => continue,
                // It needs traffic, which a `Network` has not.
                PolicyKind::Prophet => continue,
                PolicyKind::Adaptive => Policy::Adaptive(1.0),
                PolicyKind::OwnRule => Policy::CopyIf("m < 3".into()),
            };
            assert_eq!(policy.internal().unwrap().kind(), kind);
        }
    }
}
