//! Networks and comparisons that the solver's tests share.
#![allow(dead_code, reason = "each test file uses its own part")]

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Network, Parameters, Relaying, Rule};
use relaylab_solver::exact::{self, Solution};

pub(crate) const RELAYINGS: [Relaying; 2] = [Relaying::Epidemic, Relaying::TwoHop];

/// The network with the counts M, N and N0, and the values α, λ and γ.
pub(crate) fn network(counts: [u64; 3], values: [f64; 3], relaying: Relaying) -> Network {
    let ([destinations, relays, sources], [target, meeting_rate, copy_cost]) = (counts, values);
    Network::new(Parameters {
        destinations,
        relays,
        sources,
        target,
        meeting_rate,
        copy_cost,
        relaying,
    })
    .unwrap()
}

/// The paper's scaled network: X = 0.2, Y0 = 0.2, α = 0.8, Λ = 0.05, Γ = 50.
pub(crate) fn paper(nodes: u64, relaying: Relaying) -> Network {
    let k = nodes as f64;
    network([nodes / 5, nodes - nodes / 5, nodes / 5], [0.8, 0.05 / k, 50.0 / k], relaying)
}

/// Networks with up to `most` destinations and empty relays. The copy cost is a share of what the
/// first copy saves, so that the threshold usually lies inside the network.
pub(crate) fn networks(most: u64) -> impl Strategy<Value = Network> {
    let share = prop_oneof![1 => Just(0.0), 8 => (-7.0..0.3).prop_map(f64::exp)];
    (1..=most, 0..=most, 1..=8u64, 1..=100u32, -9.0..3.0, share, 0..2usize).prop_map(
        |(destinations, empty, sources, percent, log_rate, share, relaying)| {
            let values = [f64::from(percent) / 100.0, f64::exp(log_rate), 0.0];
            let free =
                network([destinations, sources + empty, sources], values, RELAYINGS[relaying]);
            free.with(|network| network.copy_cost = share * free.phi(free.start())).unwrap()
        },
    )
}

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub(crate) fn solve(network: &Network, rule: &Rule) -> Solution {
    exact::solve(network, rule, UNWATCHED).unwrap()
}

pub(crate) fn cost(network: &Network, rule: &Rule) -> f64 {
    let solution = solve(network, rule);
    network.cost(solution.delay, solution.relay_copies)
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "found {found}, expected {expected}"
    );
}
