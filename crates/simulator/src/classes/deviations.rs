//! How far the replicates of a network with classes stray from a fluid path.

use std::ops::Range;

use relaylab_model::classes::{ClassNetwork, ClassPath, MAX_GROUPS, PerGroup};
use relaylab_model::quantities::Deviations;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Rule, Watch};

use super::chain::ClassChain;
use crate::paths::sum_deviations;
use crate::stream::{Purpose, Streams};

/// How far one run of [`blocks::split`](crate::blocks::split) strays from a fluid path on [0, τ]
/// under a rule. The distance is Euclidean, with the share of all nodes in each group as a coordinate.
pub fn deviations(
    network: &ClassNetwork,
    rule: &Rule,
    fluid: &ClassPath,
    (seed, run): (u64, &Range<u64>),
    watch: Watch,
) -> Result<Deviations, Halt> {
    let (end, totals, groups) = (fluid.delivery, network.totals(), network.groups().len());
    let chain = ClassChain::new(network.clone(), rule, Some(end))?;
    let (chain, streams) =
        (chain.ok_or(Unsupported::Rule)?, Streams::new(seed, totals, Purpose::Report));
    let square = |a: &PerGroup<f64>, b: &PerGroup<f64>| {
        a[..groups].iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>()
    };
    sum_deviations(run, end, watch, |index, watch| {
        let (mut held, mut greatest) = ([0.0; MAX_GROUPS], 0.0f64);
        // The distance is taken just before and just after each jump.
        let (sample, _) = chain.sample(&mut streams.replicate(index), watch, |time, holders| {
            if time <= end {
                let predicted = fluid.at(time);
                greatest = greatest.max(square(&held, &predicted)).max(square(holders, &predicted));
                held = *holders;
            }
        })?;
        let greatest = greatest.max(square(&held, &fluid.at(end)));
        Ok((sample.delay, greatest.sqrt() / totals.nodes() as f64))
    })
}
