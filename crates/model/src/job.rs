//! Units of work and what they yield.
//!
//! Rows, checks and figures say which jobs they need, and are handed the outcomes in the same
//! order. Only the runner executes them. A job's serialised form is its key in the cache, so it
//! holds everything that decides its outcome.

use serde::{Deserialize, Serialize};

use crate::moments::Moments;
use crate::network::State;
use crate::paper_network::PaperNetwork;
use crate::path::{Costate, Path};
use crate::policy::{Method, Policy};
use crate::results::Measure;
use crate::rule::Rule;
use crate::scenario::{Contacts, Scenario};

/// How replicates are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Sampling {
    /// The seed of every stream.
    pub seed: u64,
    /// How many replicates.
    pub replicates: u64,
    /// Tuning picks only among values that reach the target this often.
    pub min_reached: f64,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { seed: 1, replicates: 10_000, min_reached: 0.9 }
    }
}

/// One policy at one point, by one method.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Request {
    /// The point.
    pub scenario: Scenario,
    /// The policy.
    pub policy: Policy,
    /// The method.
    pub method: Method,
    /// It matters to the sampled methods alone.
    pub sampling: Sampling,
    /// The levels of the delay's quantiles to find.
    pub quantiles: Vec<f64>,
    /// A policy to run on the same draws, so that the gap to it is estimated from pairs.
    pub paired_with: Option<Policy>,
    /// What is estimated from those pairs.
    pub contrast: Contrast,
}

/// A measure of one policy, less a multiple of the same measure of another.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Contrast {
    /// A measure that is a mean over the replicates.
    pub measure: Measure,
    /// The factor on the other policy's value.
    pub factor: f64,
}

impl Contrast {
    /// The plain difference of the costs.
    pub const COST: Self = Self { measure: Measure::Cost, factor: 1.0 };
}

impl Request {
    /// A request for the means alone, with the default sampling.
    pub fn new(scenario: impl Into<Scenario>, policy: Policy, method: Method) -> Self {
        let (scenario, sampling) = (scenario.into(), Sampling::default());
        let (quantiles, paired_with, contrast) = (Vec::new(), None, Contrast::COST);
        Self { scenario, policy, method, sampling, quantiles, paired_with, contrast }
    }

    /// Whether the answer depends on random draws. One replay of a trace from a given start, with
    /// given roles, does not: it is the whole truth about that trace.
    pub fn draws(&self) -> bool {
        match (self.method, &self.scenario.contacts) {
            (Method::Replay, Some(Contacts::Trace(replay))) => replay.draws(),
            (method, _) => method.samples(),
        }
    }
}

/// Something to compute. The paths are those of the optimal policy.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Job {
    /// Yields [`Outcome::Answer`].
    Evaluate(Box<Request>),
    /// Works out the request's policy, and yields [`Outcome::Rule`].
    Resolve(Box<Request>),
    /// Solves the Bellman equation, and yields [`Outcome::Bellman`].
    Bellman {
        /// The network to solve.
        network: PaperNetwork,
        /// The network whose Φ rule is compared with the solution.
        rule: PaperNetwork,
    },
    /// Integrates the co-states along a timer's fluid path, and yields [`Outcome::Costates`].
    Costates {
        /// The network.
        network: PaperNetwork,
        /// When the timer stops, as a multiple of τ*.
        stop_factor: f64,
    },
    /// Evaluates a timer exactly, and yields [`Outcome::Answer`].
    ScaledTimer {
        /// The network.
        network: PaperNetwork,
        /// When the timer stops, as a multiple of τ*.
        stop_factor: f64,
    },
    /// Integrates the fluid path up to 1.5τ, and yields [`Outcome::Path`].
    FluidPath(PaperNetwork),
    /// Draws one replicate up to 1.5τ, and yields [`Outcome::Path`] with at most about 1,000 points.
    SamplePath {
        /// The network.
        network: PaperNetwork,
        /// The seed.
        seed: u64,
        /// The replicate's index.
        replicate: u64,
    },
    /// Measures how far replicates stray from a fluid path, and yields [`Outcome::Deviations`].
    Deviations {
        /// The network that is simulated.
        measured: PaperNetwork,
        /// The network whose fluid path is the prediction.
        predicted: PaperNetwork,
        /// The seed and the replicates.
        sampling: Sampling,
    },
}

impl From<Request> for Job {
    fn from(request: Request) -> Self {
        Self::Evaluate(Box::new(request))
    }
}

/// A number, with its standard error if it was estimated from several replicates.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The number.
    pub value: f64,
    /// Its standard error.
    pub error: Option<f64>,
}

impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        Self { value, error: None }
    }
}

/// What a method says about a policy.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// The measures that apply.
    pub measures: Vec<(Measure, Estimate)>,
    /// The value that tuning chose, for a policy whose value is `"best"`.
    pub tuned_value: Option<f64>,
    /// The samples' moments, for a sampled method.
    pub samples: Option<Box<Samples>>,
    /// Something that the reader must know, such as why there are no measures.
    pub note: Option<String>,
}

impl Answer {
    /// One measure, if it applies.
    pub fn get(&self, measure: Measure) -> Option<Estimate> {
        self.measures.iter().find(|(known, _)| *known == measure).map(|&(_, estimate)| estimate)
    }

    /// One measure's value, or NaN if it does not apply.
    pub fn value(&self, measure: Measure) -> f64 {
        self.get(measure).map_or(f64::NAN, |estimate| estimate.value)
    }

    /// Adds a measure.
    pub fn push(&mut self, measure: Measure, estimate: impl Into<Estimate>) {
        self.measures.push((measure, estimate.into()));
    }
}

/// The moments behind a sampled answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    /// Of the delay.
    pub delay: Moments,
    /// Of the relay copies.
    pub relay_copies: Moments,
    /// Of the cost.
    pub cost: Moments,
    /// Of whether the delay is at most the deadline. It is empty without one.
    pub on_time: Moments,
    /// Of the share of the destinations served by the deadline. It is empty without one.
    pub delivered: Moments,
    /// Of whether the target was reached. It is empty unless the method is `replay`.
    pub reached: Moments,
    /// Of the request's [`Contrast`] with the paired policy. It is empty without one.
    pub contrast: Moments,
}

impl Samples {
    /// The measures that are means over the replicates, each with its moments.
    pub fn means(&self) -> [(Measure, &Moments); 6] {
        [
            (Measure::Delay, &self.delay),
            (Measure::RelayCopies, &self.relay_copies),
            (Measure::Cost, &self.cost),
            (Measure::OnTime, &self.on_time),
            (Measure::Delivered, &self.delivered),
            (Measure::Reached, &self.reached),
        ]
    }

    /// The moments of a measure, if it is a mean over the replicates.
    pub fn of(&self, measure: Measure) -> Option<&Moments> {
        self.means().into_iter().find(|mean| mean.0 == measure).map(|mean| mean.1)
    }
}

/// The Bellman optimum beside a Φ rule.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bellman {
    /// The least cost of any policy.
    pub optimal_cost: f64,
    /// The rule's cost.
    pub rule_cost: f64,
    /// The states at which there is a decision.
    pub states: u64,
    /// Those at which both actions cost the same, up to rounding.
    pub ties: u64,
    /// Those, ties aside, at which the rule decides otherwise.
    pub disagreements: u64,
    /// One of the disagreements.
    pub example: Option<State>,
}

/// How far replicates stray from the fluid path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Deviations {
    /// Of the delay.
    pub delay: Moments,
    /// Of |delay − τ|.
    pub delay_error: Moments,
    /// Of the greatest Euclidean distance between the two paths on [0, τ].
    pub path_error: Moments,
    /// The replicates whose path error exceeds each of [`Self::EPSILONS`].
    pub exceeding: [u64; 3],
}

impl Deviations {
    /// The distances ε whose chance of being exceeded is reported.
    pub const EPSILONS: [f64; 3] = [0.01, 0.03, 0.1];
}

/// What a job yields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "each job names its outcome")]
pub enum Outcome {
    Answer(Answer),
    /// There is no rule if tuning found no value that reaches the target often enough.
    Rule(Option<Rule>),
    Bellman(Bellman),
    Costates(Vec<Costate>),
    Path(Path),
    Deviations(Box<Deviations>),
}

/// Each job yields one kind of outcome, so asking for another is a bug in the caller.
macro_rules! accessors {
    ($($name:ident: $variant:ident => $type:ty,)*) => {
        impl Outcome {$(
            #[doc = concat!("The content of [`Self::", stringify!($variant), "`]. It panics on any other kind.")]
            pub fn $name(&self) -> &$type {
                match self {
                    Self::$variant(content) => content,
                    other => unreachable!("expected {}, not {other:?}", stringify!($variant)),
                }
            }
        )*}
    };
}

accessors! {
    answer: Answer => Answer,
    rule: Rule => Option<Rule>,
    bellman: Bellman => Bellman,
    costates: Costates => [Costate],
    path: Path => Path,
    deviations: Deviations => Deviations,
}
