//! Runs a policy's replicates, on the count chain where it can and on nodes where it must.

use std::ops::Range;

use relaylab_model::moments::Moments;
use relaylab_model::quantities::{Contrast, Mean};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Method, Rule, Scenario, Watch};

use crate::blocks::{self, BLOCK, Merge};
use crate::chain::Chain;
use crate::classes::ClassSampler;
use crate::kernel::Kernel;
use crate::nodes::{Recordings, Replicator, TrafficReplicator};
use crate::packet_sums::Summary;
use crate::sample::Sample;
use crate::stream::{Purpose, Streams};
use crate::tally::{Tally, Wanted};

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
    /// Where generated movement is kept for other policies on the same draws.
    pub recordings: Option<&'a Recordings>,
}

/// The values of one replicate.
#[derive(Clone, Copy, Debug)]
pub struct Values {
    means: [Option<f64>; Mean::ALL.len()],
    /// The greatest age at which a copy to a relay began, or 0. Only single nodes keep it.
    pub last_copy: f64,
}

impl std::ops::Index<Mean> for Values {
    type Output = Option<f64>;

    fn index(&self, mean: Mean) -> &Option<f64> {
        &self.means[mean as usize]
    }
}

impl Simulation<'_> {
    /// The sums over one run of [`blocks::split`].
    pub fn tally(&self, run: &Range<u64>, watch: Watch) -> Result<Tally, Halt> {
        let (streams, wanted) = (self.streams(), self.wanted());
        if self.scenario.traffic.is_some() {
            return blocks::sum(run, watch, |block, watch| {
                let paired =
                    self.paired.map(|(rule, _)| Self { rule, keeps_delays: false, ..*self });
                let paired = paired.map(|it| it.summaries(&block, watch)).transpose()?;
                let own = self.summaries(&block, watch)?;
                Ok(Tally::of_many(&wanted, own, &paired.unwrap_or_default()))
            });
        }
        let mut own = self.sampler(self.rule)?;
        let mut paired = self.paired.map(|paired| self.sampler(paired.0)).transpose()?;
        let [mut samples, mut others] = [[Sample::default(); BLOCK as usize]; 2];
        blocks::sum(run, watch, |block, watch| {
            let (from, count) = ((&streams, block.start), (block.end - block.start) as usize);
            own.fill(from, &mut samples[..count], watch)?;
            let others = &mut others[..if paired.is_some() { count } else { 0 }];
            paired.as_mut().map_or(Ok(()), |paired| paired.fill(from, others, watch))?;
            let tally = Tally::of(&wanted, &samples[..count], others);
            Ok(if let Sampler::Classes(own) = &own {
                tally.with_class_copies(own.copies())
            } else {
                tally
            })
        })
    }

    /// The replicates that [`Self::tally`] sums, in order.
    pub fn samples(&self, run: &Range<u64>, watch: Watch) -> Result<Vec<Sample>, Halt> {
        let (streams, mut sampler) = (self.streams(), self.sampler(self.rule)?);
        let mut samples = vec![Sample::default(); (run.end - run.start) as usize];
        let firsts = run.clone().step_by(BLOCK as usize);
        for (first, block) in firsts.zip(samples.chunks_mut(BLOCK as usize)) {
            let done = (first - run.start) as f64 / (run.end - run.start) as f64;
            watch(done)?;
            sampler.fill((&streams, first), block, &|_| watch(done))?;
        }
        Ok(samples)
    }

    /// The replicates that [`Self::tally`] sums in a scenario with traffic, in order.
    pub fn summaries(&self, run: &Range<u64>, watch: Watch) -> Result<Vec<Summary>, Halt> {
        let (scenario, streams) = (self.scenario, self.streams());
        let traffic = scenario.traffic.as_deref().ok_or(Unsupported::Contacts)?;
        let mut replicator = TrafficReplicator::new(scenario, self.rule, self.method)?;
        replicator.share(self.recordings);
        let summary = |replicate| {
            let done = (replicate - run.start) as f64 / (run.end - run.start) as f64;
            watch(done)?;
            let sample = replicator.sample(&mut streams.replicate(replicate), &|_| watch(done))?;
            Ok(Summary::of(sample, (scenario, traffic), self.keeps_delays))
        };
        run.clone().map(summary).collect()
    }

    /// The moments over one run of a quantity here, less that in the same replicate of another
    /// simulation. Unlike a paired policy, the other may have a scenario and a method of its own.
    pub fn difference(
        &self,
        other: &Self,
        mean: Mean,
        run: &Range<u64>,
        watch: Watch,
    ) -> Result<Moments, Halt> {
        /// The replicates whose values are held at a time. It is a whole number of blocks.
        const HELD: u64 = 256 * BLOCK;
        let mut held = Vec::new();
        blocks::sum(run, watch, |block, watch| {
            let place = (block.start - run.start) % HELD;
            if place == 0 {
                let next = block.start..run.end.min(block.start + HELD);
                let pairs = self.values(&next, watch)?.into_iter().zip(other.values(&next, watch)?);
                held = pairs.filter_map(|(own, other)| Some(own[mean]? - other[mean]?)).collect();
            }
            Ok(Moments::of(held.iter().copied().skip(place as usize).take(BLOCK as usize)))
        })
    }

    /// The values of each of some replicates, in order.
    pub fn values(&self, run: &Range<u64>, watch: Watch) -> Result<Vec<Values>, Halt> {
        if self.scenario.traffic.is_some() {
            let values = |summary: Summary| Values {
                means: Mean::ALL.map(|mean| summary.get(mean)),
                last_copy: summary.last_copy,
            };
            return Ok(self.summaries(run, watch)?.into_iter().map(values).collect());
        }
        let wanted = self.wanted();
        let values = |sample: Sample| Values {
            means: Mean::ALL.map(|mean| wanted.value(mean, &sample)),
            last_copy: sample.last_copy,
        };
        Ok(self.samples(run, watch)?.into_iter().map(values).collect())
    }

    fn streams(&self) -> Streams {
        Streams::new(self.seed, &self.scenario.network, self.purpose)
    }

    fn wanted(&self) -> Wanted<'_> {
        let &Self { scenario, method, keeps_delays, paired, .. } = self;
        Wanted { scenario, method, keeps_delays, contrast: paired.map(|paired| paired.1) }
    }

    fn sampler(&self, rule: &Rule) -> Result<Sampler, Halt> {
        let &Self { scenario, method, .. } = self;
        if let Some(network) = scenario.class_network() {
            return Ok(Sampler::Classes(
                ClassSampler::new(network, scenario, rule, method)?.into(),
            ));
        }
        let alike = method == Method::Simulate && scenario.rate_spread == 0.0;
        let chain = if alike { Chain::new(scenario, rule)? } else { None };
        Ok(match chain {
            Some(chain) => Sampler::Chain(Box::new(chain), self.kernel),
            None => {
                let mut replicator = Replicator::new(scenario, rule, method)?;
                replicator.share(self.recordings);
                Sampler::Nodes(replicator.into())
            }
        })
    }
}

impl Merge for Moments {
    fn merge(self, later: Self) -> Self {
        Moments::merge(self, later)
    }
}

enum Sampler {
    Chain(Box<Chain>, Kernel),
    Nodes(Box<Replicator>),
    Classes(Box<ClassSampler>),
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
        if let Self::Chain(chain, kernel) = self
            && let Some(level) = kernel.level()
        {
            match chain.sample_many(level, (streams, first), samples, watch) {
                Err(Halt::NoNumber { .. }) => {}
                done => return done,
            }
        }
        if let Self::Classes(sampler) = self {
            sampler.forget_copies();
        }
        for (replicate, sample) in (first..).zip(samples) {
            let mut stream = streams.replicate(replicate);
            *sample = match self {
                Self::Chain(chain, _) => chain.sample(&mut stream, watch, |_, _, _| ())?,
                Self::Classes(sampler) => sampler.sample(&mut stream, watch)?,
                Self::Nodes(nodes) => watch(0.0).and_then(|()| nodes.sample(&mut stream, watch))?,
            };
        }
        Ok(())
    }
}
