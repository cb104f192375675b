//! Which nodes of a trace are the sources and the destinations.

use std::collections::BTreeSet;

use relaylab_model::contacts::{Pools, Trace, pick_nodes};
use relaylab_wording::quoted;

use crate::problem::Problem;

/// The sorted indices of some nodes, if the user lists them.
type Nodes = Option<Vec<u32>>;

/// The sources and the destinations that the user fixes, and the pools of those that are drawn.
#[derive(Clone)]
pub(super) struct Roles {
    pub(super) sources: Nodes,
    pub(super) destinations: Nodes,
    pub(super) pools: Pools,
}

impl Roles {
    /// Each role is given by its ids and then by its pool. An empty list is one that is not given.
    pub(super) fn new(
        sources: [&[String]; 2],
        destinations: [&[String]; 2],
        trace: &Trace,
    ) -> Result<Self, Problem> {
        let mut taken = BTreeSet::new();
        let (sources, source_pool) = role("source", sources, trace, &mut taken)?;
        let (destinations, destination_pool) =
            role("destination", destinations, trace, &mut taken)?;
        let pools = Pools { sources: source_pool, destinations: destination_pool };
        Ok(Self { sources, destinations, pools })
    }
}

/// The nodes that always have a role, and the pool that it is drawn from. A user may list only one
/// of the two. `taken` gathers the nodes whose role is fixed.
fn role(
    role: &str,
    [ids, pool]: [&[String]; 2],
    trace: &Trace,
    taken: &mut BTreeSet<u32>,
) -> Result<(Nodes, Nodes), Problem> {
    let [ids_key, pool_key] = ["ids", "pool"].map(|kind| format!("trace.{role}_{kind}"));
    if !ids.is_empty() && !pool.is_empty() {
        return Err(Problem::of(
            &pool_key,
            "is of no use, since the ids of that role are given",
            "keep the ids to fix the role, or the pool to draw it",
        ));
    }
    let (fixed, drawn) = (nodes(&ids_key, ids, trace)?, nodes(&pool_key, pool, trace)?);
    for (index, nodes) in fixed.iter().enumerate() {
        if let Some(&node) = nodes.iter().find(|&&node| !taken.insert(node)) {
            let complaint = format!("names node `{}` a second time", trace.names()[node as usize]);
            let remedy = "list each node once, as a source or as a destination";
            return Err(Problem::of(&ids_key, complaint, remedy).in_item(index));
        }
    }
    let in_order = |lists: Vec<Vec<u32>>| {
        (!lists.is_empty()).then(|| Vec::from_iter(BTreeSet::from_iter(lists.concat())))
    };
    Ok((in_order(fixed), in_order(drawn)))
}

/// The nodes that each of some ids or ranges of ids stands for.
fn nodes(key: &str, ids: &[String], trace: &Trace) -> Result<Vec<Vec<u32>>, Problem> {
    let names = trace.names();
    let pick = |(index, id): (usize, &String)| {
        Some(pick_nodes(names, id)).filter(|nodes| !nodes.is_empty()).ok_or_else(|| {
            let complaint = format!("names `{}`, which is no node of the trace", id.trim());
            let remedy =
                format!("its {} ids begin {}", names.len(), quoted(names.iter().take(5), ", "));
            Problem::of(key, complaint, remedy).in_item(index)
        })
    };
    ids.iter().enumerate().map(pick).collect()
}
