//! What the benchmarks share.

use relaylab_model::{Network, Parameters, Relaying};

/// The benchmark network: X = 0.2, Y0 = 0.2, α = 0.8, Λ = 0.05 and Γ = 50.
pub fn network(nodes: u64, relaying: Relaying) -> Network {
    let (fifth, size) = (nodes / 5, nodes as f64);
    let network = Network::new(Parameters {
        destinations: fifth,
        relays: nodes - fifth,
        sources: fifth,
        target: 0.8,
        meeting_rate: 0.05 / size,
        copy_cost: 50.0 / size,
        relaying,
    });
    network.expect("the benchmark network is valid from five nodes on")
}

/// The same network as the start of a spec, which goes on with its size and relaying.
pub const SPEC: &str = "\
[network]
destination_share = 0.2
source_share = 0.2
target = 0.8
scaled_meeting_rate = 0.05
scaled_copy_cost = 50
";
