//! Which methods can answer for which policies.

use crate::policy::{Method, Policy, Setting};
use crate::scenario::Scenario;

impl Policy {
    /// Why a method cannot answer for this policy at a point, as the end of a sentence, with
    /// any remedy after a semicolon. It is none
    /// if the method can.
    pub fn obstacle(&self, method: Method, scenario: &Scenario) -> Option<&'static str> {
        if scenario.network.target == 1.0 {
            if matches!(self, Self::Timer | Self::Adaptive(_)) {
                return Some("τ* is undefined for a target of 1; use the policy `best-timer`");
            }
            if method == Method::Fluid {
                return Some(
                    "the fluid limit never reaches a target of 1; use `exact`, and `best-timer` for a timer",
                );
            }
        }
        if method == Method::Replay && scenario.contacts.is_none() {
            return Some("there is no [trace] or [mobility] to replay");
        }
        if method != Method::Simulate && scenario.rate_spread > 0.0 {
            return Some("only `simulate` can give nodes unequal rates, as `rate_spread` asks");
        }
        let fluid = (method == Method::Fluid)
            .then_some("this policy has no fluid limit; use `exact` or `simulate`");
        let sampled_only = |reason| (!method.samples()).then_some(reason);
        match self {
            Self::Optimal
            | Self::Timer
            | Self::Never
            | Self::Always
            | Self::FixedTimer(Setting::Given(_))
            | Self::CopyLimit(Setting::Given(_)) => None,
            Self::Custom { copy_if, .. } if copy_if.names_time() => {
                sampled_only("a rule that names `t` can only be sampled; use `simulate`")
            }
            Self::BestTimer
            | Self::FixedTimer(Setting::Best)
            | Self::CopyLimit(Setting::Best)
            | Self::BudgetTimer
            | Self::Custom { .. } => fluid,
            Self::Spray(_) | Self::Adaptive(_) => {
                sampled_only("this policy depends on what each node holds; use `simulate`")
            }
            Self::BudgetOptimal if method != Method::Exact => {
                Some("this policy is a bound, which only `exact` computes")
            }
            Self::BudgetOptimal => scenario
                .assumed
                .filter(|assumed| *assumed != scenario.network)
                .map(|_| "this policy is a bound for the true rate; remove it, or `assumed_meeting_rate`"),
        }
    }
}
