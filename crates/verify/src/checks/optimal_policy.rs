//! Theorem 1: the Φ rule attains the Bellman optimum.

use relaylab_experiment::check::Check;
use relaylab_experiment::{Cell, Experiment, Job, Measure, Problem};
use relaylab_model::Method;
use relaylab_wording::{brief, counted, grouped};

use crate::judgement::{Judgement, at, cell_above};
use crate::networks::{perturbed_theorem_network, theorem_networks};
use crate::prepared::{Computed, PreparedCheck, cannot_run};
use crate::theorem_network::TheoremNetwork;

/// Exact costs from different recursions agree to within this share.
const ROUNDING: f64 = 1e-9;

pub(super) fn prepare(check: &Check, experiment: &Experiment) -> Result<PreparedCheck, Problem> {
    let (places, networks): (Vec<_>, Vec<_>) = theorem_networks(experiment)?.into_iter().unzip();
    let mut jobs = Vec::new();
    for network in networks {
        let (&TheoremNetwork::Paper(paper), TheoremNetwork::Paper(rule)) =
            (&network, perturbed_theorem_network(&network, check.perturb)?)
        else {
            return Err(cannot_run(
                "compares the Φ rule with the Bellman equation, but a network with classes has no Φ",
                "remove it: with classes, `optimal` is the solution of the Bellman equation itself",
            ));
        };
        jobs.extend([Job::Bellman { network: paper, rule }, network.optimum(Method::Exact)]);
    }
    Ok(PreparedCheck { jobs, tests: 0, judge: Box::new(move |computed| judge(&places, computed)) })
}

fn judge(places: &[String], computed: &Computed) -> Judgement {
    let mut judgement = Judgement::default();
    let mut compared = 0;
    for (place, outcomes) in places.iter().zip(computed.outcomes.chunks(2)) {
        let (found, reported) = (outcomes[0].bellman(), outcomes[1].answer().value(Measure::Cost));
        let [excess, mismatch] =
            [found.rule_cost, reported].map(|cost| cost / found.optimal_cost - 1.0);
        compared += found.states - found.ties;
        if let Some(state) = found.example {
            judgement.reject(|| {
                let states = counted(found.disagreements as usize, "state");
                format!("the Φ rule decides against the Bellman equation in {states}, such as m = {}, n = {}{}", state.m, state.n, at(place))
            });
        } else if !(excess.abs() <= ROUNDING && mismatch.abs() <= ROUNDING) {
            judgement.reject(|| {
                let [best, rule, reported] = [found.optimal_cost, found.rule_cost, reported].map(|cost| brief(cost, 10));
                format!("the Bellman optimum is {best}, but the Φ rule costs {rule} and the exact method gives {reported}{}", at(place))
            });
        }
        judgement.record(
            "The Φ rule against the Bellman equation",
            place,
            [
                ("Bellman optimum", Cell::Number(found.optimal_cost)),
                ("Rule's relative excess", cell_above(ROUNDING, excess)),
                ("States", Cell::Count(found.states)),
                ("Ties", Cell::Count(found.ties)),
                ("Disagreements", Cell::Count(found.disagreements)),
            ],
        );
    }
    let (points, states) = (counted(places.len(), "point"), grouped(compared));
    judgement.holds = format!(
        "the Φ rule attains the Bellman optimum at {points}, and decides alike in all {states} states that are not ties"
    );
    judgement
}
