//! Whether a limit has set in at the sizes of a sweep.
//!
//! The theorems treat counts as continuous, so their rates do not show while a count that decides
//! the delay is still a handful. That is judged from the network and the sizes alone. An answer of
//! the right model must play no part, or it would excuse every rejection.

use relaylab_model::scaled::Scaled;
use relaylab_model::{Network, PaperNetwork};
use relaylab_wording::{counted, grouped};

/// At most this many destinations in the target, or sources, are a handful.
const HANDFUL: f64 = 3.0;

/// A timer that makes at most this many copies makes about one.
const ABOUT_ONE: f64 = 2.0;

/// The sizes that are suggested bring every such count to this.
const PLENTY: f64 = 8.0;

/// The share of all nodes that the timer copies to, on the epidemic path y − Y0 = x(Y − Y0)/X. Under
/// two-hop relaying the path starts out the same, and only a small share matters here.
fn copied_share(scaled: &Scaled) -> f64 {
    let slope = (scaled.relays - scaled.sources) / scaled.destinations;
    let mut ends = [0.0, scaled.needed];
    for _ in 0..60 {
        let x = f64::midpoint(ends[0], ends[1]);
        ends[usize::from(scaled.phi(x, scaled.sources + slope * x) <= 0.0)] = x;
    }
    slope * ends[0]
}

/// The counts that must not be a handful, each with words for it if it is one.
fn counts(network: &Network) -> impl Iterator<Item = (f64, Option<String>)> {
    let (needed, sources) = (network.needed(), network.sources);
    let copies = copied_share(&network.scaled()) * network.nodes() as f64;
    [
        (
            needed as f64,
            HANDFUL,
            format!("the target is only {}", counted(needed as usize, "destination")),
        ),
        (
            sources as f64,
            HANDFUL,
            format!("the packet starts from only {}", counted(sources as usize, "source")),
        ),
        (copies, ABOUT_ONE, "the timer makes only about one copy".to_owned()),
    ]
    .into_iter()
    .filter(|count| count.0 > 0.0)
    .map(|(count, most, words)| (count, (count <= most).then_some(words)))
}

/// Why the limit has not set in at the smallest of these sizes, and which would do.
pub(crate) fn too_early(networks: &[PaperNetwork]) -> Option<String> {
    let smallest = networks.first()?;
    let why = counts(smallest).find_map(|count| count.1)?;
    let (nodes, advice) = (grouped(smallest.nodes()), larger_sizes(networks, 2));
    Some(format!("the limit has not set in: with {nodes} nodes {why}; {advice}"))
}

/// Advice to multiply the sizes by at least a factor, and by enough for the limit to set in.
pub(crate) fn larger_sizes(networks: &[PaperNetwork], factor: u64) -> String {
    // The largest size gives the shares with the least rounding.
    let largest = &networks[networks.len() - 1];
    let shrunk = networks[0].nodes() as f64 / largest.nodes() as f64;
    let fewest = counts(largest).map(|count| count.0 * shrunk).fold(PLENTY, f64::min);
    let factor = factor.max((PLENTY / fewest).ceil() as u64);
    let factor = factor.checked_next_power_of_two().unwrap_or(u64::MAX);
    let sizes = networks.iter().map(|network| network.nodes().saturating_mul(factor).to_string());
    format!("use `nodes = [{}]`", sizes.collect::<Vec<_>>().join(", "))
}
