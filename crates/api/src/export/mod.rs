//! A network in forms that other programs read.

mod classes;
mod equal_nodes;

use std::path::Path;

use relaylab_experiment::{Point, explain};
use relaylab_model as model;
use relaylab_wording::{brief, grouped, quoted};

use crate::error::Error;
use crate::network::Network;
use crate::spec::Spec;

/// PRISM's integers have 32 bits. A policy for more nodes would fill gigabytes.
const MOST_NODES: u64 = 1_000_000_000;

/// PRISM's decision diagrams take numbers within 1e-15 of each other for the same. So the model holds
/// no rate, only the mean gap between two meetings of a pair, and no reward may come near this.
const LEAST_REWARD: f64 = 1e-14;

impl Network {
    /// The decision process, for the model checkers PRISM and Storm.
    ///
    /// ```
    /// # use relaylab_api as relaylab;
    /// let builder = relaylab::Network::builder().destinations(15).relays(50).sources(10);
    /// let network = builder.target(0.8).meeting_rate(0.001).copy_cost(1.0).build()?;
    /// assert!(network.prism_model()?.contains("const int needed = 12;"));
    /// # Ok::<(), relaylab::Error>(())
    /// ```
    pub fn prism_model(&self) -> Result<String, Error> {
        refuse_tiny_times(exportable(&self.0)?, 1.0)?;
        Ok(equal_nodes::prism(&self.0))
    }

    /// The optimal policy: for each count of served destinations below the target, from 0 on, the
    /// count of relays with the packet below which it copies.
    ///
    /// ```
    /// # use relaylab_api as relaylab;
    /// let builder = relaylab::Network::builder().destinations(15).relays(50).sources(10);
    /// let network = builder.target(0.8).meeting_rate(0.001).copy_cost(1.0).build()?;
    /// assert_eq!(network.optimal_policy()?.take(3).collect::<Vec<_>>(), [32, 31, 29]);
    /// # Ok::<(), relaylab::Error>(())
    /// ```
    pub fn optimal_policy(&self) -> Result<impl Iterator<Item = u64> + '_, Error> {
        Ok(exportable(&self.0)?.staircase())
    }
}

impl Spec {
    /// The decision process of a spec with one point, for the model checkers PRISM and Storm. Unlike
    /// a [`Network`], a spec may have classes. Nothing of it is run, so no limit of a method applies.
    /// The arguments are those of [`Self::load`].
    pub fn prism_model_of(path: impl AsRef<Path>, overrides: &[String]) -> Result<String, Error> {
        let points = Self::experiment_of(path.as_ref(), overrides)?.points;
        let [Point { scenario, .. }] = &points[..] else {
            return Err(Error::bad_input(
                format!(
                    "a model is of one network, but this spec has {} points",
                    grouped(points.len() as u64)
                ),
                "pick one with --set, as in --set network.nodes=100",
            ));
        };
        if let Err(departure) = scenario.without_classes().paper_network() {
            let keys = quoted(departure.keys, " and ");
            return Err(Error::bad_input(
                format!("a model has no place for {keys}"),
                format!("remove {keys}"),
            ));
        }
        if let Some(contacts) = &scenario.contacts {
            let cause = format!(
                "a model is of Poisson meetings, and not of the {}",
                explain::noun(contacts)
            );
            return Err(Error::bad_input(
                cause,
                "remove [trace] or [mobility], and give `meeting_rate`",
            ));
        }
        let Some(network) = scenario.class_network() else {
            return Network(scenario.network).prism_model();
        };
        let classes = network.classes();
        let affinities =
            (0..classes.len()).flat_map(|a| (0..=a).map(move |b| classes.affinity(a, b)));
        refuse_tiny_times(exportable(network.totals())?, affinities.fold(0.0, f64::max))?;
        Ok(classes::prism(&network))
    }
}

fn exportable(network: &model::Network) -> Result<&model::Network, Error> {
    if network.nodes() <= MOST_NODES {
        return Ok(network);
    }
    let [nodes, most] = [network.nodes(), MOST_NODES].map(grouped);
    Err(Error::bad_input(
        format!("{nodes} nodes are past the limit of {most} for an export"),
        "use fewer; a spec with `probe_m` gives the policy at chosen states of any network",
    ))
}

/// Refuses a model whose rewards PRISM would take for 0. `greatest_affinity` is the greatest rate
/// at which two nodes meet, divided by λ.
fn refuse_tiny_times(network: &model::Network, greatest_affinity: f64) -> Result<(), Error> {
    let nodes = network.nodes() as f64;
    let shortest_step = 4.0 / (network.meeting_rate * greatest_affinity * nodes * nodes);
    // Copies that cost less than this in all do not move the sixth digit.
    let copies_matter = network.copy_cost * nodes > 1e-6 * shortest_step;
    let least = if copies_matter { shortest_step.min(network.copy_cost) } else { shortest_step };
    if least < LEAST_REWARD {
        return Err(Error::bad_input(
            format!(
                "this model would hold times as short as {}, which PRISM takes for 0",
                brief(least, 2)
            ),
            "use a smaller unit of time: divide the meeting rate by a large factor, and multiply \
                 the copy cost by it",
        ));
    }
    Ok(())
}
