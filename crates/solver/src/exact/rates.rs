//! The rates and the times by which the solvers lay out their steps. Here λ = 1.

use relaylab_model::Network;
use relaylab_model::harmonic::Passage;

/// The most steps that a walk through time keeps, which take about 270 MB.
pub const MOST_STEPS: usize = 1 << 24;

/// e⁻⁴⁵ is the chance that the last node is still waiting after so many of its mean waits.
pub(super) const SETTLED: f64 = 45.0;

/// The greatest value of (a + x)(b − x) for x from 0 to `most`.
fn peak(a: f64, b: f64, most: f64) -> f64 {
    let x = ((b - a) / 2.0).clamp(0.0, most);
    (a + x) * (b - x)
}

/// No state with at most n relays is left faster than this, if no relay is copied.
pub(super) fn busiest_waiting(network: &Network, n: u64) -> f64 {
    peak(n as f64, network.destinations as f64, network.destinations as f64)
}

/// No state with at most n relays is left faster than this.
pub(super) fn busiest_up_to(network: &Network, n: u64) -> f64 {
    let (sources, takers) = (network.sources as f64, (network.nodes() - network.sources) as f64);
    if network.relaying.relays_forward() {
        return peak(sources, takers, (network.destinations + n - network.sources) as f64);
    }
    // The two-hop rate is linear in n, so it is greatest at n = N0 or at n = N.
    peak(sources, takers, network.destinations as f64).max(busiest_waiting(network, network.relays))
}

/// No state is left faster than this.
pub(super) fn busiest_copying(network: &Network) -> f64 {
    busiest_up_to(network, network.relays)
}

/// The holders that epidemic copying is all but sure to stay below until `horizon`, if they are so
/// few that a timer gains much by stepping at their rate.
///
/// No holder copies faster than at the rate K, so the holders stay below N0 + e^{Kt}·W, where W is
/// Gamma(N0). The bound on W is exceeded with a chance below e⁻⁴⁶, which is about 1e-20.
pub(super) fn few_holders_until(network: &Network, horizon: f64) -> Option<f64> {
    let (sources, nodes) = (network.sources as f64, network.nodes() as f64);
    let most = sources + libm::exp(nodes * horizon) * (sources + 9.6 * sources.sqrt() + 46.0);
    (network.relaying.relays_forward() && most <= nodes / 8.0).then_some(most)
}

/// The horizons that a search for a timer tries, until one is long enough. Each allows for e times
/// the holders of the one before, and the last is infinite.
pub(super) fn horizons(network: &Network) -> impl Iterator<Item = f64> {
    let growing = (1..).map(|folds| f64::from(folds) / network.nodes() as f64);
    let bounded = growing.take_while(|&horizon| few_holders_until(network, horizon).is_some());
    bounded.chain([f64::INFINITY])
}

/// About the least delay that the relaying allows, at λ = 1.
pub(super) fn typical_delay(network: &Network) -> f64 {
    let takers = network.nodes() - network.sources;
    let share = network.needed() as f64 / (network.destinations + 1) as f64;
    let copies = ((share * takers as f64) as u64).clamp(1, takers);
    let epidemic =
        Passage { group: network.nodes(), holders: network.sources..network.sources + copies }
            .mean();
    if network.relaying.relays_forward() {
        return epidemic;
    }
    // At first, two-hop relaying feeds itself only through the destinations, at rate √(MN).
    let growth = (network.destinations as f64 * network.relays as f64).sqrt();
    let two_hop = libm::log1p(network.needed() as f64 / network.sources as f64) / growth;
    two_hop.clamp(epidemic, epidemic.max(network.remaining(network.start()).mean()))
}

/// For [`most_delivered`](super::most_delivered): its steps, and the time at λ = 1 that they span.
pub(super) fn budget_steps(network: &Network, deadline: f64) -> (f64, f64) {
    // Once even a policy that copies nothing has served everyone, more time changes nothing.
    let slowest = Passage {
        group: network.sources + network.destinations,
        holders: network.sources..network.sources + network.destinations,
    };
    let time =
        (deadline * network.meeting_rate).min(slowest.mean() + SETTLED * slowest.variance().sqrt());
    // A step is at most half the shortest mean wait. The switching kinks want a few hundred anyway.
    ((2.0 * busiest_copying(network) * time).ceil().max(400.0), time)
}
