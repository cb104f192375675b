//! `relaylab export`.

use clap::{Args, ValueEnum};
use relaylab_api::front_end::{count, number, relaying, time};
use relaylab_api::{Network, Problem};

use crate::given::Given;
use crate::terminal::print;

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
pub(crate) struct Export {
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
    pub(crate) fn execute(&self) -> Result<(), Problem> {
        let network = Given::blaming(|given| self.network(given))?;
        match self.what {
            Format::Prism => print(&network.prism_model()?),
            Format::Policy => policy(&network),
        }
    }

    fn network(&self, given: &mut Given) -> Result<Network, Problem> {
        Network::builder()
            .destinations(given.require("network.destinations", &self.destinations, count)?)
            .relays(given.require("network.relays", &self.relays, count)?)
            .sources(given.require("network.sources", &self.sources, count)?)
            .target(given.require("network.target", &self.target, number)?)
            .meeting_rate(given.require("network.meeting_rate", &self.meeting_rate, number)?)
            .copy_cost(given.require("network.copy_cost", &self.copy_cost, time)?.value())
            .relaying(given.require("network.relaying", &self.relaying, relaying)?)
            .validate()
    }
}

fn policy(network: &Network) -> Result<(), Problem> {
    /// The bytes that are printed at once, so that memory does not grow with the network.
    const CHUNK: usize = 1 << 16;
    let mut text = "m,copy_below_n\n".to_owned();
    for (m, stop) in network.optimal_policy()?.enumerate() {
        text += &format!("{m},{stop}\n");
        if text.len() > CHUNK {
            print(&std::mem::take(&mut text))?;
        }
    }
    print(&text)
}
