//! `[sweep]`: crosses the axes, and makes a point of each combination.

use std::collections::BTreeSet;

use relaylab_model::decimal::grouped;
use relaylab_model::results::{Column, Key, Point};

use crate::fields::{Field, Section, Shape};
use crate::network::{self, Given, Setting, Values};
use crate::problem::{Problem, Span};
use crate::tree::Node;

/// The most points in one spec.
pub const MAX_POINTS: usize = 500_000;

pub(crate) const CASES: Field = Field(
    "cases",
    Shape::List(&Shape::Table(network::FIELDS)),
    "Keys that vary together. The cases form one more axis.",
);

/// The choices along one axis. Each sets one key, or several if it is a case.
type Axis = Vec<Vec<Given>>;

/// The keys of `[network]`, and the axes that override them.
pub(crate) struct Sweep {
    base: Vec<Given>,
    axes: Vec<Axis>,
    network: Span,
    sweep: Span,
}

fn read_values(node: &Node) -> Result<Vec<Given>, Problem> {
    let values =
        node.section(network::FIELDS)?.entries.iter().map(|entry| network::given(entry, false));
    Ok(values.collect::<Result<Vec<_>, _>>()?.concat())
}

fn identity(choice: &[Given]) -> impl Ord + use<> {
    choice.iter().map(|given| (given.key, given.cell.identity())).collect::<BTreeSet<_>>()
}

fn keys(axis: &Axis) -> Vec<Key> {
    let mut seen = BTreeSet::new();
    axis.iter().flatten().map(|given| given.key).filter(|&key| seen.insert(key)).collect()
}

impl Sweep {
    pub(crate) fn read(spec: &Section) -> Result<Self, Problem> {
        let base = spec.read("network", read_values)?.unwrap_or_default();
        let mut sweep = Self {
            base,
            axes: Vec::new(),
            network: spec.place("network"),
            sweep: spec.place("sweep"),
        };
        let fields = [network::FIELDS, &[CASES]].concat();
        let entries = spec
            .read("sweep", |node| node.section(&fields))?
            .map_or(&[][..], |section| section.entries);
        sweep.within_limit(entries.iter().map(|entry| entry.value.size()))?;
        for entry in entries {
            let mut seen = BTreeSet::new();
            let axis: Axis = if entry.name == CASES.0 {
                entry.value.each(|case| match read_values(case)? {
                    values if seen.insert(identity(&values)) => Ok(values),
                    _ => Err(case.problem("holds the same case twice", "remove one of them")),
                })?
            } else {
                let choices = network::given(entry, true)?.into_iter().map(|given| vec![given]);
                choices.filter(|choice| seen.insert(identity(choice))).collect()
            };
            let swept: Vec<Key> = sweep.axes.iter().flat_map(keys).collect();
            if let Some(given) = axis.iter().flatten().find(|given| swept.contains(&given.key)) {
                let cause = format!(
                    "`{}` is both an axis of its own and part of `sweep.cases`",
                    given.key.name()
                );
                return Err(Problem::new(&given.span, cause, "keep it in one of the two"));
            }
            sweep.axes.push(axis);
        }
        Ok(sweep)
    }

    /// The number of points, when each combination is taken so many times.
    pub(crate) fn count(&self, times: usize) -> Result<usize, Problem> {
        self.within_limit(self.axes.iter().map(Vec::len).chain([times]))
    }

    fn within_limit(&self, sizes: impl Iterator<Item = usize>) -> Result<usize, Problem> {
        let count = sizes.fold(1, usize::saturating_mul);
        if count > MAX_POINTS {
            let cause = format!(
                "the sweep has at least {} points, past the limit of {}",
                grouped(count as u64),
                grouped(MAX_POINTS as u64)
            );
            return Err(Problem::new(
                &self.sweep,
                cause,
                "use fewer values, or split the sweep over several specs",
            ));
        }
        Ok(count)
    }

    /// The keys along each axis, slowest first.
    pub(crate) fn axes(&self) -> impl Iterator<Item = Vec<Column>> {
        self.axes.iter().map(|axis| keys(axis).into_iter().map(Column::Key).collect())
    }

    /// Every point under one trace or mobility model, which `outer` names. The last axis varies fastest.
    pub(crate) fn points(
        &self,
        outer: &[Given],
        setting: &Setting,
    ) -> impl Iterator<Item = Result<Point, Problem>> {
        (0..self.axes.iter().map(Vec::len).product()).map(move |mut index: usize| {
            let mut chosen: Vec<&Given> = Vec::new();
            for axis in self.axes.iter().rev() {
                chosen.splice(..0, &axis[index % axis.len()]);
                index /= axis.len();
            }
            let given = self.base.iter().chain(outer).chain(chosen.iter().copied()).collect();
            Values { given, section: &self.network, setting }.point().map_err(|mut problem| {
                if !chosen.is_empty() {
                    let values = outer
                        .iter()
                        .chain(chosen)
                        .map(|given| format!("{} = {}", given.key.name(), given.cell));
                    problem.message +=
                        &format!(" (at the point {})", values.collect::<Vec<_>>().join(", "));
                }
                problem
            })
        })
    }
}
