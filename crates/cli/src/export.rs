//! `relaylab export`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use relaylab_api::{Error, Network, Spec};

use crate::given::{named, options};
use crate::terminal::print;

/// Print a network as a PRISM model, or its optimal policy as CSV
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  relaylab export prism --destinations 15 --relays 50 --sources 10 --target 0.8 \\
      --meeting-rate 0.001 --copy-cost 1 > network.prism
  relaylab export prism buses.toml > network.prism
  storm --prism network.prism --prop 'R{\"cost\"}min=? [ F \"target\" ]'

The policy has one row for each m below the target: copy to a relay when n < copy_below_n."
)]
pub(crate) struct Export {
    /// What to print
    #[arg(value_enum)]
    what: Format,
    /// For `prism`: a spec with one point, which may have classes, instead of the options below
    spec: Option<PathBuf>,
    /// Override a key of that spec, as in network.nodes=100
    #[arg(long = "set", value_name = "KEY=VALUE", requires = "spec")]
    settings: Vec<String>,
    /// The nodes that want the packet
    #[arg(long, value_name = "M", required_unless_present = "spec", conflicts_with = "spec")]
    destinations: Option<String>,
    /// The other nodes, the sources included
    #[arg(long, value_name = "N", required_unless_present = "spec", conflicts_with = "spec")]
    relays: Option<String>,
    /// The relays that hold the packet at time 0
    #[arg(long, value_name = "N0", required_unless_present = "spec", conflicts_with = "spec")]
    sources: Option<String>,
    /// The share of the destinations at which the delay ends
    #[arg(long, value_name = "SHARE", required_unless_present = "spec", conflicts_with = "spec")]
    target: Option<String>,
    /// How often one pair meets
    #[arg(long, value_name = "RATE", required_unless_present = "spec", conflicts_with = "spec")]
    meeting_rate: Option<String>,
    /// The delay that one copy is worth
    #[arg(long, value_name = "TIME", required_unless_present = "spec", conflicts_with = "spec")]
    copy_cost: Option<String>,
    /// epidemic or two-hop [default: epidemic]
    #[arg(long, conflicts_with = "spec")]
    relaying: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// The decision process, for the model checkers PRISM and Storm
    Prism,
    /// The optimal policy
    Policy,
}

impl Export {
    pub(crate) fn execute(&self) -> Result<(), Error> {
        if let Some(path) = &self.spec {
            return match self.what {
                Format::Prism => print(&Spec::prism_model_of(path, &self.settings)?),
                Format::Policy => Err(Error::bad_input(
                    "`export policy` takes a network of equal nodes by its options, and no spec",
                    "for classes, the figure `policy-map` writes the optimum's decisions as CSV",
                )),
            };
        }
        let options = options(&[
            &named!(self => destinations, relays, sources, target),
            &named!(self => meeting_rate, copy_cost, relaying),
        ]);
        let network = options.network().map_err(|error| options.blame(error))?;
        match self.what {
            Format::Prism => print(&network.prism_model()?),
            Format::Policy => policy(&network),
        }
    }
}

fn policy(network: &Network) -> Result<(), Error> {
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
