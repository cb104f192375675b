//! How a long computation reports its progress, and why it may stop short.

use crate::network::State;

/// Called every few milliseconds with the share of the work that is done. It returns an error to
/// stop the work.
pub type Watch<'a> = &'a (dyn Fn(f64) -> Result<(), Halt> + Sync);

/// A [`Watch`] that lets the work run to its end.
pub const UNWATCHED: Watch = &|_| Ok(());

/// Why a computation gave no answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    /// The [`Watch`] asked for the work to stop.
    Cancelled,
    /// A user's rule met a division by zero or the like.
    NoNumber {
        /// The policy, as it is displayed.
        rule: Box<str>,
        /// The state in which that happened.
        state: State,
        /// The time and what the nodes knew, as far as the rule names them.
        others: Box<[(&'static str, f64)]>,
    },
    /// A user's rule that does not see the target kept refusing copies after it, and could not be
    /// shown to have stopped for good.
    Endless {
        /// The policy, as it is displayed.
        rule: Box<str>,
    },
    /// The method cannot do what it was asked.
    Unsupported(Unsupported),
    /// The ODE solver gave up, and said this.
    Integration(String),
}

/// What a method cannot do. Most of these are refused before any work starts. Only `TooManySteps`
/// and `UnsettledStopTimes` show up during it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsupported {
    /// Run this kind of rule.
    Rule,
    /// Reach a target of 1 in the fluid limit.
    TargetOfOne,
    /// Keep as many steps as the delay's exact distribution needs.
    TooManySteps,
    /// Solve a network with classes that has this many states.
    TooManyStates,
    /// Find fluid stop times that meet the conditions of a minimum.
    UnsettledStopTimes,
    /// Follow this many nodes one by one.
    TooManyNodes,
    /// Use these contacts with this network.
    Contacts,
}

impl From<Unsupported> for Halt {
    fn from(what: Unsupported) -> Self {
        Self::Unsupported(what)
    }
}
