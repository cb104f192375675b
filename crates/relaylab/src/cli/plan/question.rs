//! What the user asks, once the options are known to be valid.

use std::path::Path;

use relaylab_model::Network;
use relaylab_model::contacts::Replay;
use relaylab_model::scenario::Contacts;
use relaylab_spec::{Source, TraceRequest};

use super::Plan;
use crate::Error;
use crate::cli::clock::Clock;
use crate::study::inquiry::Inquiry;
use crate::study::load;

/// What the timer is chosen for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Aim {
    LeastCost,
    /// The shortest timer that is on time this often.
    Deadline {
        deadline: f64,
        confidence: f64,
    },
    /// No timer is chosen.
    TradeOff,
}

pub(super) struct Question {
    pub(super) inquiry: Inquiry,
    pub(super) aim: Aim,
    pub(super) clock: Clock,
    /// Whether the user said how many replicates to draw.
    pub(super) has_replicates: bool,
}

impl Question {
    pub(super) fn new(plan: &Plan) -> Result<Self, Error> {
        let times = [&plan.aim.copy_cost, &plan.aim.deadline];
        let has_unit =
            times.into_iter().flatten().any(|time| relaylab_spec::seconds(time).is_some());
        let mut clock = if has_unit { Clock::Seconds } else { Clock::Unnamed };
        let mut read = |request: &TraceRequest| {
            let loaded = load::trace(Path::new(""), request)?;
            clock = if loaded.in_seconds { Clock::Seconds } else { Clock::Unnamed };
            Ok(loaded)
        };
        let inquiry = Inquiry::new(&Source::new("", b"", &plan.overrides()), &mut read)?;
        let aim = match inquiry.point().scenario.deadline {
            Some(deadline) => Aim::Deadline { deadline, confidence: plan.aim.confidence },
            None if plan.aim.copy_cost.is_some() => Aim::LeastCost,
            None => Aim::TradeOff,
        };
        Ok(Self { inquiry, aim, clock, has_replicates: plan.sampling.replicates.is_some() })
    }

    pub(super) fn network(&self) -> &Network {
        &self.inquiry.point().scenario.network
    }

    pub(super) fn replay(&self) -> Option<&Replay> {
        match &self.inquiry.point().scenario.contacts {
            Some(Contacts::Trace(replay)) => Some(replay),
            _ => None,
        }
    }
}
