//! A network of equal nodes as a model for PRISM and Storm.

use relaylab_model::Network;

/// The chain of jumps as a discrete-time decision process that stops at the target, which is the
/// form that model checkers solve fastest. Each step is charged its mean duration.
pub(super) fn prism(network: &Network) -> String {
    let givers = if network.relaying.relays_forward() { "n" } else { "N0" };
    // PRISM takes no range of one value.
    let most = if network.empty_relays() == 0 { "N + 1" } else { "N" };
    format!(
        r#"// Written by relaylab: {relaying} relaying, with a target of {target}.
// The least cost of any policy is R{{"cost"}}min=? [ F "target" ]
mdp

const int M = {destinations};
const int N = {relays};
const int N0 = {sources};
const int needed = {needed};
const double meeting_rate = {meeting_rate:?};
const double mean_gap = 1 / meeting_rate;
const double copy_cost = {copy_cost:?};

// The pairs whose meeting serves a destination, and those whose meeting may copy to a relay.
formula serve = 1.0 * (m + n) * (M - m);
formula meet = 1.0 * (m + {givers}) * (N - n);

module network
    m : [0..needed] init 0;
    n : [N0..{most}] init N0;

    [copy] m < needed & n < N -> serve / (serve + meet) : (m' = m + 1) + meet / (serve + meet) : (n' = n + 1);
    [pass] m < needed -> (m' = m + 1);
    [done] m = needed -> true;
endmodule

label "target" = m = needed;

// Every destination is served in the end, so the step that reaches the target pays for all M.
rewards "cost"
    [copy] true : (mean_gap + copy_cost * meet + (m = needed - 1 ? copy_cost * M * serve : 0)) / (serve + meet);
    [pass] true : mean_gap / serve + (m = needed - 1 ? copy_cost * M : 0);
endrewards
"#,
        relaying = network.relaying.name(),
        target = network.target,
        destinations = network.destinations,
        relays = network.relays,
        sources = network.sources,
        needed = network.needed(),
        meeting_rate = network.meeting_rate,
        copy_cost = network.copy_cost,
    )
}
