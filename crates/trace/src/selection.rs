//! Which nodes count: `keep_ids` and `drop_ids`, and the ids that may stand for nobody.

use relaylab_model::contacts::pick_nodes;

use crate::error::Error;
use crate::excerpt::excerpt;
use crate::ids;
use crate::options::Options;
use crate::records::Records;

/// How many ids a message shows.
const SHOWN: usize = 5;

/// Whether each node counts.
pub(crate) fn kept(names: &[String], options: &Options) -> Result<Vec<bool>, Error> {
    let mut kept = vec![options.keep_ids.is_empty(); names.len()];
    for (key, entries, keeps) in
        [("keep_ids", &options.keep_ids, true), ("drop_ids", &options.drop_ids, false)]
    {
        for entry in entries {
            let nodes = pick_nodes(names, entry);
            if nodes.is_empty() {
                let order = ids::order(names, (0..names.len()).collect());
                let known = order.iter().take(SHOWN).map(|&node| excerpt(names[node].as_bytes()));
                let (entry, known) = (excerpt(entry.as_bytes()), known.collect());
                return Err(Error::UnknownId { key, entry, known, nodes: names.len() });
            }
            nodes.into_iter().for_each(|node| kept[node as usize] = keeps);
        }
    }
    Ok(kept)
}

/// Whether the node with this id counts.
pub(crate) fn is_kept(id: &String, options: &Options) -> bool {
    let is_in = |entries: &[String]| {
        entries.iter().any(|entry| !pick_nodes(std::slice::from_ref(id), entry).is_empty())
    };
    (options.keep_ids.is_empty() || is_in(&options.keep_ids)) && !is_in(&options.drop_ids)
}

/// Whether the options say what becomes of the node with this id.
pub(crate) fn is_decided(id: &String, options: &Options) -> bool {
    !options.keep_ids.is_empty() || !is_kept(id, options)
}

/// The error for ids that may stand for nobody. A scanner that saw no peer logs an id such as -1,
/// and taken as a node, that would link everyone.
pub(crate) fn placeholder_ids(records: &Records, options: &Options) -> Option<Error> {
    /// More negative ids than this are simply ids.
    const MOST: usize = 3;
    let names = records.ids.names();
    let number = |node: usize| names[node].parse::<i128>().ok();
    let mut negative: Vec<usize> =
        (0..names.len()).filter(|&node| number(node).is_some_and(|id| id < 0)).collect();
    if negative.is_empty() || negative.len() > MOST {
        return None;
    }
    // A node would be at either end of its links.
    let occurrences = records.occurrences();
    let rows = [0, 1].map(|side| negative.iter().map(|&node| occurrences[node][side]).sum::<u32>());
    if rows[0].min(rows[1]) > 0 || rows == [0, 0] {
        return None;
    }
    let is_open = |&node: &usize| !is_decided(&names[node], options);
    let line = records.ids.first_line(*negative.iter().find(|node| is_open(node))? as u32);
    negative.sort_by_key(|&node| std::cmp::Reverse(number(node)));
    let numbers = || (0..names.len()).filter_map(number);
    let all = format!("{}..{}", numbers().min()?, numbers().max()?);
    let all = records.ids.words.is_empty().then_some(all);
    Some(Error::Nobody {
        line,
        ids: negative.iter().map(|&node| names[node].clone()).collect(),
        all,
    })
}
