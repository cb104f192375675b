//! `relaylab plan`.
//!
//! Clap leaves the values as text, so that they are judged as they would be in a spec.

use clap::Args;
use relaylab_api::front_end::{
    HeldTraces, count, horizon, number, packet_clock, read_trace, relaying, time, window,
    with_packet_file,
};
use relaylab_api::{PlanRequest, Problem, Runner};

use crate::given::TypedOptions;
use crate::progress::ProgressDisplay;
use crate::terminal::{coloured, print};
use crate::threads::Threads;
use crate::trace::ReadingOptions;

/// A plan that is expected to take fewer seconds of one core than this is not announced.
const ANNOUNCED_FROM: f64 = 30.0;

/// Find the timer for one network, and what it costs beside the other policies
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    override_usage = "\
relaylab plan --destinations M --relays N --sources N0 --target SHARE --meeting-rate RATE [AIM]
       relaylab plan --trace FILE --destinations M --sources N0 --target SHARE [AIM]
       relaylab plan --trace FILE --packets N --ttl TIME --packet-size BYTES --buffer BYTES",
    after_help = "\
A TIME may carry a unit (s, min, h, d). Every time is then in seconds, and so is the meeting rate.

Examples:
  relaylab plan --destinations 15 --relays 50 --sources 10 --target 0.8 --meeting-rate 0.001 --copy-cost 1
  relaylab plan --trace office.dat.gz --destinations 10 --sources 3 --target 0.5 --copy-cost 10min
  relaylab plan --trace office.dat.gz --destinations 10 --sources 3 --target 0.5 --deadline 4d
  relaylab plan --trace office.dat.gz --packets 2000 --ttl 3d --packet-size 250e3 --bandwidth 250e3 --buffer 25e6"
)]
pub(crate) struct Plan {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub(crate) threads: Threads,
    #[command(flatten)]
    network: NetworkOptions,
    #[command(flatten)]
    aim: AimOptions,
    #[command(flatten)]
    load: LoadOptions,
    #[command(flatten)]
    trace: ReplayOptions,
    #[command(flatten)]
    sampling: SamplingOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Network")]
struct NetworkOptions {
    /// The nodes that want the packet
    #[arg(long, value_name = "M", required_unless_present_any = ["destination_ids", "packets"])]
    destinations: Option<String>,
    /// The other nodes, the sources included
    #[arg(long, value_name = "N", required_unless_present = "trace")]
    relays: Option<String>,
    /// The relays that hold the packet at the start
    #[arg(long, value_name = "N0", required_unless_present_any = ["source_ids", "packets"])]
    sources: Option<String>,
    /// The share of the destinations at which the delay ends, such as 0.8
    #[arg(long, value_name = "SHARE", required_unless_present = "packets")]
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
struct AimOptions {
    /// Find the least cost, if one copy is worth this much delay
    #[arg(long, value_name = "TIME", conflicts_with_all = ["deadline", "confidence"])]
    copy_cost: Option<String>,
    /// Find the shortest timer that reaches the target by this time
    #[arg(long, value_name = "TIME")]
    deadline: Option<String>,
    /// How often the deadline must be met
    #[arg(long, value_name = "SHARE", default_value = "0.9", value_parser = confidence)]
    #[arg(requires = "deadline")]
    confidence: f64,
}

#[derive(Args)]
#[command(next_help_heading = "Load (--destinations, --sources and --target then default to 1)")]
struct LoadOptions {
    /// Find the best policy for this many packets, or for those of a file
    #[arg(long, value_name = "N|FILE", requires = "ttl")]
    packets: Option<String>,
    /// What the times in that file count from, if they fit both: trace (its own clock) or
    /// first-contact
    #[arg(long, value_name = "CLOCK", requires = "packets")]
    packet_clock: Option<String>,
    /// How long a packet lives
    #[arg(long, value_name = "TIME", requires = "packets")]
    ttl: Option<String>,
    /// For how long packets are born [default: the trace's length less the ttl]
    #[arg(long, value_name = "TIME", requires = "packets")]
    duration: Option<String>,
    /// The size of a packet, which --bandwidth and --buffer need
    #[arg(long, value_name = "BYTES", requires = "packets")]
    packet_size: Option<String>,
    /// The bytes that a link carries in a second [default: no limit]
    #[arg(long, value_name = "BYTES", requires = "packets")]
    bandwidth: Option<String>,
    /// The bytes that each node can hold [default: no limit]
    #[arg(long, value_name = "BYTES", requires = "packets")]
    buffer: Option<String>,
    /// Let nodes tell each other which packets have arrived, and drop their copies of those
    #[arg(long, requires = "packets")]
    acknowledge: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Trace")]
#[command(mut_group("ReadingOptions", |group| group.requires("trace")))]
struct ReplayOptions {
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
    /// When a replay starts, after the first contact, or FROM..TO to draw it from that window
    /// [default: drawn]
    #[arg(long, value_name = "TIME", requires = "trace")]
    start: Option<String>,
    /// Tune on starts in this window, and report the results for those of --start
    #[arg(long, value_name = "FROM..TO", requires = "trace")]
    tune_start: Option<String>,
    /// How long after the start a replicate ends [default: half the trace, or the rest of it after
    /// a fixed start]
    #[arg(long, value_name = "TIME", requires = "trace")]
    horizon: Option<String>,
    /// Pick only among timers that reach the target this often [default: 0.9, or 0 with --packets]
    #[arg(long, value_name = "SHARE", requires = "trace")]
    min_reached: Option<String>,
    #[command(flatten)]
    reading: ReadingOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Sampling (on a trace, and where the exact answer would be slow)")]
struct SamplingOptions {
    /// The seed of the random draws [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// The replicates behind each estimate [default: as many as can be drawn quickly]
    #[arg(long, value_name = "N")]
    replicates: Option<String>,
}

fn confidence(text: &str) -> Result<f64, &'static str> {
    let share = text.trim().parse().ok().filter(|share| *share > 0.0 && *share < 1.0);
    share.ok_or("write a share above 0 and below 1, such as 0.9 for 90%")
}

impl Plan {
    pub(crate) fn execute(&self) -> Result<(), Problem> {
        let progress = ProgressDisplay::announcing_from(ANNOUNCED_FROM);
        let plan = TypedOptions::naming_faulty_option(|given| {
            let runner = self.threads.on(Runner::new().progress(&progress));
            runner.plan(&self.request(given, &HeldTraces::default())?)
        })?;
        print(&if self.json { plan.json() } else { plan.marked(coloured) })
    }

    /// The library's request for these options. `held` has the traces that are in memory.
    pub(crate) fn request(
        &self,
        given: &mut TypedOptions,
        held: &HeldTraces,
    ) -> Result<PlanRequest, Problem> {
        let Self { network, aim, load, trace, sampling, .. } = self;
        let mut request = PlanRequest::new().acknowledge(load.acknowledge);
        let is_path = |typed: &str| typed.replace([',', '_'], "").trim().parse::<f64>().is_err();
        request = match load.packets.as_deref() {
            Some(path) if is_path(path) => {
                given.note("traffic.packets", load.packets.as_slice());
                request.packet_file(path)
            }
            Some(typed) => request.packets(given.require("traffic.packets", typed, count)?),
            None => request,
        };
        let set_deadline = |request: PlanRequest, time| request.deadline(time, aim.confidence);
        let set_start = |request: PlanRequest, [from, to]: [_; 2]| request.start(from, to);
        let set_tune_start =
            |request: PlanRequest, [from, to]: [_; 2]| request.tune_start(from, to);
        // Each row has an option's key in a spec, its text, its reader and its setter.
        macro_rules! set {
            ($($key:literal, $typed:expr, $reader:expr, $setter:expr;)*) => {$(
                if let Some(value) = given.read($key, &$typed, $reader)? {
                    request = $setter(request, value);
                }
            )*};
        }
        set! {
            "network.destinations", network.destinations, count, PlanRequest::destinations;
            "network.relays", network.relays, count, PlanRequest::relays;
            "network.sources", network.sources, count, PlanRequest::sources;
            "network.target", network.target, number, PlanRequest::target;
            "network.meeting_rate", network.meeting_rate, number, PlanRequest::meeting_rate;
            "network.relaying", network.relaying, relaying, PlanRequest::relaying;
            "network.copy_cost", aim.copy_cost, time, PlanRequest::copy_cost;
            "network.deadline", aim.deadline, time, set_deadline;
            "trace.start", trace.start, window, set_start;
            "trace.tune_start", trace.tune_start, window, set_tune_start;
            "trace.horizon", trace.horizon, horizon, PlanRequest::horizon;
            "traffic.packet_clock", load.packet_clock, packet_clock, PlanRequest::packet_clock;
            "traffic.ttl", load.ttl, time, PlanRequest::ttl;
            "traffic.duration", load.duration, time, PlanRequest::duration;
            "traffic.packet_size", load.packet_size, number, PlanRequest::packet_size;
            "traffic.bandwidth", load.bandwidth, number, PlanRequest::bandwidth;
            "traffic.buffer", load.buffer, number, PlanRequest::buffer;
            "run.min_reached", trace.min_reached, number, PlanRequest::min_reached;
            "run.replicates", sampling.replicates, count, PlanRequest::replicates;
            "seed", sampling.seed, count, PlanRequest::seed;
        }
        let Some(path) = &trace.trace else { return Ok(request) };
        given.note("trace.path", trace.trace.as_slice());
        given.note("trace.source_ids", &trace.source_ids);
        given.note("trace.destination_ids", &trace.destination_ids);
        given.note("trace.source_pool", &trace.source_pool);
        given.note("trace.destination_pool", &trace.destination_pool);
        let has_file = load.packets.as_deref().is_some_and(is_path);
        let options = with_packet_file(trace.reading.options(given)?, has_file);
        Ok(request
            .trace(&read_trace(held, path.as_ref(), &options)?)
            .source_ids(&trace.source_ids)
            .destination_ids(&trace.destination_ids)
            .source_pool(&trace.source_pool)
            .destination_pool(&trace.destination_pool))
    }
}
