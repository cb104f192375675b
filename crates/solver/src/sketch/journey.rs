//! What happens in one replicate, roughly.

use relaylab_model::classes::ClassNetwork;
use relaylab_model::{Network, Rule};

use super::classes::{ClassMoment, ClassPath, ClassSketch};
use super::counts::Counts;
use super::luck::Luck;
use super::paths::{Moment, Path, Sketch};

/// One replicate, up to the time from which nothing that is reported can change. Times are at λ = 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Journey {
    /// When the target is reached.
    pub delay: f64,
    /// When the replicate ends.
    pub end: f64,
    /// When the rule makes its last copy, or the replicate ends.
    pub last_copy: f64,
    /// The destinations that are served by the end.
    pub served: f64,
    /// The copies to relays by the end.
    pub copies: f64,
    /// The copies to anyone by the time that the target is reached.
    pub early_copies: f64,
    /// The meetings of a giver with an empty relay, for as long as the rule has to be asked.
    pub offers: f64,
}

/// What a journey needs of a moment of a sketch.
struct Stage {
    time: f64,
    length: f64,
    counts: Counts,
    is_copying: bool,
    /// The rate at which a giver meets an empty relay.
    offers: f64,
}

impl Journey {
    /// The journey under a rule, with some luck for the destinations and some for the relays.
    pub fn new(network: &Network, rule: &Rule, deadline: Option<f64>, luck: [Luck; 2]) -> Self {
        let stages = Sketch::new(network, rule, [luck]).map(|moment| {
            let Moment { time, length, paths: [Path { counts, share, .. }] } = moment;
            let offers = network.relay_pairs(counts.m, counts.n);
            Stage { time, length, counts, is_copying: share > 0.0, offers }
        });
        Self::along(stages, network, pays_late(rule), deadline)
    }

    /// The typical journey under a rule, in a network with classes.
    pub fn among_classes(network: &ClassNetwork, rule: &Rule, deadline: Option<f64>) -> Self {
        let stages = ClassSketch::new(network, rule, [0.0]).map(|moment| {
            let ClassMoment { time, length, paths: [ClassPath { holders, totals, share, .. }] } =
                moment;
            let offers = network.relay_groups();
            let offers =
                offers.map(|(at, it)| (it.size as f64 - holders[at]) * it.pressure(&holders)).sum();
            Stage { time, length, counts: totals, is_copying: share > 0.0 && offers > 0.0, offers }
        });
        // It matters to which class each copy goes, so those of a limit are waited for too.
        let is_limited = matches!(*rule, Rule::Limit(most) | Rule::Spray(most) if most < u64::MAX);
        Self::along(stages, network.totals(), is_limited || pays_late(rule), deadline)
    }

    fn along(
        stages: impl Iterator<Item = Stage>,
        network: &Network,
        pays_late: bool,
        deadline: Option<f64>,
    ) -> Self {
        let deadline = deadline.unwrap_or(0.0) * network.meeting_rate;
        let mut journey = Self::default();
        for Stage { time, length, counts: Counts { m, n }, is_copying, offers } in stages {
            (journey.end, journey.served, journey.copies) = (time, m, n - network.sources as f64);
            let is_early = m < network.needed() as f64;
            let is_asked = is_early || (pays_late && is_copying);
            if !is_asked && (time >= deadline || m == network.destinations as f64) {
                break;
            }
            if is_early {
                (journey.delay, journey.early_copies) = (time + length, m + journey.copies);
            }
            if is_copying {
                journey.last_copy = time + length;
            }
            if is_asked {
                journey.offers += offers * length;
            }
        }
        journey
    }
}

/// Whether a replicate has to go on after the target, to count a rule's copies.
fn pays_late(rule: &Rule) -> bool {
    match rule {
        Rule::Custom(program) => !program.sees_target(),
        _ => matches!(rule, Rule::Until(_) | Rule::ByClass(_)),
    }
}

/// About the mean number of nodes that hold the packet at a time.
pub fn holders_by(network: &Network, rule: &Rule, time: f64) -> f64 {
    let mut holders = 0.0;
    // With few sources, the mean is that of a path which is a little early.
    for moment in Sketch::new(network, rule, [[0.2; 2]]) {
        holders = moment.paths[0].counts.holders();
        if moment.time >= time * network.meeting_rate {
            break;
        }
    }
    holders
}
