//! The simulation that a request asks for.

use relaylab_experiment::Request;
use relaylab_experiment::job::Draws;
use relaylab_model::Rule;
use relaylab_simulator::{Purpose, Simulation, Vectors};

/// The simulation of a rule at a request's point.
pub(super) fn simulation<'a>(
    request: &'a Request,
    rule: &'a Rule,
    purpose: Purpose,
    vectors: Vectors,
) -> Simulation<'a> {
    Simulation {
        scenario: &request.scenario,
        method: request.method,
        seed: request.sampling.seed,
        keeps_delays: !request.quantiles.is_empty(),
        rule,
        paired: None,
        purpose,
        vectors,
        recordings: None,
    }
}

/// The same on the draws that the request asks for.
pub(super) fn reported<'a>(
    request: &'a Request,
    rule: &'a Rule,
    vectors: Vectors,
) -> Simulation<'a> {
    let purpose = match request.draws {
        Draws::Reported | Draws::WithEdges | Draws::Half(_) => Purpose::Report,
        Draws::Apart => Purpose::Choice,
    };
    simulation(request, rule, purpose, vectors)
}
