//! `relaylab plan`.

use clap::Args;
use relaylab_api::front_end::{HeldTraces, Options};
use relaylab_api::{Error, Runner};

use crate::given::{named, options};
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
    threads: Threads,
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
    #[arg(long, value_name = "M")]
    destinations: Option<String>,
    /// The other nodes, the sources included
    #[arg(long, value_name = "N")]
    relays: Option<String>,
    /// The relays that hold the packet at the start
    #[arg(long, value_name = "N0")]
    sources: Option<String>,
    /// The share of the destinations at which the delay ends, such as 0.8
    #[arg(long, value_name = "SHARE")]
    target: Option<String>,
    /// How often one pair meets, per unit of time
    #[arg(long, value_name = "RATE")]
    meeting_rate: Option<String>,
    /// Who may copy to a relay: epidemic or two-hop [default: epidemic]
    #[arg(long, value_name = "KIND")]
    relaying: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Aim (with none, the trade-off between delay and copies)")]
struct AimOptions {
    /// Find the least cost, if one copy is worth this much delay
    #[arg(long, value_name = "TIME")]
    copy_cost: Option<String>,
    /// Find the shortest timer that reaches the target by this time
    #[arg(long, value_name = "TIME")]
    deadline: Option<String>,
    /// How often the deadline must be met [default: 0.9]
    #[arg(long, value_name = "SHARE")]
    confidence: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Load (--destinations, --sources and --target then default to 1)")]
struct LoadOptions {
    /// Find the best policy for this many packets, or for those of a file
    #[arg(long, value_name = "N|FILE")]
    packets: Option<String>,
    /// What the times in that file count from, if they fit both: trace (its own clock) or
    /// first-contact
    #[arg(long, value_name = "CLOCK")]
    packet_clock: Option<String>,
    /// How long a packet lives
    #[arg(long, value_name = "TIME")]
    ttl: Option<String>,
    /// For how long packets are born [default: the trace's length less the ttl]
    #[arg(long, value_name = "TIME")]
    duration: Option<String>,
    /// The size of a packet, which --bandwidth and --buffer need
    #[arg(long, value_name = "BYTES")]
    packet_size: Option<String>,
    /// The bytes that a link carries in a second [default: no limit]
    #[arg(long, value_name = "BYTES")]
    bandwidth: Option<String>,
    /// The bytes that each node can hold [default: no limit]
    #[arg(long, value_name = "BYTES")]
    buffer: Option<String>,
    /// Let nodes tell each other which packets have arrived, and drop their copies of those
    #[arg(long)]
    acknowledge: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Trace")]
struct ReplayOptions {
    /// Tune on this contact trace, which gives the nodes and the meeting rate
    #[arg(long, value_name = "FILE")]
    trace: Option<String>,
    /// The sources, which each replicate otherwise draws
    #[arg(long, value_name = "ID,…", value_delimiter = ',', num_args = 1..)]
    source_ids: Vec<String>,
    /// The destinations, which each replicate otherwise draws
    #[arg(long, value_name = "ID,…", value_delimiter = ',', num_args = 1..)]
    destination_ids: Vec<String>,
    /// The ids from which each replicate draws its sources, as in 1..41
    #[arg(long, value_name = "ID,…", value_delimiter = ',', num_args = 1..)]
    source_pool: Vec<String>,
    /// The ids from which each replicate draws its destinations
    #[arg(long, value_name = "ID,…", value_delimiter = ',', num_args = 1..)]
    destination_pool: Vec<String>,
    /// When a replay starts, after the first contact, or FROM..TO to draw it from that window
    /// [default: drawn]
    #[arg(long, value_name = "TIME")]
    start: Option<String>,
    /// Tune on starts in this window, and report the results for those of --start
    #[arg(long, value_name = "FROM..TO")]
    tune_start: Option<String>,
    /// How long after the start a replicate ends [default: half the trace, or the rest of it after
    /// a fixed start]
    #[arg(long, value_name = "TIME")]
    horizon: Option<String>,
    /// Pick only among timers that reach the target this often [default: 0.9, or 0 with --packets]
    #[arg(long, value_name = "SHARE")]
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

impl Plan {
    pub(crate) fn execute(&self) -> Result<(), Error> {
        let (options, progress) =
            (self.options(), ProgressDisplay::announcing_from(ANNOUNCED_FROM));
        let runner = self.threads.on(Runner::new().progress(&progress));
        let plan = options.plan(&HeldTraces::default()).and_then(|request| runner.plan(&request));
        let plan = plan.map_err(|error| options.blame(error))?;
        print(&if self.json { plan.json() } else { plan.marked(coloured) })
    }

    fn options(&self) -> Options {
        options(&[
            &named!(self.network => destinations, relays, sources, target, meeting_rate, relaying),
            &named!(self.aim => copy_cost, deadline, confidence),
            &named!(self.load => packets, packet_clock, ttl, duration, acknowledge),
            &named!(self.load => packet_size, bandwidth, buffer),
            &named!(self.trace => trace, start, tune_start, horizon, min_reached),
            &named!(self.trace => source_ids, destination_ids, source_pool, destination_pool),
            &self.trace.reading.named(),
            &named!(self.sampling => seed, replicates),
        ])
    }
}
