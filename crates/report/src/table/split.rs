//! Cuts a table that is too large into parts of about equal size.

use std::ops::Range;

use super::tabular::Tabular;
use crate::text::Text;

/// Joins neighbouring sizes into as few runs as fit the room, and evens those out.
pub(super) fn runs(sizes: &[usize], room: usize) -> Vec<Range<usize>> {
    let total = |run: &Range<usize>| sizes[run.clone()].iter().sum::<usize>();
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (at, size) in sizes.iter().enumerate() {
        match runs.last_mut() {
            Some(run) if total(run) + size <= room => run.end += 1,
            _ => runs.push(at..at + 1),
        }
    }
    // Each move brings two runs closer in size, so this ends.
    while let Some(at) = (1..runs.len())
        .rfind(|&at| total(&runs[at]) + sizes[runs[at].start - 1] < total(&runs[at - 1]))
    {
        runs[at - 1].end -= 1;
        runs[at].start -= 1;
    }
    runs
}

/// The columns of values of each part, given the room beside the stub and the width of any columns.
///
/// Groups stay whole where they fit. Where that would leave one alone, with nothing to compare it to,
/// each part shows some of the values for every group instead.
pub(super) fn blocks(
    tabular: &Tabular,
    room: usize,
    width: impl Fn(&[usize]) -> usize,
) -> Vec<Vec<usize>> {
    let columns: Vec<usize> = (tabular.stub..tabular.headers.len()).collect();
    let alike = |header: fn(&[Text]) -> Option<&Text>| {
        let mut units: Vec<Vec<usize>> = Vec::new();
        for &column in &columns {
            let header = |column: usize| header(&tabular.headers[column]);
            match units.iter_mut().find(|unit| header(unit[0]) == header(column)) {
                Some(unit) => unit.push(column),
                None => units.push(vec![column]),
            }
        }
        units
    };
    let pack = |units: &[Vec<usize>]| {
        runs(&units.iter().map(|unit| width(unit)).collect::<Vec<_>>(), room)
    };
    let (groups, values) = (alike(<[Text]>::first), alike(<[Text]>::last));
    let is_stranded = groups.len() > 1 && pack(&groups).iter().any(|run| run.len() == 1);
    let units = if is_stranded { values } else { groups };
    let whole_or_apart = |unit: Vec<usize>| -> Vec<Vec<usize>> {
        if width(&unit) <= room {
            return vec![unit];
        }
        let widths: Vec<usize> = unit.chunks(1).map(&width).collect();
        runs(&widths, room).into_iter().map(|run| unit[run].to_vec()).collect()
    };
    let units: Vec<Vec<usize>> = units.into_iter().flat_map(whole_or_apart).collect();
    let block = |run: Range<usize>| {
        let mut block = units[run].concat();
        block.sort_unstable();
        block
    };
    pack(&units).into_iter().map(block).collect()
}

/// Some rows of the stub and of some other columns, with no notes.
pub(super) fn part(tabular: &Tabular, rows: Range<usize>, columns: &[usize]) -> Tabular {
    let kept = || (0..tabular.stub).chain(columns.iter().copied());
    let rows = tabular.rows[rows].iter().map(|row| kept().map(|at| row[at].clone()).collect());
    let headers = kept().map(|at| tabular.headers[at].clone()).collect();
    Tabular { stub: tabular.stub, headers, rows: rows.collect(), notes: Vec::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_run_is_not_left_with_the_remainder() {
        assert_eq!(runs(&[1; 7], 3), [0..3, 3..5, 5..7]);
        assert_eq!(runs(&[9, 1, 1], 3), [0..1, 1..3]);
    }

    #[test]
    fn a_group_that_would_stand_alone_makes_the_parts_go_by_value() {
        let split = |groups: &[&str]| {
            let paths = groups.iter().flat_map(|&group| ["delay", "cost"].map(|it| [group, it]));
            let headers = paths.map(|path| path.map(Text::from).to_vec()).collect();
            blocks(&Tabular { headers, ..Tabular::default() }, 5, <[usize]>::len)
        };
        assert_eq!(split(&["a", "b", "c"]), [[0, 2, 4], [1, 3, 5]]);
        assert_eq!(split(&["a", "b", "c", "d"]), [[0, 1, 2, 3], [4, 5, 6, 7]]);
    }
}
