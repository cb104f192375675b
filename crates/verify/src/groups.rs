//! Sorts rows or points into groups that have the same values in some columns.

use std::collections::BTreeMap;

use relaylab_experiment::Cell;

/// Groups the items for which `cells` gives equal values. The groups, and the items in each, are in
/// the order in which they first appear. No group is empty.
pub(crate) fn group_by<T>(
    items: impl IntoIterator<Item = T>,
    cells: impl Fn(&T) -> Vec<Cell>,
) -> Vec<Vec<T>> {
    let (mut groups, mut indices) = (Vec::<Vec<T>>::new(), BTreeMap::new());
    for item in items {
        let key: Vec<_> = cells(&item).iter().map(Cell::identity).collect();
        let index = *indices.entry(key).or_insert(groups.len());
        match groups.get_mut(index) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}
