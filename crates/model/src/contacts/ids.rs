//! Finds the nodes of a trace by the ids that a user writes.

/// The indices of the nodes that an entry in a list of ids stands for. It is an id, or a range such
/// as `1..41` or `p1..p41`, which includes both ends and may have gaps.
pub fn pick_nodes(names: &[String], entry: &str) -> Vec<u32> {
    /// Longer numbers are not exact as floats.
    const EXACT: f64 = 1e15;
    let entry = entry.trim();
    let same = || names.iter().position(|name| name == entry);
    // 7 finds a node that the file calls 007 or 7.0.
    let same_value = || {
        let value = entry.parse::<f64>().ok().filter(|value| value.abs() < EXACT)?;
        names.iter().position(|name| name.parse() == Ok(value))
    };
    if let Some(index) = same().or_else(same_value) {
        return vec![index as u32];
    }
    let ends = entry.split_once("..").map(|(from, to)| [from, to].map(|end| numbered(end.trim())));
    let Some([Some((stem, from)), Some((other_stem, to))]) = ends else { return Vec::new() };
    let is_within = |name: &str| {
        numbered(name).is_some_and(|(own, number)| {
            own == stem && own == other_stem && (from..=to).contains(&number)
        })
    };
    (0..).zip(names).filter(|(_, name)| is_within(name)).map(|(index, _)| index).collect()
}

/// Splits an id into its stem and the number at its end, so that `p41` gives `p` and 41.
pub fn numbered(id: &str) -> Option<(&str, i128)> {
    let stem = if id.parse::<i128>().is_ok() { "" } else { id.trim_end_matches(char::is_numeric) };
    Some((stem, id[stem.len()..].parse().ok()?))
}
