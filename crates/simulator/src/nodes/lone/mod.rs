//! Carries a single packet that has the network to itself.
//!
//! It needs no buffers and no queue of events, and passes over most contacts with two look-ups. That
//! makes it far quicker than the kernel, to which a test holds it.

mod flags;
mod packet;
mod play;
mod progress;

use std::ops::Range;

use relaylab_model::logbook::Transfer;
use relaylab_model::{Halt, Pace};

use self::packet::Packet;
use super::router::{Router, Setting};
use super::routers::AroundRouter;
use super::sources::AnySource;
use crate::sample::Sample;
use crate::stream::Stream;

/// A lone packet under any router.
pub(super) trait CarriesOne {
    /// Runs one replicate, until its contacts end or nothing can change.
    fn carry(
        &mut self,
        source: &mut AnySource,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<Sample, Halt>;

    /// How many of these relays hold the packet, or once did.
    fn holders_among(&self, nodes: Range<u32>) -> u64;

    /// The transfers of the last replicate, if the scenario plays every one.
    fn transfers(&self) -> &[Transfer];
}

impl<R: Router> CarriesOne for Packet<R> {
    fn carry(
        &mut self,
        source: &mut AnySource,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<Sample, Halt> {
        match source {
            AnySource::Poisson(source) => play::run(self, &mut **source, stream, pace),
            AnySource::Classes(_) | AnySource::Trace(_) | AnySource::Mobility(_) => {
                play::run(self, source, stream, pace)
            }
        }
    }

    fn holders_among(&self, nodes: Range<u32>) -> u64 {
        nodes.filter(|&node| self.has_had(node)).count() as u64
    }

    fn transfers(&self) -> &[Transfer] {
        self.journal.as_ref().map_or(&[], |journal| &journal.transfers)
    }
}

impl AroundRouter for &Setting<'_> {
    type Built = Box<dyn CarriesOne>;

    fn build(self, router: impl Router) -> Self::Built {
        Box::new(Packet::new(router, self))
    }

    fn build_for_one(self, router: impl Router) -> Option<Self::Built> {
        Some(self.build(router))
    }
}
