//! The keys of `[[check]]`.

use relaylab_experiment::check::{CheckKind, States};
use relaylab_experiment::claim::Direction;
use relaylab_experiment::outputs::Named;
use schemars::SchemaGenerator;
use serde_json::{Value as Json, json};

use super::declare::{At, keys};
use super::numbers::{NotNegative, Positive};
use super::rows::WhereKey;
use super::run::OneOfThePolicies;
use super::shape::{Shape, Word, shared, words};
use super::table::{Part, Table, described, part, schema_of};

/// One `[[check]]`.
pub(crate) struct CheckTable;

impl CheckTable {
    /// The keys that a kind of check takes.
    pub(crate) fn parts(kind: CheckKind) -> Vec<Part> {
        let (column, rows) = (part::<ColumnKey>(), part::<WhereKey>());
        let own: &[Part] = match kind.states() {
            States::Theorem(_) => &[part::<TheoremKeys>()],
            States::Value => &[column, rows, part::<BoundsKeys>(), part::<ToleranceKeys>()],
            States::Trend => &[column, rows, part::<TrendKeys>(), part::<ToleranceKeys>()],
            States::Comparison => &[part::<ComparedColumnKey>(), rows, part::<ComparisonKeys>()],
        };
        [&[part::<CheckKeys>()], own].concat()
    }
}

impl Shape for CheckTable {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let of_kind = |&kind: &CheckKind| {
            let mut schema = schema_of(&Self::parts(kind), generator);
            schema["properties"]["kind"] = described(words([kind.name()]), kind.about());
            if let States::Theorem(factors) = kind.states() {
                schema["properties"]["perturb"]["propertyNames"] = json!({ "enum": factors });
            }
            schema
        };
        let kinds: Vec<Json> = CheckKind::ALL.iter().map(of_kind).collect();
        shared(generator, "check", json!({ "anyOf": kinds }))
    }
}

keys! {
    pub(crate) struct CheckKeys {
        /// What to check.
        #[schemars(example = &"agreement")]
        pub(crate) kind: At<CheckKind>,
        /// Its name in the report. Default: its kind.
        pub(crate) name: Option<String>,
        /// "fail" makes a negative control, which passes when the claim is rejected.
        pub(crate) expect: Option<At<Expected>>,
    }
}

impl Word for CheckKind {
    fn choices() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        Self::ALL.iter().map(|&kind| (kind.name(), kind))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Expected {
    Pass,
    Fail,
}

impl Word for Expected {
    fn choices() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        [("pass", Self::Pass), ("fail", Self::Fail)].into_iter()
    }
}

keys! {
    pub(crate) struct TheoremKeys {
        /// Factors that make the measured side wrong.
        pub(crate) perturb: Option<At<Table<PerturbKeys>>>,
    }
}

keys! {
    pub(crate) struct PerturbKeys {
        /// A factor on λ.
        pub(crate) meeting_rate: Option<At<Positive<f64>>>,
        /// A factor on γ.
        pub(crate) copy_cost: Option<At<Positive<f64>>>,
        /// A factor on the timer.
        pub(crate) stop_time: Option<At<Positive<f64>>>,
    }
}

keys! {
    pub(crate) struct ColumnKey {
        /// The column that the claim is about.
        #[schemars(example = &"cost")]
        pub(crate) column: At<Named>,
    }
}

keys! {
    pub(crate) struct BoundsKeys {
        /// The value that the column must have, instead of bounds.
        pub(crate) equals: Option<f64>,
        /// The greatest value that it may have.
        pub(crate) at_most: Option<f64>,
        /// The least value that it may have.
        pub(crate) at_least: Option<f64>,
    }
}

keys! {
    pub(crate) struct ToleranceKeys {
        /// The relative slack. Default 1e-6 for `equals`.
        pub(crate) tolerance: Option<At<NotNegative<f64>>>,
        /// The absolute slack.
        pub(crate) absolute_tolerance: Option<At<NotNegative<f64>>>,
    }
}

keys! {
    pub(crate) struct TrendKeys {
        /// The axis that the trend runs along.
        #[schemars(example = &"meeting_rate")]
        pub(crate) over: At<Named>,
        /// Which way the column moves.
        #[schemars(example = &"decreasing")]
        pub(crate) direction: At<Direction>,
        /// Whether a tie fails.
        #[schemars(default)]
        pub(crate) strict: bool,
    }
}

impl Word for Direction {
    fn choices() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        [("increasing", Self::Increasing), ("decreasing", Self::Decreasing)].into_iter()
    }
}

keys! {
    pub(crate) struct ComparedColumnKey {
        /// The column that is compared. Default `cost`.
        pub(crate) column: Option<At<Named>>,
    }
}

keys! {
    pub(crate) struct ComparisonKeys {
        /// The policy that the claim is about.
        #[schemars(example = &"optimal")]
        pub(crate) policy: At<OneOfThePolicies>,
        /// How it stands to the other.
        #[schemars(example = &"lower")]
        pub(crate) is: At<LowerOrHigher>,
        /// The other policy.
        #[schemars(example = &"timer")]
        pub(crate) than: At<OneOfThePolicies>,
        /// By at least this share of the other's value.
        pub(crate) by: Option<At<f64>>,
    }
}

/// Which way a result moves from the other policy to this one.
#[derive(Clone, Copy)]
pub(crate) struct LowerOrHigher(pub(crate) Direction);

impl Word for LowerOrHigher {
    fn choices() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        [("lower", Self(Direction::Decreasing)), ("higher", Self(Direction::Increasing))]
            .into_iter()
    }
}
