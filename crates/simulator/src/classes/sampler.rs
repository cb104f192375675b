//! Draws the replicates of a network with classes. It follows only the counts of holders if the
//! rule allows that, and otherwise each node.

use relaylab_model::classes::{ClassNetwork, PerClass};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Method, Rule, Scenario, Watch};

use super::chain::ClassChain;
use crate::nodes::ClassReplicator;
use crate::sample::Sample;
use crate::stream::Stream;

pub(crate) struct ClassSampler {
    level: Level,
    /// The copies to each class, for each replicate since the last call of `forget_copies`.
    copies: Vec<PerClass<u64>>,
}

enum Level {
    Counts(Box<ClassChain>),
    Nodes(Box<ClassReplicator>),
}

impl ClassSampler {
    pub(crate) fn new(
        network: ClassNetwork,
        scenario: &Scenario,
        rule: &Rule,
        method: Method,
    ) -> Result<Self, Halt> {
        if method != Method::Simulate {
            return Err(Unsupported::Contacts.into());
        }
        let level = match ClassChain::new(network.clone(), rule, scenario.deadline)? {
            Some(chain) => Level::Counts(chain.into()),
            None => Level::Nodes(ClassReplicator::new(scenario, network.classes(), rule)?.into()),
        };
        Ok(Self { level, copies: Vec::new() })
    }

    pub(crate) fn sample(&mut self, stream: &mut Stream, watch: Watch) -> Result<Sample, Halt> {
        let (sample, copies) = match &mut self.level {
            Level::Counts(chain) => chain.sample(stream, watch, |_, _| ())?,
            Level::Nodes(nodes) => nodes.sample(stream, watch)?,
        };
        self.copies.push(copies);
        Ok(sample)
    }

    pub(crate) fn copies(&self) -> &[PerClass<u64>] {
        &self.copies
    }

    pub(crate) fn forget_copies(&mut self) {
        self.copies.clear();
    }
}
