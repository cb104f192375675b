//! `relaylab export`.

use std::path::Path;

use clap::{Args, ValueEnum};
use relaylab_model::Network;
use relaylab_model::decimal::grouped;
use relaylab_spec::{Override, Source};

use super::print;
use crate::Error;
use crate::study::inquiry::Inquiry;
use crate::study::load;

/// PRISM's integers have 32 bits. A policy for more nodes would fill gigabytes.
const MOST_NODES: u64 = 1_000_000_000;

/// Print a network as a PRISM model, or its optimal policy as CSV
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  relaylab export prism --destinations 15 --relays 50 --sources 10 --target 0.8 \\
      --meeting-rate 0.001 --copy-cost 1 > network.prism
  storm --prism network.prism --prop 'R{\"cost\"}min=? [ F \"target\" ]'

The policy has one row for each m below the target: copy to a relay when n < copy_below_n."
)]
pub(super) struct Export {
    /// What to print
    #[arg(value_enum)]
    what: Format,
    /// The nodes that want the packet
    #[arg(long, value_name = "M")]
    destinations: String,
    /// The other nodes, the sources included
    #[arg(long, value_name = "N")]
    relays: String,
    /// The relays that hold the packet at time 0
    #[arg(long, value_name = "N0")]
    sources: String,
    /// The share of the destinations at which the delay ends
    #[arg(long, value_name = "SHARE")]
    target: String,
    /// How often one pair meets
    #[arg(long, value_name = "RATE")]
    meeting_rate: String,
    /// The delay that one copy is worth
    #[arg(long, value_name = "TIME")]
    copy_cost: String,
    /// epidemic or two-hop
    #[arg(long, default_value = "epidemic")]
    relaying: String,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// The decision process, for the model checkers PRISM and Storm
    Prism,
    /// The optimal policy
    Policy,
}

impl Export {
    pub(super) fn execute(&self) -> Result<(), Error> {
        let network = self.network()?;
        if network.nodes() > MOST_NODES {
            let cause = format!(
                "{} nodes are past the limit of {} for an export",
                grouped(network.nodes()),
                grouped(MOST_NODES)
            );
            return Err(Error::bad_input(
                cause,
                "use fewer; a spec with `probe_m` gives the policy at chosen states of any network",
            ));
        }
        match self.what {
            Format::Prism => print(&prism(&network)),
            Format::Policy => policy(&network),
        }
    }

    /// The options are read as a spec's keys, so they get the same checks and messages.
    fn network(&self) -> Result<Network, Error> {
        let options = [
            ("destinations", &self.destinations),
            ("relays", &self.relays),
            ("sources", &self.sources),
            ("target", &self.target),
            ("meeting_rate", &self.meeting_rate),
            ("copy_cost", &self.copy_cost),
            ("relaying", &self.relaying),
        ];
        let overrides =
            options.map(|(key, value)| Override::option(&format!("network.{key}"), value));
        let source = Source::new("", b"", &overrides);
        let inquiry = Inquiry::new(&source, &mut |request| load::trace(Path::new(""), request))?;
        Ok(inquiry.point().scenario.network)
    }
}

fn policy(network: &Network) -> Result<(), Error> {
    /// The bytes that are printed at once, so that memory does not grow with the network.
    const CHUNK: usize = 1 << 16;
    let mut text = "m,copy_below_n\n".to_owned();
    for (m, stop) in network.staircase().enumerate() {
        text += &format!("{m},{stop}\n");
        if text.len() > CHUNK {
            print(&std::mem::take(&mut text))?;
        }
    }
    print(&text)
}

/// The chain of jumps as a discrete-time decision process that stops at the target, which is the
/// form that model checkers solve fastest. Each step is charged its mean duration.
fn prism(network: &Network) -> String {
    let givers = if network.relaying.relays_forward() { "n" } else { "N0" };
    format!(
        r#"// Written by relaylab: {relaying} relaying, with a target of {target}.
// The least cost of any policy is R{{"cost"}}min=? [ F "target" ]
mdp

const int M = {destinations};
const int N = {relays};
const int N0 = {sources};
const int needed = {needed};
const double meeting_rate = {meeting_rate:?};
const double copy_cost = {copy_cost:?};

// The rates of meeting an unserved destination and an empty relay.
formula serve = meeting_rate * (m + n) * (M - m);
formula meet = meeting_rate * (m + {givers}) * (N - n);

module network
    m : [0..needed] init 0;
    n : [N0..N] init N0;

    [copy] m < needed & n < N -> serve / (serve + meet) : (m' = m + 1) + meet / (serve + meet) : (n' = n + 1);
    [pass] m < needed -> (m' = m + 1);
    [done] m = needed -> true;
endmodule

label "target" = m = needed;

// Every destination is served in the end, so the step that reaches the target pays for all M.
rewards "cost"
    [copy] true : (1 + copy_cost * meet + (m = needed - 1 ? copy_cost * M * serve : 0)) / (serve + meet);
    [pass] true : 1 / serve + (m = needed - 1 ? copy_cost * M : 0);
endrewards
"#,
        relaying = network.relaying.name(),
        target = network.target,
        destinations = network.destinations,
        relays = network.relays,
        sources = network.sources,
        needed = network.needed(),
        meeting_rate = network.meeting_rate,
        copy_cost = network.copy_cost,
    )
}
