//! How a trace is played: its roles, its starts and its horizons.

use std::collections::BTreeSet;
use std::sync::Arc;

use relaylab_model::contacts::{Pools, Replay, Role, Shortage, Trace, pick_nodes};
use relaylab_model::decimal::{counted, shortest};
use relaylab_model::results::Key;

use super::window;
use crate::fields::Section;
use crate::problem::Problem;
use crate::tree::{Node, Value};
use crate::values::Unit;

/// The replays of one trace.
pub(super) struct Replays {
    /// One for each horizon, which is given as the spec states it.
    pub(super) each: Vec<(f64, Replay)>,
    pub(super) notes: Vec<String>,
}

impl Replays {
    pub(super) fn read(section: &Section, trace: &Arc<Trace>) -> Result<Self, Problem> {
        let mut taken = BTreeSet::new();
        let (sources, source_pool) =
            role(section, ["source_ids", "source_pool"], trace, &mut taken)?;
        let (destinations, destination_pool) =
            role(section, ["destination_ids", "destination_pool"], trace, &mut taken)?;
        let pools = Pools { sources: source_pool, destinations: destination_pool };

        let mut horizons = vec![None];
        if let Some(node) = section.get("horizon") {
            let (stated, mut seen) = (node.quantities(Unit::Time)?.into_iter(), BTreeSet::new());
            let distinct = stated.filter(|(horizon, _)| seen.insert(horizon.to_bits()));
            let positive = |(horizon, node): (f64, _)| {
                Node::positive(node, horizon).map(|_| Some((horizon, node)))
            };
            horizons = distinct.map(positive).collect::<Result<_, _>>()?;
        }
        let (mut each, mut notes) = (Vec::new(), Vec::new());
        for &stated in &horizons {
            let (start, horizon, note) =
                timing(section, stated, trace.duration(), horizons.len() > 1)?;
            notes.extend(note.filter(|note| !notes.contains(note)));
            let (sources, destinations, pools) =
                (sources.clone(), destinations.clone(), pools.clone());
            let replay =
                Replay { trace: trace.clone(), sources, destinations, pools, start, horizon };
            each.push((stated.map_or(horizon, |(stated, _)| stated), replay));
        }
        Ok(Self { each, notes })
    }
}

/// The indices of some nodes in order, if they are listed.
type Nodes = Option<Vec<u32>>;

/// The nodes that have a role, and those that it is drawn from. At most one of them is listed.
fn role(
    section: &Section,
    [ids, pool]: [&str; 2],
    trace: &Trace,
    taken: &mut BTreeSet<u32>,
) -> Result<(Nodes, Nodes), Problem> {
    if let Some((_, node)) = section.get(ids).zip(section.get(pool)) {
        return Err(node.problem(
            "is of no use, since the ids of that role are given",
            "keep the ids to fix the role, or the pool to draw it",
        ));
    }
    let mut claim = |id: &Node| {
        let nodes = nodes(id, trace)?;
        match nodes.iter().find(|&&node| !taken.insert(node)) {
            None => Ok(nodes),
            Some(&node) => Err(id.problem(
                format!("names node `{}` a second time", trace.names()[node as usize]),
                "list each node once, as a source or as a destination",
            )),
        }
    };
    let in_order = |lists: Vec<Vec<u32>>| Vec::from_iter(BTreeSet::from_iter(lists.concat()));
    Ok((
        section.read(ids, |ids| ids.each(&mut claim))?.map(in_order),
        section.read(pool, |ids| ids.each(|id| nodes(id, trace)))?.map(in_order),
    ))
}

/// An entry in a list of ids, which may be written as a number.
pub(super) fn id_text(id: &Node) -> Result<String, Problem> {
    Ok(match &id.value {
        Value::Text(text) => text.trim().to_owned(),
        Value::Integer(integer) => integer.to_string(),
        Value::Float(_) => shortest(id.number()?),
        _ => return Err(id.wrong_type("an id", "write an id, or a range such as \"1..41\"")),
    })
}

fn nodes(id: &Node, trace: &Trace) -> Result<Vec<u32>, Problem> {
    let name = id_text(id)?;
    Some(pick_nodes(trace.names(), &name)).filter(|nodes| !nodes.is_empty()).ok_or_else(|| {
        let known: Vec<String> =
            trace.names().iter().take(5).map(|known| format!("`{known}`")).collect();
        id.problem(
            format!("names `{name}`, which is no node of the trace"),
            format!("its {} ids begin {}", trace.names().len(), known.join(", ")),
        )
    })
}

/// The count to blame, the cause and the remedy, if some replicate could not fill its roles.
pub(crate) fn refuse_small_pools(
    replay: &Replay,
    destinations: u64,
    sources: u64,
) -> Result<(), ([Key; 2], String, String)> {
    if replay.pools == Pools::default() {
        return Ok(());
    }
    replay.role_draws(destinations, sources).map(drop).map_err(|Shortage { role, available }| {
        let (keys, count, role) = match role {
            Role::Source => ([Key::Sources, Key::SourceShare], sources, "source"),
            Role::Destination => {
                ([Key::Destinations, Key::DestinationShare], destinations, "destination")
            }
        };
        let cause = format!(
            "a replicate must draw {}, but may find only {} for that",
            counted(count as usize, role),
            counted(available, "node")
        );
        let remedy = format!(
            "ask for fewer, or put more ids into `{role}_pool` (--{role}-pool) that the other role \
             cannot take"
        );
        (keys, cause, remedy)
    })
}

/// The window of starts and the horizon, with a note if the trace's end cuts either short.
fn timing(
    section: &Section,
    stated: Option<(f64, &Node)>,
    duration: f64,
    is_swept: bool,
) -> Result<([f64; 2], f64, Option<String>), Problem> {
    let (length, horizon) = (shortest(duration), stated.map(|(horizon, _)| horizon));
    let window =
        section.read("start", |start| window(start, |time| time.not_negative(time.time()?)))?;
    if let Some((node, [from, _])) =
        section.get("start").zip(window).filter(|(_, [from, _])| *from >= duration)
    {
        let remedy =
            format!("`start` counts from the trace's first contact, so keep it below {length}");
        return Err(node.problem(
            format!("is {}, past the end of the trace, which lasts {length}", shortest(from)),
            remedy,
        ));
    }
    if let Some([start, _]) = window.filter(|[from, to]| from == to) {
        let rest = duration - start;
        let note = horizon.filter(|&horizon| start + horizon > duration).map(|_| {
            let which = if is_swept { "A longer" } else { "The" };
            format!("{which} horizon is cut to {}, where the trace ends.", shortest(rest))
        });
        return Ok(([start; 2], horizon.unwrap_or(rest).min(rest), note));
    }
    let horizon = horizon.unwrap_or(duration / 2.0);
    let latest = duration - horizon;
    let [from, to] = window.unwrap_or([0.0, latest]);
    if let Some(node) =
        stated.map(|(_, node)| node).or(section.get("start")).filter(|_| from > latest)
    {
        let complaint = format!(
            "leaves no start with a whole horizon of {} in a trace that lasts {length}",
            shortest(horizon)
        );
        return Err(node.problem(complaint, "give a shorter `horizon` or an earlier `start`"));
    }
    let note = if is_swept && (to > latest || window.is_none()) {
        let note = "Each horizon draws its starts so as to leave room for itself. To share them, \
                    give a `start` that leaves room for the longest.";
        Some(note.to_owned())
    } else {
        (to > latest).then(|| {
            format!("Starts are drawn only up to {}, to leave a whole horizon.", shortest(latest))
        })
    };
    Ok(([from, to.min(latest)], horizon, note))
}
