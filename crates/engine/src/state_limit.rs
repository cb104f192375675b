//! Which jobs of a network with classes have too many states for the exact method.

use relaylab_experiment::Request;
use relaylab_model::Method;
use relaylab_solver::exact::classes::most_states;
use relaylab_wording::{brief, grouped};

/// If an exact request or search has too many states: that, as the end of a sentence about its method.
pub(crate) fn too_many_states(request: &Request) -> Option<String> {
    let network = request.scenario.class_network().filter(|_| request.method == Method::Exact)?;
    let in_time = request.policy.is_timer()
        || request.scenario.deadline.is_some()
        || !request.quantiles.is_empty();
    let (states, most) = (network.states(), most_states(&network, in_time));
    (states > most).then(|| {
        let states = if states < 1e15 { grouped(states as u64) } else { brief(states, 2) };
        let purpose = if in_time { "a timer, a deadline or quantiles with " } else { "" };
        format!(
            "needs {states} states, past the limit of {} for {purpose}these classes",
            grouped(most as u64)
        )
    })
}
