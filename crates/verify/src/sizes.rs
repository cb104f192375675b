//! The sweeps over `nodes` that the limit theorems are checked on.

use relaylab_experiment::{Column, Experiment, Key, Point, Problem, same_number};

use crate::groups::group_by;
use crate::judgement::at;
use crate::networks::{other_axis_keys, require_fluid_limit, theorem_networks};
use crate::onset;
use crate::prepared::cannot_run;
use crate::theorem_network::TheoremNetwork;

/// One scaled network at several sizes.
pub(crate) struct Sizes {
    /// The values of the other axes, as `relaying = two-hop`.
    pub(crate) place: String,
    /// Those values for a legend, where a name stands without its key, as `two-hop`.
    pub(crate) label: String,
    /// In order of size.
    pub(crate) networks: Vec<TheoremNetwork>,
    /// If the limit has not set in at the smallest size: why, and which sizes would do.
    pub(crate) too_early: Option<String>,
}

impl Sizes {
    /// One sweep over the sizes for each combination of values on the other axes.
    pub(crate) fn of(experiment: &Experiment) -> Result<Vec<Self>, Problem> {
        let others = other_axis_keys(experiment, Column::Key(Key::Nodes));
        let networks = theorem_networks(experiment)?;
        networks.iter().try_for_each(|(_, network)| require_fluid_limit(network))?;
        let groups = group_by(experiment.points.iter().zip(networks), |(point, _)| {
            others.iter().map(|&column| point.cell(column)).collect()
        });
        let mut distinct: Vec<Self> = Vec::new();
        for group in groups {
            let first = group[0].0;
            let networks = group.into_iter().map(|(_, (_, network))| network).collect();
            let sizes = Self::new(first, &others, networks)?;
            // Axes such as `deadline` repeat the same networks, and so the same draws.
            if distinct.iter().all(|known| known.networks != sizes.networks) {
                distinct.push(sizes);
            }
        }
        Ok(distinct)
    }

    /// The sweep over `networks`, which is named by the values that `point` has in `others`.
    fn new(
        point: &Point,
        others: &[Column],
        mut networks: Vec<TheoremNetwork>,
    ) -> Result<Self, Problem> {
        networks.sort_by_key(|network| network.nodes());
        networks.dedup();
        let word = |&column: &Column| match column.is_text() {
            true => point.cell(column).to_string(),
            false => point.describe(&[column]),
        };
        let label = others.iter().map(word).collect::<Vec<_>>().join(", ");
        let sizes = Self { place: point.describe(others), label, networks, too_early: None };
        sizes.validate()?;
        Ok(Self { too_early: onset::too_early(&sizes.networks), ..sizes })
    }

    /// Refuses a sweep with fewer than three sizes, or one in which more than the size changes.
    fn validate(&self) -> Result<(), Problem> {
        let place = at(&self.place);
        let sizes = self.networks.chunk_by(|a, b| a.nodes() == b.nodes()).count();
        if sizes < 3 {
            let cause = format!(
                "needs a sweep over at least three sizes of `nodes`, but has {sizes}{place}"
            );
            return Err(cannot_run(
                cause,
                "write [network] in the scaled form, and add `nodes = [250, 1000, 4000, 16000]` to [sweep]",
            ));
        }
        for pair in self.networks.windows(2) {
            let (a, b) = (pair[0].scaled(), pair[1].scaled());
            let rounding = 1.0 / pair[0].nodes() as f64;
            let has_same_shares = match pair[0].classes().zip(pair[1].classes()) {
                Some((a, b)) => a.has_shares_of(b),
                None => {
                    (a.destinations - b.destinations).abs().max((a.sources - b.sources).abs())
                        <= rounding
                }
            };
            let (what, remedy) = if !same_number(a.meeting_rate, b.meeting_rate) {
                (
                    "the meeting rate does not fall as 1/K",
                    "write `scaled_meeting_rate` instead of `meeting_rate`",
                )
            } else if !same_number(a.copy_cost, b.copy_cost) {
                (
                    "the copy cost does not fall as 1/K",
                    "write `scaled_copy_cost` instead of `copy_cost`",
                )
            } else if !has_same_shares
                || (pair[0].target, a.relaying) != (pair[1].target, b.relaying)
                || pair[0].nodes() == pair[1].nodes()
            {
                ("other values change with the size", "sweep `nodes` as an axis of its own")
            } else {
                continue;
            };
            return Err(cannot_run(
                format!("needs a network in the scaled form along `nodes`, but {what}{place}"),
                remedy,
            ));
        }
        Ok(())
    }

    /// The indices of the largest size and of one well below it, between which a trend is measured.
    /// Sizes that lie close together would show little but the rounding of the counts.
    pub(crate) fn last_stretch(&self) -> [usize; 2] {
        let last = self.networks.len() - 1;
        let half = self.networks[last].nodes() / 2;
        [self.networks.iter().rposition(|network| network.nodes() <= half).unwrap_or(0), last]
    }
}

/// The network with α′ = ⌈αM⌉/M, whose fluid limit is the prediction at this size. The ceiling
/// would otherwise make the error's 1/K term jump about from size to size.
pub(crate) fn predicted(network: &TheoremNetwork) -> Result<TheoremNetwork, Problem> {
    let share = network.needed() as f64 / network.destinations as f64;
    network.with(|network| network.target = share).ok().filter(|_| share < 1.0).ok_or_else(|| {
        let cause = format!(
            "needs a target below 1, but at nodes = {} it rounds up to every destination",
            network.nodes()
        );
        cannot_run(cause, "start from a larger size, or lower the target")
    })
}
