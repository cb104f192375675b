//! Runs a policy's replicates, on the count chain where it can and on nodes where it must.

use std::ops::Range;

use fearless_simd::Level;
use relaylab_model::quantities::Contrast;
use relaylab_model::{Halt, Method, Rule, Scenario, Watch};

use crate::blocks::{self, BLOCK};
use crate::chain::Chain;
use crate::nodes::Replicator;
use crate::sample::Sample;
use crate::stream::{Purpose, Streams};
use crate::tally::{Tally, Wanted};

/// How the count chain is run. It changes the speed, and never a bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// One replicate at a time.
    Scalar,
    /// On the widest vectors that the processor has.
    Vector,
}

/// A policy that has been worked out, and how to sample it.
#[derive(Clone, Copy, Debug)]
pub struct Simulation<'a> {
    /// The point.
    pub scenario: &'a Scenario,
    /// One of the methods that sample.
    pub method: Method,
    /// The seed of every stream.
    pub seed: u64,
    /// Whether the delay's quantiles are wanted.
    pub keeps_delays: bool,
    /// The policy.
    pub rule: &'a Rule,
    /// A policy to run on the same draws, and what to estimate from the pairs.
    pub paired: Option<(&'a Rule, Contrast)>,
    /// Which draws to use.
    pub purpose: Purpose,
    /// Which code to run the chain with.
    pub kernel: Kernel,
}

impl Simulation<'_> {
    /// The sums over one run of [`blocks::split`].
    pub fn tally(&self, run: &Range<u64>, watch: Watch) -> Result<Tally, Halt> {
        let &Self { scenario, method, .. } = self;
        let streams = Streams::new(self.seed, &scenario.network, self.purpose);
        let wanted = Wanted {
            scenario,
            method,
            keeps_delays: self.keeps_delays,
            contrast: self.paired.map(|paired| paired.1),
        };
        let sampler = |rule| {
            let alike = method == Method::Simulate && scenario.rate_spread == 0.0;
            let chain = if alike { Chain::new(scenario, rule, watch)? } else { None };
            Ok::<_, Halt>(match chain {
                Some(chain) => Sampler::Chain(Box::new(chain), self.kernel),
                None => Sampler::Nodes(Box::new(Replicator::new(scenario, rule, method)?)),
            })
        };
        let (mut own, mut paired) =
            (sampler(self.rule)?, self.paired.map(|paired| sampler(paired.0)).transpose()?);
        let [mut samples, mut others] = [[Sample::default(); BLOCK as usize]; 2];
        blocks::sum(run, watch, |block, watch| {
            let (from, count) = ((&streams, block.start), (block.end - block.start) as usize);
            own.fill(from, &mut samples[..count], watch)?;
            let others = &mut others[..if paired.is_some() { count } else { 0 }];
            paired.as_mut().map_or(Ok(()), |paired| paired.fill(from, others, watch))?;
            Ok(Tally::of(&wanted, &samples[..count], others))
        })
    }
}

enum Sampler {
    Chain(Box<Chain>, Kernel),
    Nodes(Box<Replicator>),
}

impl Sampler {
    fn fill(
        &mut self,
        (streams, first): (&Streams, u64),
        samples: &mut [Sample],
        watch: Watch,
    ) -> Result<(), Halt> {
        // Lanes would meet a rule's undefined states in another order than the scalar code does, so
        // such a block is run again below, to name the same state.
        if let Self::Chain(chain, Kernel::Vector) = self {
            match chain.sample_many(Level::new(), (streams, first), samples, watch) {
                Err(Halt::NoNumber { .. }) => {}
                done => return done,
            }
        }
        for (replicate, sample) in (first..).zip(samples) {
            let mut stream = streams.replicate(replicate);
            *sample = match self {
                Self::Chain(chain, _) => chain.sample(&mut stream, watch, |_, _, _| ())?,
                Self::Nodes(nodes) => watch(0.0).and_then(|()| nodes.sample(&mut stream, watch))?,
            };
        }
        Ok(())
    }
}
