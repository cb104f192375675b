//! `[network]`: its keys, and the point that one value for each of them makes.

use relaylab_model::decimal::{round_share, shortest};
use relaylab_model::network::NetworkError;
use relaylab_model::results::{Cell, Column, Key, Point};
use relaylab_model::scenario::{Contacts, MAX_RATE_SPREAD};
use relaylab_model::{Network, Parameters, Relaying, Scenario};

use crate::contacts::refuse_small_pools;
use crate::fields::{Field, Shape};
use crate::problem::{Problem, Span};
use crate::tree::{Entry, Node};
use crate::values::{TIME, Unit};

pub(crate) const FIELDS: &[Field] = &[
    Field("destinations", Shape::Count, "M: the nodes that want the packet."),
    Field("relays", Shape::Count, "N: the other nodes, the sources included."),
    Field("sources", Shape::Count, "N0: the relays that hold the packet at time 0."),
    Field(
        "target",
        Shape::Number,
        "α in (0, 1]: the share of the destinations at which the delay ends.",
    ),
    Field("meeting_rate", Shape::Number, "λ: how often one pair meets."),
    Field("copy_cost", TIME, "γ: the delay that one copy is worth."),
    Field(
        "relaying",
        Shape::Word(&["epidemic", "two-hop"]),
        "Who may copy to a relay. Default epidemic.",
    ),
    Field("nodes", Shape::Count, "K, instead of `destinations`, `relays` and `sources`."),
    Field("destination_share", Shape::Number, "X: the destinations as a share of `nodes`."),
    Field("source_share", Shape::Number, "Y0: the sources as a share of `nodes`."),
    Field("scaled_meeting_rate", Shape::Number, "Λ = λK, instead of `meeting_rate`."),
    Field("scaled_copy_cost", TIME, "Γ = γK, instead of `copy_cost`."),
    Field("deadline", TIME, "Adds the columns `on_time` and `delivered`."),
    Field("copy_budget", Shape::Number, "The mean relay copies that a budget policy may spend."),
    Field("assumed_meeting_rate", Shape::Number, "The rate that policies are worked out for."),
    Field(
        "rate_spread",
        Shape::Number,
        "The standard deviation of the nodes' activities, whose mean is 1.",
    ),
    Field(
        "probe_m",
        Shape::Count,
        "A count of served destinations, for the columns `phi` and `last_copy_at`.",
    ),
    Field("probe_n", Shape::Count, "A count of relays that hold the packet, for the column `phi`."),
];

/// One value of one key, and where it was written.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub(crate) key: Key,
    pub(crate) cell: Cell,
    pub(crate) span: Span,
}

/// The values of an entry of `[network]`, or of `[sweep]` if it may have `several`.
pub(crate) fn given(entry: &Entry, several: bool) -> Result<Vec<Given>, Problem> {
    let node = &entry.value;
    let Some(Column::Key(key)) = Column::parse(&entry.name) else {
        return Err(node.problem("is no key of a network", "remove it"));
    };
    if key == Key::Relaying {
        let word = |item: &Node| {
            let cell = item.word(
                &[Relaying::Epidemic, Relaying::TwoHop]
                    .map(|relaying| (relaying.name(), relaying.name().into())),
            )?;
            Ok(Given { key, cell, span: item.span.clone() })
        };
        return if several { node.each(word) } else { Ok(vec![word(node)?]) };
    }
    let unit = match key {
        Key::CopyCost | Key::ScaledCopyCost | Key::Deadline => Unit::Time,
        _ if Column::Key(key).is_count() => Unit::Count,
        _ => Unit::Number,
    };
    let numbers = if several { node.quantities(unit)? } else { vec![(node.quantity(unit)?, node)] };
    let cell = |number: f64| {
        if unit == Unit::Count { Cell::Count(number as u64) } else { Cell::Number(number) }
    };
    Ok(numbers
        .into_iter()
        .map(|(number, item)| Given { key, cell: cell(number), span: item.span.clone() })
        .collect())
}

/// What a trace or a mobility model settles about a network.
#[derive(Clone, Debug, Default)]
pub(crate) struct Setting {
    pub(crate) contacts: Option<Contacts>,
    pub(crate) meeting_rate: Option<f64>,
}

/// One value for each key that is set at a point.
pub(crate) struct Values<'a> {
    /// A later one overrides an earlier one.
    pub(crate) given: Vec<&'a Given>,
    /// `[network]`, which is blamed for a missing key.
    pub(crate) section: &'a Span,
    pub(crate) setting: &'a Setting,
}

impl Values<'_> {
    fn get(&self, key: Key) -> Option<&Given> {
        self.given.iter().rfind(|given| given.key == key).copied()
    }

    fn number(&self, key: Key) -> Option<f64> {
        self.get(key)?.cell.number()
    }

    /// Blames the first of these keys that is set.
    fn blame(&self, keys: &[Key], cause: impl AsRef<str>, remedy: impl Into<String>) -> Problem {
        match keys.iter().find_map(|&key| self.get(key)) {
            Some(given) => Problem::new(
                &given.span,
                format!("`network.{}`: {}", given.key.name(), cause.as_ref()),
                remedy,
            ),
            None => Problem::new(self.section, cause.as_ref(), remedy),
        }
    }

    fn missing(&self, key: Key, remedy: &str) -> Problem {
        Problem::new(self.section, format!("`network` needs `{}`", key.name()), remedy)
    }

    fn require(&self, key: Key, remedy: &str) -> Result<f64, Problem> {
        self.number(key).ok_or_else(|| self.missing(key, remedy))
    }

    fn one_form(&self, plain: &[Key], scaled: &[Key]) -> Result<(), Problem> {
        let set = |keys: &[Key]| keys.iter().find_map(|&key| self.get(key));
        let Some((plain, scaled)) = set(plain).zip(set(scaled)) else { return Ok(()) };
        let later = if plain.span.start > scaled.span.start { plain } else { scaled };
        let cause = format!(
            "`{}` and `{}` are two forms of the same part of the network",
            plain.key.name(),
            scaled.key.name()
        );
        Err(Problem::new(
            &later.span,
            cause,
            "keep the plain form or the scaled one, in [network] and [sweep] alike",
        ))
    }

    fn share_of(&self, key: Key, nodes: u64) -> Result<Option<u64>, Problem> {
        match self.number(key) {
            Some(share) if !(share > 0.0 && share < 1.0) => Err(self.blame(
                &[key],
                format!("{} is not between 0 and 1", shortest(share)),
                "write a share of the nodes, such as 0.2 for 20%",
            )),
            share => Ok(share.map(|share| round_share(share, nodes))),
        }
    }

    /// M, N and N0.
    fn counts(&self) -> Result<[u64; 3], Problem> {
        use Key::{DestinationShare, Destinations, Nodes, Relays, SourceShare, Sources};
        self.one_form(&[Destinations, Relays, Sources], &[Nodes, DestinationShare, SourceShare])?;
        if let Some(Contacts::Trace(replay)) = &self.setting.contacts {
            let nodes = replay.trace.names().len() as u64;
            if self.get(Nodes).or(self.get(Relays)).is_some() {
                return Err(self.blame(
                    &[Nodes, Relays],
                    "the trace gives the nodes",
                    "remove it; the nodes that are not destinations are relays",
                ));
            }
            let count = |key: Key, share, ids: &Option<Vec<u32>>| {
                let stated =
                    self.number(key).map(|count| count as u64).or(self.share_of(share, nodes)?);
                match (stated, ids.as_ref().map(|ids| ids.len() as u64)) {
                    (Some(stated), Some(listed)) if stated != listed => Err(self.blame(
                        &[key, share],
                        format!("{stated} is not the {listed} that the trace's ids list"),
                        "remove it, or the ids",
                    )),
                    (Some(count), _) | (_, Some(count)) => Ok(count),
                    (None, None) => Err(self.missing(key, "give their number, or list their ids")),
                }
            };
            let destinations = count(Destinations, DestinationShare, &replay.destinations)?;
            if destinations >= nodes {
                return Err(self.blame(&[Destinations], format!("the trace's {nodes} nodes leave no relay beside {destinations} destinations"), "use fewer destinations"));
            }
            let sources = count(Sources, SourceShare, &replay.sources)?;
            refuse_small_pools(replay, destinations, sources)
                .map_err(|(keys, cause, remedy)| self.blame(&keys, cause, remedy))?;
            return Ok([destinations, nodes - destinations, sources]);
        }
        if [Nodes, DestinationShare, SourceShare].iter().all(|&key| self.get(key).is_none()) {
            let remedy = "give `destinations`, `relays` and `sources`, or `nodes`, `destination_share` and `source_share`";
            let count = |key| self.require(key, remedy).map(|count| count as u64);
            return Ok([count(Destinations)?, count(Relays)?, count(Sources)?]);
        }
        let remedy =
            "the scaled form takes `nodes`, `destination_share` and `source_share` together";
        let nodes = self.require(Nodes, remedy)? as u64;
        let count = |key| self.share_of(key, nodes)?.ok_or_else(|| self.missing(key, remedy));
        let destinations = count(DestinationShare)?;
        Ok([destinations, nodes - destinations, count(SourceShare)?])
    }

    /// λ or γ, from whichever form is set.
    fn per_node(
        &self,
        plain: Key,
        scaled: Key,
        nodes: f64,
        default: Option<f64>,
    ) -> Result<f64, Problem> {
        self.one_form(&[plain], &[scaled])?;
        let value =
            self.number(scaled).map(|value| value / nodes).or(self.number(plain)).or(default);
        value.ok_or_else(|| self.missing(plain, &format!("add it, or `{}`", scaled.name())))
    }

    fn network(&self) -> Result<Network, Problem> {
        let [destinations, relays, sources] = self.counts()?;
        let nodes = destinations.saturating_add(relays).max(1) as f64;
        let two_hop = self
            .get(Key::Relaying)
            .is_some_and(|given| given.cell == Relaying::TwoHop.name().into());
        let parameters = Parameters {
            destinations,
            relays,
            sources,
            target: self.require(
                Key::Target,
                "add the share of the destinations to reach, as in `target = 0.8`",
            )?,
            meeting_rate: self.per_node(
                Key::MeetingRate,
                Key::ScaledMeetingRate,
                nodes,
                self.setting.meeting_rate,
            )?,
            copy_cost: self.per_node(Key::CopyCost, Key::ScaledCopyCost, nodes, None)?,
            relaying: if two_hop { Relaying::TwoHop } else { Relaying::Epidemic },
        };
        Network::new(parameters).map_err(|error| {
            let keys: &[Key] = match error {
                NetworkError::NoDestinations => &[Key::Destinations, Key::DestinationShare],
                NetworkError::NoSources | NetworkError::TooManySources { .. } => {
                    &[Key::Sources, Key::SourceShare]
                }
                NetworkError::TooManyNodes(_) if destinations > relays => {
                    &[Key::Nodes, Key::Destinations]
                }
                NetworkError::TooManyNodes(_) => &[Key::Nodes, Key::Relays],
                NetworkError::Target(_) => &[Key::Target],
                NetworkError::MeetingRate(_) => &[Key::MeetingRate, Key::ScaledMeetingRate],
                NetworkError::CopyCost(_) => &[Key::CopyCost, Key::ScaledCopyCost],
            };
            self.blame(keys, error.to_string(), error.remedy())
        })
    }

    /// An optional key that must lie between two values.
    fn within(&self, key: Key, least: f64, most: f64) -> Result<Option<f64>, Problem> {
        match self.number(key) {
            Some(value) if !(least..=most).contains(&value) => {
                let remedy =
                    format!("write a value from {} to {}", shortest(least), shortest(most));
                Err(self.blame(&[key], format!("{} is out of range", shortest(value)), remedy))
            }
            value => Ok(value),
        }
    }

    pub(crate) fn point(&self) -> Result<Point, Problem> {
        let network = self.network()?;
        let assumed = self.number(Key::AssumedMeetingRate).map(|rate| {
            let assumed = network.with(|network| network.meeting_rate = rate);
            assumed.map_err(|error| {
                self.blame(&[Key::AssumedMeetingRate], error.to_string(), error.remedy())
            })
        });
        self.within(Key::ProbeM, 0.0, network.destinations as f64)?;
        self.within(Key::ProbeN, 1.0, network.relays as f64)?;
        let scenario = Scenario {
            network,
            assumed: assumed.transpose()?,
            deadline: self.within(Key::Deadline, 0.0, 1e30)?,
            copy_budget: self.within(Key::CopyBudget, 0.0, 1e30)?,
            rate_spread: self.within(Key::RateSpread, 0.0, MAX_RATE_SPREAD)?.unwrap_or(0.0),
            contacts: self.setting.contacts.clone(),
        };
        let cell = |&key: &Key| {
            let cell = match key {
                Key::Nodes => Cell::Count(network.nodes()),
                Key::Destinations => Cell::Count(network.destinations),
                Key::Relays => Cell::Count(network.relays),
                Key::Sources => Cell::Count(network.sources),
                Key::MeetingRate => Cell::Number(network.meeting_rate),
                Key::CopyCost => Cell::Number(network.copy_cost),
                Key::Relaying => network.relaying.name().into(),
                _ => self.get(key)?.cell.clone(),
            };
            Some((Column::Key(key), cell))
        };
        Ok(Point { scenario, cells: Key::ALL.iter().filter_map(cell).collect() })
    }
}
