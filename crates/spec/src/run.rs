//! `[run]`: what to compute at each point.

use std::collections::BTreeMap;

use relaylab_model::decimal::{grouped, rounded, shortest};
use relaylab_model::job::Sampling;
use relaylab_model::results::{Cell, Column, Key, Point};
use relaylab_model::{Method, Policy};

use crate::experiment::Placed;
use crate::fields::{Field, Section, Shape};
use crate::policies::{self, POLICY};
use crate::problem::{Problem, folded};
use crate::tree::{Node, Value};

/// The most replicates of one row.
pub const MAX_REPLICATES: u64 = 10_000_000_000;
/// The most rows of one spec: its points times its policies times its methods.
pub const MAX_ROWS: usize = 1_000_000;
/// The most quantiles of one spec. Each is a column.
const MAX_QUANTILES: usize = 1000;

pub(crate) const ONE_OF_THE_POLICIES: Shape = Shape::AnyOf(&[Shape::Text, POLICY]);

pub(crate) const FIELDS: &[Field] = &[
    Field("policies", Shape::List(&POLICY), "Default [\"optimal\", \"timer\"]."),
    Field(
        "methods",
        Shape::List(&Shape::Word(&["exact", "fluid", "simulate", "replay", "auto"])),
        "Default [\"exact\"].",
    ),
    Field(
        "replicates",
        Shape::Count,
        "For the sampled methods and the checks that simulate. Default 10,000.",
    ),
    Field("baseline", ONE_OF_THE_POLICIES, "One of the policies. Adds the column `cost_gap`."),
    Field(
        "quantiles",
        Shape::List(&Shape::Number),
        "Levels in (0, 1). Adds columns such as `delay_q95`.",
    ),
    Field(
        "min_reached",
        Shape::Number,
        "On a trace, tuning picks only among values that reach the target this often. Default 0.9.",
    ),
];

/// What to compute at each point.
#[derive(Clone, Debug)]
pub struct Run {
    /// The policies, each once.
    pub policies: Vec<Placed<Policy>>,
    /// The methods, each once. `None` is `auto`.
    pub methods: Vec<Placed<Option<Method>>>,
    /// The seed and the replicates.
    pub sampling: Sampling,
    /// The index of the policy that gaps are measured from.
    pub baseline: Option<usize>,
    /// The levels of the delay's quantiles, each once.
    pub quantiles: Vec<f64>,
}

impl Run {
    /// Reads `[run]`, for a spec with so many points.
    pub(crate) fn read(spec: &Section, points: usize) -> Result<Self, Problem> {
        // Without a [run], what its defaults cannot do is shown at the network.
        let nothing = Node {
            key: "run".into(),
            span: spec.place("network"),
            value: Value::Table(Vec::new()),
        };
        let run = spec.get("run").unwrap_or(&nothing).section(FIELDS)?;
        let defaults = Sampling::default();
        let sampling = Sampling {
            seed: spec.read("seed", Node::count)?.unwrap_or(defaults.seed),
            replicates: run.read("replicates", replicates)?.unwrap_or(defaults.replicates),
            min_reached: run.read("min_reached", share)?.unwrap_or(defaults.min_reached),
        };
        let methods = run
            .read("methods", methods)?
            .unwrap_or_else(|| vec![Placed::new(Some(Method::Exact), run.node)]);
        let policies = match run.get("policies") {
            Some(list) => read_policies(list, MAX_ROWS / (points * methods.len()))?,
            None => {
                [Policy::Optimal, Policy::Timer].map(|policy| Placed::new(policy, run.node)).into()
            }
        };
        if points * methods.len() * policies.len() > MAX_ROWS {
            return Err(too_many_rows(run.node));
        }
        let baseline = run.read("baseline", |node| baseline(node, &policies))?;
        Ok(Self {
            policies,
            methods,
            sampling,
            baseline,
            quantiles: run.read("quantiles", quantiles)?.unwrap_or_default(),
        })
    }

    /// Whether `auto` is among the methods.
    pub fn is_auto(&self) -> bool {
        self.methods.iter().any(|method| method.value.is_none())
    }

    /// Refuses a policy that needs a key which some point lacks.
    pub(crate) fn require_keys(&self, points: &[Point]) -> Result<(), Problem> {
        let lacking = [Key::Deadline, Key::CopyBudget]
            .into_iter()
            .filter(|&key| points.iter().any(|point| *point.get(Column::Key(key)) == Cell::Empty));
        let lacking: Vec<Key> = lacking.collect();
        for Placed { value: policy, span } in &self.policies {
            let needs = |key: &&Key| match policy {
                Policy::BudgetTimer | Policy::BudgetOptimal => true,
                Policy::Custom { copy_if, .. } => copy_if.names(**key),
                _ => false,
            };
            let missing: Vec<String> =
                lacking.iter().filter(needs).map(|key| format!("`{}`", key.name())).collect();
            if !missing.is_empty() {
                let missing = missing.join(" and ");
                return Err(Problem::new(
                    span,
                    format!("the policy `{policy}` needs {missing}"),
                    format!("set {missing} in [network]"),
                ));
            }
        }
        Ok(())
    }
}

fn too_many_rows(node: &Node) -> Problem {
    let complaint = format!(
        "asks for more than the limit of {} rows, which are points × policies × methods",
        grouped(MAX_ROWS as u64)
    );
    node.problem(complaint, "use fewer of them, or split the sweep over several specs")
}

fn replicates(node: &Node) -> Result<u64, Problem> {
    match node.count()? {
        0 => Err(node.problem("is 0", "ask for at least one, such as 10_000")),
        count if count > MAX_REPLICATES => Err(node.problem(
            format!("is past the limit of {}", grouped(MAX_REPLICATES)),
            "use fewer, or the `exact` method, which has no noise",
        )),
        count => Ok(count),
    }
}

fn share(node: &Node) -> Result<f64, Problem> {
    let share = node.number()?;
    if (0.0..=1.0).contains(&share) {
        Ok(share)
    } else {
        Err(node.problem(
            format!("cannot be {}", shortest(share)),
            "write a share from 0 to 1, such as 0.9 for 90%",
        ))
    }
}

fn methods(list: &Node) -> Result<Vec<Placed<Option<Method>>>, Problem> {
    let choices: Vec<_> = Method::ALL
        .iter()
        .map(|&method| (method.name(), Some(method)))
        .chain([("auto", None)])
        .collect();
    let mut methods: Vec<Placed<_>> = Vec::new();
    for method in list.each(|node| Ok(Placed::new(node.word(&choices)?, node)))? {
        if methods.iter().all(|known| known.value != method.value) {
            methods.push(method);
        }
    }
    Ok(methods)
}

fn read_policies(list: &Node, most: usize) -> Result<Vec<Placed<Policy>>, Problem> {
    if list.size() > most {
        return Err(too_many_rows(list));
    }
    let (mut policies, mut names) = (Vec::<Placed<Policy>>::new(), BTreeMap::new());
    list.each(|node| {
        for policy in policies::read(node)? {
            match policies.get(*names.entry(policy.to_string()).or_insert(policies.len())) {
                None => policies.push(Placed::new(policy, node)),
                Some(known) if known.value == policy => {}
                Some(_) => {
                    return Err(node.problem(
                        format!("holds two policies named `{policy}`"),
                        "rename one of them",
                    ));
                }
            }
        }
        Ok(())
    })?;
    Ok(policies)
}

/// The indices of the policies that a name, or a table such as `{ copy_limit = 13 }`, stands for.
/// There is at least one.
pub(crate) fn meant(node: &Node, policies: &[Placed<Policy>]) -> Result<Vec<usize>, Problem> {
    let wanted =
        if matches!(node.value, Value::Table(_)) { policies::read(node)? } else { Vec::new() };
    let name = if wanted.is_empty() { Some(folded(node.text()?)) } else { None };
    let is_meant = |policy: &Policy| wanted.contains(policy) || name == Some(folded(policy.name()));
    let meant: Vec<usize> =
        (0..policies.len()).filter(|&index| is_meant(&policies[index].value)).collect();
    if meant.is_empty() {
        let names: Vec<String> =
            policies.iter().take(20).map(|policy| format!("`{}`", policy.value)).collect();
        return Err(node.problem(
            "is not one of the policies",
            format!("add it to `policies`, or use one of {}", names.join(", ")),
        ));
    }
    Ok(meant)
}

fn baseline(node: &Node, policies: &[Placed<Policy>]) -> Result<usize, Problem> {
    match meant(node, policies)?[..] {
        [index] => Ok(index),
        _ => Err(node.problem(
            "fits several of the policies",
            "give one with its value, as in { copy_limit = 13 }",
        )),
    }
}

fn quantiles(list: &Node) -> Result<Vec<f64>, Problem> {
    /// The exact method leaves out up to about 1e-12 of the probability, which must not matter.
    const LEVELS: std::ops::RangeInclusive<f64> = 1e-9..=1.0 - 1e-9;
    if list.items().len() > MAX_QUANTILES {
        return Err(list.problem(
            format!("has more than the limit of {MAX_QUANTILES} levels"),
            "use a figure of the kind `delay-distribution` for the whole curve",
        ));
    }
    let mut levels = Vec::new();
    for node in list.items() {
        let level = rounded(node.number()?, 12);
        if !LEVELS.contains(&level) {
            return Err(node.problem(
                format!("cannot hold {}", shortest(level)),
                "write levels between 0 and 1, such as 0.95 for the 95th percentile",
            ));
        }
        if !levels.contains(&level) {
            levels.push(level);
        }
    }
    Ok(levels)
}
