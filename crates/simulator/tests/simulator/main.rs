//! The simulators, held to values that were found in other ways.

mod adaptive;
mod kernel;
mod logbooks;
mod mobility;
mod poisson;
mod replay;
mod traffic;
mod vectors;

use relaylab_model::moments::Moments;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Method, Network, Parameters, Relaying, Rule, Scenario};
use relaylab_simulator::nodes::Replicator;
use relaylab_simulator::{Purpose, Sample, Stream, Streams};

const SEED: u64 = 1;

/// A mean may stray this many standard errors. A right one does so once in 150,000 comparisons, so
/// the 200 or so in these tests give a false alarm for about one seed in 750.
const ERRORS: f64 = 4.5;

fn network(counts: [u64; 3], target: f64, meeting_rate: f64, copy_cost: f64) -> Network {
    let [destinations, relays, sources] = counts;
    let relaying = Relaying::Epidemic;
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

fn two_hop(network: Network) -> Network {
    network.with(|values| values.relaying = Relaying::TwoHop).unwrap()
}

fn stream(network: &Network, replicate: u64) -> Stream {
    Streams::new(SEED, network, Purpose::Report).replicate(replicate)
}

/// Replays the scenario's contacts if it has any, and else draws Poisson meetings.
fn replicator(scenario: &Scenario, rule: &Rule) -> Replicator {
    let method = if scenario.contacts.is_some() { Method::Replay } else { Method::Simulate };
    Replicator::new(scenario, rule, method).unwrap()
}

fn samples(scenario: &Scenario, rule: &Rule, replicates: u64) -> Vec<Sample> {
    let mut replicator = replicator(scenario, rule);
    let sample =
        |index| replicator.sample(&mut stream(&scenario.network, index), UNWATCHED).unwrap();
    (0..replicates).map(sample).collect()
}

fn moments(samples: &[Sample], value: impl Fn(&Sample) -> f64) -> Moments {
    Moments::of(samples.iter().map(&value))
}

fn agrees(moments: Moments, expected: f64) -> bool {
    (moments.mean() - expected).abs() <= ERRORS * moments.standard_error()
}
