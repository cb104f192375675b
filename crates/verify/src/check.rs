//! What a user asks to have checked.

use relaylab_model::job::Sampling;
use relaylab_model::network::NetworkError;
use relaylab_model::results::{Column, Point, Results};
use relaylab_model::scenario::Contacts;
use relaylab_model::{Network, PaperNetwork, Parameters, Policy};

use crate::judgement::at;
use crate::{Claim, Plan};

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

    fn change(&self, network: &mut Parameters) {
        network.meeting_rate *= self.meeting_rate;
        network.copy_cost *= self.copy_cost;
    }

    pub(crate) fn apply(&self, network: &Network) -> Result<Network, Refusal> {
        network.with(|network| self.change(network)).map_err(Refusal::of_perturbed)
    }

    pub(crate) fn apply_to_paper(&self, network: &PaperNetwork) -> Result<PaperNetwork, Refusal> {
        network.with(|network| self.change(network)).map_err(Refusal::of_perturbed)
    }
}

/// The experiment that a check runs on.
pub struct Subject<'a> {
    /// Its points.
    pub points: &'a [Point],
    /// Its axes, each with the keys that vary along it. Only the axis of cases has several.
    pub axes: &'a [Vec<Column>],
    /// The policies of `[run]`.
    pub policies: &'a [Policy],
    /// The one that gaps are measured from.
    pub baseline: Option<&'a Policy>,
    /// Whether `auto` is among its methods.
    pub is_auto: bool,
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

    /// Each point's network, with words that tell the point from the others. The theorems say
    /// nothing of a point that departs from the paper's model, so one such point refuses the check.
    pub(crate) fn paper_networks(&self) -> Result<Vec<(String, PaperNetwork)>, Refusal> {
        let keys = self.axes.concat();
        let network = |point: &Point| {
            let place = point.describe(&keys);
            match point.scenario.paper_network() {
                Ok(network) => Ok((place, network)),
                Err(departure) => {
                    let keys = departure.keys.iter().map(|key| format!("`{}`", key.name()));
                    let keys = keys.collect::<Vec<_>>().join(" and ");
                    Err(Refusal::new(
                        format!(
                            "is about the paper's network, in which all pairs meet at one known rate, but the spec sets {keys}{}",
                            at(&place)
                        ),
                        format!(
                            "move the check to a spec without {keys}; `value`, `trend` and `compare` judge any network"
                        ),
                    ))
                }
            }
        };
        self.points.iter().map(network).collect()
    }

    /// What the spec replays, if anything.
    pub(crate) fn contacts(&self) -> Option<&'static str> {
        self.points.first()?.scenario.contacts.as_ref().map(Contacts::noun)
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

    fn of_perturbed(error: NetworkError) -> Self {
        Self::new(format!("changes the network so that {error}"), "use a factor nearer 1")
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
