//! What a plan is asked for.

use std::sync::Arc;

use relaylab_experiment::replay::ReplayOptions;
use relaylab_experiment::run::GivenSampling;
use relaylab_experiment::traffic::PacketFile;
use relaylab_experiment::values::Time;
use relaylab_experiment::{Cell, Key};
use relaylab_trace::Reading;

/// A network and an aim. Each field is the option of `relaylab plan` of the same name.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the options say it")]
pub struct Question {
    /// The keys of `[network]` other than the aim.
    pub network: Vec<(Key, Cell)>,
    pub copy_cost: Option<Time>,
    /// The deadline, and the chance with which it must be met.
    pub deadline: Option<(Time, f64)>,
    pub trace: Option<NamedTrace>,
    /// The ids and the pools of the roles. The starts and the horizon have fields of their own,
    /// since they may have units.
    pub replay: ReplayOptions,
    pub start: Option<[Time; 2]>,
    pub tune_start: Option<[Time; 2]>,
    pub horizon: Option<Time>,
    pub sampling: GivenSampling,
    pub traffic: TrafficOptions,
}

/// A trace that has been read.
#[derive(Clone, Debug)]
pub struct NamedTrace {
    /// What the results call it.
    pub name: String,
    /// Its contacts, and how they were read.
    pub reading: Arc<Reading>,
}

/// The keys of `[traffic]`.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the keys say it")]
pub struct TrafficOptions {
    pub packets: Option<u64>,
    /// The packets of a file, which take the place of drawn ones.
    pub file: Option<PacketFile>,
    pub ttl: Option<Time>,
    pub duration: Option<Time>,
    pub packet_size: Option<f64>,
    pub bandwidth: Option<f64>,
    pub buffer: Option<f64>,
    pub acknowledge: bool,
}
