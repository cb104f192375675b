//! Replicates are summed in blocks, and the blocks are merged as a binary tree by index.
//!
//! The tree depends on the count of replicates alone. Any aligned run of 2ᵏ blocks is one of its
//! subtrees, so such runs can be computed anywhere, in any order, and still merge to the same bits.

use std::ops::Range;

use relaylab_model::{Halt, Watch};

/// The replicates in a block.
pub const BLOCK: u64 = 64;

/// Sums that can be joined to those of the replicates that follow.
pub trait Merge {
    /// The sums of both together.
    fn merge(self, later: Self) -> Self;
}

/// Merges the leaves of a range that is not empty.
fn tree<T: Merge, E>(
    leaves: Range<u64>,
    leaf: &mut impl FnMut(u64) -> Result<T, E>,
) -> Result<T, E> {
    if leaves.end - leaves.start == 1 {
        return leaf(leaves.start);
    }
    let middle = leaves.start + (leaves.end - leaves.start).next_power_of_two() / 2;
    Ok(tree(leaves.start..middle, leaf)?.merge(tree(middle..leaves.end, leaf)?))
}

/// Splits replicates into runs that [`join`] can put together. There are at most `wanted` runs, and
/// at least half as many if there are enough blocks.
pub fn split(replicates: u64, wanted: u64) -> Vec<Range<u64>> {
    let size = replicates.div_ceil(BLOCK).div_ceil(wanted.max(1)).next_power_of_two() * BLOCK;
    (0..replicates.div_ceil(size)).map(|run| run * size..replicates.min((run + 1) * size)).collect()
}

/// Merges the sums of the runs of [`split`], given in order.
pub fn join<T: Merge>(runs: Vec<T>) -> Option<T> {
    let mut runs = runs.into_iter();
    tree(0..runs.len().max(1) as u64, &mut |_| runs.next().ok_or(())).ok()
}

/// Sums one run of [`split`], block by block. `block` is given a watch for its own use.
pub(crate) fn sum<T: Merge>(
    run: &Range<u64>,
    watch: Watch,
    mut block: impl FnMut(Range<u64>, Watch) -> Result<T, Halt>,
) -> Result<T, Halt> {
    let blocks = (run.end - run.start).div_ceil(BLOCK);
    tree(0..blocks, &mut |index| {
        let (first, watch) = (run.start + index * BLOCK, watch.nth(index, blocks));
        watch.step(0)?;
        block(first..run.end.min(first + BLOCK), watch)
    })
}

#[cfg(test)]
mod tests {
    use relaylab_model::watch::UNWATCHED;

    use super::*;

    impl Merge for String {
        fn merge(self, later: Self) -> Self {
            format!("({self} {later})")
        }
    }

    #[test]
    fn however_the_replicates_are_split_they_merge_as_one_tree() {
        let shape =
            |run: &Range<u64>| sum(run, UNWATCHED, |block, _| Ok(format!("{block:?}"))).unwrap();
        assert_eq!(shape(&(0..200)), "((0..64 64..128) (128..192 192..200))");
        for replicates in [1, 64, 65, 1000, 4097] {
            for wanted in 1..80 {
                let runs = split(replicates, wanted);
                assert!(runs.len() as u64 <= wanted);
                assert_eq!(join(runs.iter().map(shape).collect()), Some(shape(&(0..replicates))));
            }
        }
    }
}
