//! How a long computation reports its progress, and why it may stop short.

use crate::decimal::shortest;
use crate::network::State;

/// Called every few milliseconds with the share of the work that is done. It returns an error to
/// stop the work.
pub type Watch<'a> = &'a (dyn Fn(f64) -> Result<(), Halt> + Sync);

/// A [`Watch`] that lets the work run to its end.
pub const UNWATCHED: Watch = &|_| Ok(());

/// Why a computation gave no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Halt {
    /// The watch asked for it.
    #[error("interrupted")]
    Cancelled,
    /// A `copy_if` rule met a division by zero or the like.
    #[error(
        "the rule yields no number at m = {}, n = {}{}",
        state.m,
        state.n,
        time.map(|time| format!(", t = {}", shortest(time))).unwrap_or_default()
    )]
    NoNumber {
        /// Where.
        state: State,
        /// When, for a rule that names `t`.
        time: Option<f64>,
    },
    /// The method has no way to run this rule, or to run it in this network.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The ODE solver gave up.
    #[error("the fluid equations could not be integrated: {0}")]
    Integration(String),
}
