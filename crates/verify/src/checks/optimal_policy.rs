//! Theorem 1: the Φ rule attains the Bellman optimum.

use relaylab_model::decimal::{brief, counted, grouped};
use relaylab_model::results::{Cell, Measure};
use relaylab_model::{Job, Method};

use crate::judgement::{Judgement, above, at};
use crate::sizes::optimum;
use crate::{Check, Data, Kind, Plan, Refusal, Subject};

pub(super) const KIND: Kind = Kind { name: "optimal-policy", perturbable: &["copy_cost"], plan };

/// Exact costs from different recursions agree to within this share.
const ROUNDING: f64 = 1e-9;

fn plan(check: &Check, subject: &Subject) -> Result<Plan, Refusal> {
    let (places, networks): (Vec<_>, Vec<_>) = subject.paper_networks()?.into_iter().unzip();
    let mut jobs = Vec::new();
    for network in networks {
        jobs.extend([
            Job::Bellman { network, rule: check.perturb.apply_to_paper(&network)? },
            optimum(network, Method::Exact),
        ]);
    }
    Ok(Plan { jobs, tests: 0, judge: Box::new(move |data| judge(&places, data)) })
}

fn judge(places: &[String], data: &Data) -> Judgement {
    let mut judgement = Judgement::default();
    let mut compared = 0;
    for (place, outcomes) in places.iter().zip(data.outcomes.chunks(2)) {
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
                ("Rule's relative excess", above(ROUNDING, excess)),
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
