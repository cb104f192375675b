//! What a user asks to have checked.

use relaylab_model::job::Sampling;
use relaylab_model::results::{Column, Filter, Point, Results};
use relaylab_model::{Network, Policy};

use crate::Plan;

/// A kind of check.
#[derive(Debug)]
pub struct Kind {
    /// Its name in specs.
    pub name: &'static str,
    /// The keys that its `perturb` takes.
    pub perturbable: &'static [&'static str],
    pub(crate) plan: fn(&Check, &Subject) -> Result<Plan, Refusal>,
}

/// One `[[check]]`.
#[derive(Clone, Debug)]
pub struct Check {
    /// Its name in reports.
    pub name: String,
    /// Its kind.
    pub kind: &'static Kind,
    /// How the measured side is made wrong.
    pub perturb: Perturbation,
    /// Whether it is a negative control.
    pub expects_failure: bool,
    /// What the user claims, for the kinds that read the results.
    pub claim: Claim,
}

/// Factors on the measured side. Each is 1 where nothing is changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Perturbation {
    /// On λ.
    pub meeting_rate: f64,
    /// On γ.
    pub copy_cost: f64,
    /// On the timer.
    pub stop_time: f64,
}

impl Perturbation {
    /// No change.
    pub const NONE: Self = Self { meeting_rate: 1.0, copy_cost: 1.0, stop_time: 1.0 };

    pub(crate) fn apply(&self, network: &Network) -> Result<Network, Refusal> {
        let changed = network.with(|network| {
            network.meeting_rate *= self.meeting_rate;
            network.copy_cost *= self.copy_cost;
        });
        changed.map_err(|error| {
            Refusal::new(format!("changes the network so that {error}"), "use a factor nearer 1")
        })
    }
}

/// A user's own claim about the results.
#[derive(Clone, Debug)]
pub enum Claim {
    /// The kind itself is the claim.
    Theorem,
    /// A column lies within bounds.
    Value {
        /// The column.
        column: Column,
        /// The rows.
        filter: Filter,
        /// The bounds.
        bounds: Bounds,
    },
    /// A column moves one way along another.
    Trend {
        /// The column.
        column: Column,
        /// The rows.
        filter: Filter,
        /// The column that it moves along.
        over: Column,
        /// Which way.
        direction: Direction,
        /// Whether a tie is a failure.
        strict: bool,
    },
}

/// The bounds of a `value` check. Those of `equals` are the same number.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The least value, or −∞.
    pub at_least: f64,
    /// The greatest value, or ∞.
    pub at_most: f64,
    /// The slack as a share of the bound.
    pub tolerance: Option<f64>,
    /// The slack itself.
    pub absolute_tolerance: Option<f64>,
}

/// The way that a trend goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Direction {
    Increasing,
    Decreasing,
}

/// The experiment that a check runs on.
pub struct Subject<'a> {
    /// Its points.
    pub points: &'a [Point],
    /// Its axes, each with the keys that vary along it. Only the axis of cases has several.
    pub axes: &'a [Vec<Column>],
    /// The policies of `[run]`.
    pub policies: &'a [Policy],
    /// Its seed and replicates.
    pub sampling: Sampling,
    /// Its results before the work.
    pub outline: &'a Results,
}

impl Subject<'_> {
    /// The keys of every axis that does not hold `column`.
    pub(crate) fn keys_beside(&self, column: Column) -> Vec<Column> {
        self.axes.iter().filter(|axis| !axis.contains(&column)).flatten().copied().collect()
    }

    /// Each point's network, with words that tell the point from the others.
    pub(crate) fn networks(&self) -> Vec<(String, Network)> {
        let keys = self.axes.concat();
        self.points.iter().map(|point| (point.describe(&keys), point.scenario.network)).collect()
    }
}

/// Why a check cannot run.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    /// The cause, as a sentence that follows "this check".
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

impl Refusal {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: remedy.into() }
    }

    /// The fluid limit is undefined at a target of 1.
    pub(crate) fn unless_fluid(network: &Network) -> Result<(), Self> {
        if network.target < 1.0 {
            return Ok(());
        }
        Err(Self::new(
            "needs the fluid limit, which never reaches a target of 1",
            "use a target below 1",
        ))
    }
}
