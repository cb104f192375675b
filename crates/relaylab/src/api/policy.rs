//! Policies, for the library's users.

use relaylab_model::expression::Expression;
use relaylab_model::network::MAGNITUDES;
use relaylab_model::policy::MAX_HISTORY;
use relaylab_model::{self as model, Setting::Given};

use crate::Error;

/// When to copy the packet to an empty relay. A destination is always given it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Policy {
    /// When Φ(m, n) > 0, which attains the least cost.
    Optimal,
    /// Until τ*, the time at which the fluid limit stops. It needs a target below 1.
    Timer,
    /// Until the time of least cost in this very network.
    BestTimer,
    /// Until this time.
    FixedTimer(f64),
    /// Never.
    Never,
    /// Always.
    Always,
    /// Until this many copies are made.
    CopyLimit(u64),
    /// Binary spray and wait, with this many tokens. It can only be simulated.
    Spray(u64),
    /// Until the τ* of each holder's own estimate of the meeting rate, given this many meetings of
    /// history. It can only be simulated.
    Adaptive(f64),
    /// When a rule such as `"phi > 0 and n < 20"` holds. One that names `t` can only be simulated.
    CopyIf(String),
}

impl Policy {
    pub(super) fn internal(&self) -> Result<model::Policy, Error> {
        Ok(match self {
            Self::Optimal => model::Policy::Optimal,
            Self::Timer => model::Policy::Timer,
            Self::BestTimer => model::Policy::BestTimer,
            &Self::FixedTimer(time) if time == 0.0 || MAGNITUDES.contains(&time) => {
                model::Policy::FixedTimer(Given(time))
            }
            Self::FixedTimer(time) => {
                return Err(Error::bad_input(
                    format!("a timer cannot be {time}"),
                    "use 0 or a positive time, from 1e-30 to 1e30",
                ));
            }
            Self::Never => model::Policy::Never,
            Self::Always => model::Policy::Always,
            Self::CopyLimit(most) => model::Policy::CopyLimit(Given(*most)),
            Self::Spray(tokens) => model::Policy::Spray(Given(*tokens)),
            Self::Adaptive(history) if (0.0..=MAX_HISTORY).contains(history) => {
                model::Policy::Adaptive(*history)
            }
            Self::Adaptive(history) => {
                return Err(Error::bad_input(
                    format!("a history cannot be {history} meetings"),
                    format!("use 0 to {MAX_HISTORY}"),
                ));
            }
            Self::CopyIf(text) => {
                let parsed = Expression::parse(text).map_err(|error| {
                    Error::BadInput(format!("at byte {} of the rule, {error}", error.place.start))
                })?;
                model::Policy::Custom { name: "the rule".into(), copy_if: parsed.into() }
            }
        })
    }
}
