//! The options of `plan`, and the keys of a spec that they stand for.
//!
//! Values stay text here, so that the spec's reader judges them as it would in a spec.

use clap::Args;
use relaylab_spec::Override;

/// Find the timer for one network, and what it costs beside the other policies
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    override_usage = "\
relaylab plan --destinations M --relays N --sources N0 --target SHARE --meeting-rate RATE [AIM]
       relaylab plan --trace FILE --destinations M --sources N0 --target SHARE [AIM]",
    after_help = "\
A TIME may carry a unit (s, min, h, d). Every time is then in seconds, and so is the meeting rate.

Examples:
  relaylab plan --destinations 15 --relays 50 --sources 10 --target 0.8 --meeting-rate 0.001 --copy-cost 1
  relaylab plan --trace office.dat.gz --destinations 10 --sources 3 --target 0.5 --copy-cost 10min
  relaylab plan --trace office.dat.gz --destinations 10 --sources 3 --target 0.5 --deadline 4d"
)]
pub(in crate::cli) struct Plan {
    /// Print one JSON object
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    network: NetworkOptions,
    #[command(flatten)]
    pub(super) aim: AimOptions,
    #[command(flatten)]
    trace: TraceOptions,
    #[command(flatten)]
    pub(super) sampling: SamplingOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Network")]
struct NetworkOptions {
    /// The nodes that want the packet
    #[arg(long, value_name = "M", required_unless_present = "destination_ids")]
    destinations: Option<String>,
    /// The other nodes, the sources included
    #[arg(long, value_name = "N", required_unless_present = "trace")]
    relays: Option<String>,
    /// The relays that hold the packet at the start
    #[arg(long, value_name = "N0", required_unless_present = "source_ids")]
    sources: Option<String>,
    /// The share of the destinations at which the delay ends, such as 0.8
    #[arg(long, value_name = "SHARE", required = true)]
    target: Option<String>,
    /// How often one pair meets, per unit of time
    #[arg(long, value_name = "RATE", required_unless_present = "trace")]
    meeting_rate: Option<String>,
    /// Who may copy to a relay: epidemic or two-hop [default: epidemic]
    #[arg(long, value_name = "KIND")]
    relaying: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Aim (with none, the trade-off between delay and copies)")]
pub(super) struct AimOptions {
    /// Find the least cost, if one copy is worth this much delay
    #[arg(long, value_name = "TIME", conflicts_with_all = ["deadline", "confidence"])]
    pub(super) copy_cost: Option<String>,
    /// Find the shortest timer that reaches the target by this time
    #[arg(long, value_name = "TIME")]
    pub(super) deadline: Option<String>,
    /// How often the deadline must be met
    #[arg(long, value_name = "SHARE", default_value = "0.9", value_parser = confidence)]
    #[arg(requires = "deadline")]
    pub(super) confidence: f64,
}

#[derive(Args)]
#[command(next_help_heading = "Trace")]
struct TraceOptions {
    /// Tune on this contact trace, which gives the nodes and the meeting rate
    #[arg(long, value_name = "FILE")]
    trace: Option<String>,
    /// The sources, which each replicate otherwise draws
    #[arg(long, value_name = "ID,…", value_delimiter = ',', num_args = 1.., requires = "trace")]
    source_ids: Vec<String>,
    /// The destinations, which each replicate otherwise draws
    #[arg(long, value_name = "ID,…", value_delimiter = ',', num_args = 1.., requires = "trace")]
    destination_ids: Vec<String>,
    /// The ids from which each replicate draws its sources, as in 1..41
    #[arg(long, value_name = "ID,…", value_delimiter = ',', num_args = 1.., requires = "trace")]
    source_pool: Vec<String>,
    /// The ids from which each replicate draws its destinations
    #[arg(long, value_name = "ID,…", value_delimiter = ',', num_args = 1.., requires = "trace")]
    destination_pool: Vec<String>,
    /// Time after the first contact, or FROM..TO to draw it from [default: drawn]
    #[arg(long, value_name = "TIME", requires = "trace")]
    start: Option<String>,
    /// How long after the start a replicate ends [default: half the trace, or the rest of it after
    /// a fixed start]
    #[arg(long, value_name = "TIME", requires = "trace")]
    horizon: Option<String>,
    /// Pick only among timers that reach the target this often [default: 0.9]
    #[arg(long, value_name = "SHARE", requires = "trace")]
    min_reached: Option<String>,
    /// The layout, instead of the detected one, as in t,a,b or haggle
    #[arg(long, value_name = "LAYOUT", requires = "trace")]
    format: Option<String>,
    /// The sampling step, instead of the detected one, or 0 if each row is a contact
    #[arg(long, value_name = "TIME", requires = "trace")]
    step: Option<String>,
    /// What 1 is in the file: us, ms, s, min, h, d, or a time such as 5min
    #[arg(long, value_name = "UNIT", requires = "trace")]
    time_unit: Option<String>,
    /// Count only these nodes, as in 1..41,50
    #[arg(
        long,
        value_name = "ID,…",
        value_delimiter = ',',
        allow_hyphen_values = true,
        requires = "trace"
    )]
    keep_ids: Vec<String>,
    /// Leave out these nodes
    #[arg(
        long,
        value_name = "ID,…",
        value_delimiter = ',',
        allow_hyphen_values = true,
        requires = "trace"
    )]
    drop_ids: Vec<String>,
    /// Skip and count broken rows, instead of refusing the file
    #[arg(long, requires = "trace")]
    skip_broken: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Sampling (on a trace, and where the exact answer would be slow)")]
pub(super) struct SamplingOptions {
    /// Selects the random draws [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// Draws for each estimate [default: as many as are quick]
    #[arg(long, value_name = "N")]
    pub(super) replicates: Option<String>,
}

fn confidence(text: &str) -> Result<f64, &'static str> {
    let share = text.trim().parse().ok().filter(|share| *share > 0.0 && *share < 1.0);
    share.ok_or("write a share above 0 and below 1, such as 0.9 for 90%")
}

impl Plan {
    /// The spec that the options amount to.
    pub(super) fn overrides(&self) -> Vec<Override> {
        let Self { network, aim, trace, sampling, .. } = self;
        // A network must have a copy cost. Under the other aims nothing depends on it.
        let copy_cost = aim.copy_cost.clone().or(Some("0".to_owned()));
        let start = trace.start.as_ref().map(|start| match start.split_once("..") {
            Some((from, to)) => format!("{{ from = {}, to = {} }}", time(from), time(to)),
            None => start.clone(),
        });
        let skip_broken = trace.skip_broken.then(|| "true".to_owned());
        let values = [
            ("network.destinations", &network.destinations),
            ("network.relays", &network.relays),
            ("network.sources", &network.sources),
            ("network.target", &network.target),
            ("network.meeting_rate", &network.meeting_rate),
            ("network.relaying", &network.relaying),
            ("network.copy_cost", &copy_cost),
            ("network.deadline", &aim.deadline),
            ("trace.start", &start),
            ("trace.horizon", &trace.horizon),
            ("trace.step", &trace.step),
            ("trace.skip_broken", &skip_broken),
            ("run.min_reached", &trace.min_reached),
            ("run.replicates", &sampling.replicates),
            ("seed", &sampling.seed),
        ];
        let values = values
            .into_iter()
            .filter_map(|(key, value)| Some(Override::option(key, value.as_ref()?)));
        let texts = [
            ("--trace", "trace.path", trace.trace.as_slice()),
            ("--format", "trace.format", trace.format.as_slice()),
            ("--source-ids", "trace.source_ids", &trace.source_ids),
            ("--destination-ids", "trace.destination_ids", &trace.destination_ids),
            ("--source-pool", "trace.source_pool", &trace.source_pool),
            ("--destination-pool", "trace.destination_pool", &trace.destination_pool),
            ("--time-unit", "trace.time_unit", trace.time_unit.as_slice()),
            ("--keep-ids", "trace.keep_ids", &trace.keep_ids),
            ("--drop-ids", "trace.drop_ids", &trace.drop_ids),
        ];
        let texts = texts.into_iter().filter(|(.., texts)| !texts.is_empty());
        texts
            .map(|(option, key, texts)| Override::texts(option, key, texts))
            .chain(values)
            .collect()
    }
}

/// One end of a window, as TOML.
fn time(text: &str) -> String {
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() => number.to_string(),
        _ => serde_json::Value::from(text).to_string(),
    }
}
