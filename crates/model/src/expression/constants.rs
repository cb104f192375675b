//! The values of a point that a rule may name.

use crate::scenario::Scenario;

/// A name, and its value at a point that sets it.
type Constant = (&'static str, fn(&Scenario) -> Option<f64>);

/// Like every policy, a rule sees the assumed meeting rate.
pub(super) const CONSTANTS: &[Constant] = &[
    ("nodes", |point| Some(point.network.nodes() as f64)),
    ("destinations", |point| Some(point.network.destinations as f64)),
    ("relays", |point| Some(point.network.relays as f64)),
    ("sources", |point| Some(point.network.sources as f64)),
    ("target", |point| Some(point.network.target)),
    ("needed", |point| Some(point.network.needed() as f64)),
    ("meeting_rate", |point| Some(point.planned().meeting_rate)),
    ("copy_cost", |point| Some(point.network.copy_cost)),
    ("destination_share", |point| Some(point.network.scaled().destinations)),
    ("source_share", |point| Some(point.network.scaled().sources)),
    ("scaled_meeting_rate", |point| Some(point.planned().scaled().meeting_rate)),
    ("scaled_copy_cost", |point| Some(point.network.scaled().copy_cost)),
    ("deadline", |point| point.deadline),
    ("copy_budget", |point| point.copy_budget),
    ("assumed_meeting_rate", |point| Some(point.planned().meeting_rate)),
    ("rate_spread", |point| Some(point.rate_spread())),
];
