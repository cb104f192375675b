//! Whether a limit has set in at the sizes of a sweep.
//!
//! The theorems treat counts as continuous, so their rates do not show while a count that decides
//! the delay is still a handful. That is judged from the network and the sizes alone. No computed
//! result may play a part, or every rejection could be excused.

use relaylab_model::classes::ClassNetwork;
use relaylab_model::scaled::Scaled;
use relaylab_wording::{counted, grouped};

use crate::theorem_network::TheoremNetwork;

/// A count of sources, or of destinations in the target, is too small for the limit up to this.
const HANDFUL: f64 = 3.0;

/// The timer's expected copies are too few for the limit up to this.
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

/// Two counts for each group of a class: its nodes, and how many sources of its own class would
/// reach it as fast as all the real sources do. Each comes with the most that is too few, and with
/// words for that case.
fn class_counts(network: &ClassNetwork) -> Vec<(f64, f64, String)> {
    let counts = network.groups().iter().flat_map(|group| {
        let (classes, role) =
            (network.classes(), if group.is_relays { "empty relay" } else { "destination" });
        let (name, nodes) = (&classes[group.class].name, counted(group.size as usize, role));
        let sources = if group.is_relays {
            0.0
        } else {
            group.from_sources / classes.affinity(group.class, group.class)
        };
        [
            (group.size as f64, HANDFUL, format!("the class `{name}` has only {nodes}")),
            (
                sources,
                HANDFUL,
                format!("the packet comes to the class `{name}` by only a few meetings"),
            ),
        ]
    });
    counts.collect()
}

/// The counts that must be large for the limit to show. Each that is too small comes with words
/// that say so.
fn counts(network: &TheoremNetwork) -> impl Iterator<Item = (f64, Option<String>)> {
    let (needed, sources) = (network.needed(), network.sources);
    // With classes there is no φ to count the copies by.
    let share = if network.classes().is_some() { 0.0 } else { copied_share(&network.scaled()) };
    let copies = share * network.nodes() as f64;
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
    .chain(network.classes().map(class_counts).unwrap_or_default())
    .filter(|count| count.0 > 0.0)
    .map(|(count, most, words)| (count, (count <= most).then_some(words)))
}

/// Why the limit has not set in at the smallest of these sizes, and which would do.
pub(crate) fn too_early(networks: &[TheoremNetwork]) -> Option<String> {
    let smallest = networks.first()?;
    let why = counts(smallest).find_map(|count| count.1)?;
    let (nodes, advice) = (grouped(smallest.nodes()), larger_sizes(networks, 2));
    Some(format!("the limit has not set in: with {nodes} nodes {why}; {advice}"))
}

/// Advice to multiply the sizes by at least a factor, and by enough for the limit to set in.
pub(crate) fn larger_sizes(networks: &[TheoremNetwork], factor: u64) -> String {
    // The largest size gives the shares with the least rounding.
    let largest = &networks[networks.len() - 1];
    let shrunk = networks[0].nodes() as f64 / largest.nodes() as f64;
    let fewest = counts(largest).map(|count| count.0 * shrunk).fold(PLENTY, f64::min);
    let factor = factor.max((PLENTY / fewest).ceil() as u64);
    let factor = factor.checked_next_power_of_two().unwrap_or(u64::MAX);
    let sizes = networks.iter().map(|network| network.nodes().saturating_mul(factor).to_string());
    format!("use `nodes = [{}]`", sizes.collect::<Vec<_>>().join(", "))
}
