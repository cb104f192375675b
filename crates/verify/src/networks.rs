//! The networks that a theorem is checked on, and the wrong ones of a negative control.

use relaylab_experiment::check::Perturbation;
use relaylab_experiment::explain::Explain;
use relaylab_experiment::{Column, Experiment, Point, Problem};
use relaylab_model::network::NetworkError;
use relaylab_model::{Network, Parameters};
use relaylab_wording::quoted;

use crate::judgement::at;
use crate::prepared::cannot_run;
use crate::theorem_network::TheoremNetwork;

/// The keys of every axis that does not hold `column`.
pub(crate) fn other_axis_keys(experiment: &Experiment, column: Column) -> Vec<Column> {
    experiment.axes.iter().filter(|axis| !axis.contains(&column)).flatten().copied().collect()
}

/// Each point's network, with words that tell the point from the others. The theorems say nothing
/// of a point that departs from the paper's model by more than classes, so one such point refuses
/// the check.
pub(crate) fn theorem_networks(
    experiment: &Experiment,
) -> Result<Vec<(String, TheoremNetwork)>, Problem> {
    let axes = experiment.axes.concat();
    let network = |point: &Point| {
        let place = point.describe(&axes);
        let network = TheoremNetwork::of(&point.scenario).map_err(|departure| {
            let (keys, place) = (quoted(departure.keys, " and "), at(&place));
            cannot_run(
                format!("is about the paper's network, in which all pairs meet at one known rate, but the spec sets {keys}{place}"),
                format!("move the check to a spec without {keys}; `value`, `trend` and `compare` judge any network"),
            )
        })?;
        Ok((place, network))
    };
    experiment.points.iter().map(network).collect()
}

/// The fluid limit is undefined at a target of 1.
pub(crate) fn require_fluid_limit(network: &Network) -> Result<(), Problem> {
    if network.target < 1.0 {
        return Ok(());
    }
    Err(cannot_run(
        "needs the fluid limit, which never reaches a target of 1",
        "use a target below 1",
    ))
}

pub(crate) fn perturbed(network: &Network, by: Perturbation) -> Result<Network, Problem> {
    network.with(|network| scale(network, by)).map_err(out_of_range)
}

pub(crate) fn perturbed_theorem_network(
    network: &TheoremNetwork,
    by: Perturbation,
) -> Result<TheoremNetwork, Problem> {
    network.with(|network| scale(network, by)).map_err(out_of_range)
}

fn scale(network: &mut Parameters, by: Perturbation) {
    network.meeting_rate *= by.meeting_rate;
    network.copy_cost *= by.copy_cost;
}

fn out_of_range(error: NetworkError) -> Problem {
    cannot_run(format!("changes the network so that {}", error.cause()), "use a factor nearer 1")
}
