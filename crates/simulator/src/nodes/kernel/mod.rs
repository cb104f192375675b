//! Carries many packets through finite buffers, over links of finite bandwidth, under any router.
//!
//! There is no time step. `play` goes from one event to the next, `search` finds what a free node
//! sends, `transfers` moves a copy, `storage` keeps and drops it, and `energy` drains the batteries. A
//! search is cheap for two reasons: each link remembers which copies it has already asked about, and
//! sets of packets are stored as bits.

mod alarms;
mod battery;
mod buffers;
mod choice;
mod energy;
mod events;
mod exchange;
mod links;
mod outcome;
mod play;
mod search;
mod storage;
mod transfers;

use relaylab_model::{Halt, Pace};

pub use self::exchange::Conditions;
use self::exchange::Exchange;
pub use self::outcome::{PacketOutcome, TrafficSample};
use super::journal::Journal;
use super::router::Router;
use super::routers::AroundRouter;
use super::sources::AnySource;
use super::workload::Workload;
use crate::stream::Stream;

/// The kernel under any router.
pub(super) trait CarriesMany {
    /// Runs one replicate on a source that has begun, until its contacts end or nothing can change.
    /// The stream has the router's draws.
    fn carry(
        &mut self,
        workload: Workload,
        source: &mut AnySource,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<(), Halt>;

    /// The outcome of the last replicate.
    fn sample(&self) -> &TrafficSample;

    /// The packets of the last replicate.
    fn workload(&self) -> &Workload;

    /// What was written down of the last replicate.
    fn journal(&mut self) -> &mut Journal;
}

impl<R: Router> CarriesMany for Exchange<R> {
    fn carry(
        &mut self,
        workload: Workload,
        source: &mut AnySource,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        self.run(workload, source, stream, pace)
    }

    fn sample(&self) -> &TrafficSample {
        &self.sample
    }

    fn workload(&self) -> &Workload {
        &self.workload
    }

    fn journal(&mut self) -> &mut Journal {
        &mut self.journal
    }
}

impl AroundRouter for Conditions {
    type Built = Box<dyn CarriesMany>;

    fn build(self, router: impl Router) -> Self::Built {
        Box::new(Exchange::new(router, self))
    }
}
