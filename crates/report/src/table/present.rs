//! Turns a grid into what the reader sees: headers in words, rounded numbers, and notes.

use std::collections::BTreeSet;

use relaylab_experiment::column::measure::InTables;
use relaylab_experiment::outputs::Best;
use relaylab_experiment::results::{Caveats, REACHED, model_notice};
use relaylab_experiment::{Cell, Column, Row, same_number};
use relaylab_model::PolicyKind;

use super::grid::Grid;
use super::tabular::{Entry, Tabular};
use crate::names::{Names, Places, shown};
use crate::result;
use crate::rows::{Groups, varying};
use crate::text::Text;

/// The most columns of values that are shown.
const MOST_COLUMNS: usize = 60;

const RANGES: &str =
    "After a tuned value stands the range of those that the draws cannot tell from the best.";

const ROUGH: &str =
    "≈ marks a mean whose standard error cannot be trusted, since the delay has a heavy tail.";

struct Bests {
    /// The contest of each line.
    contests: Vec<usize>,
    /// The best of each value in each contest.
    of_contests: Vec<Vec<Option<f64>>>,
}

impl Grid<'_> {
    fn names(&self) -> Names<'_> {
        Names::new(Some(&self.spec.vocabulary), self.units, &self.rows())
    }

    pub(crate) fn caption(&self) -> Text {
        let caption: Text = match &self.spec.heading.caption {
            Some(caption) => caption.into(),
            None => self
                .names()
                .caption(&self.values, &[&self.row_keys[..], &self.column_keys].concat()),
        };
        caption.with_sentences(model_notice(self.rows().into_iter()).map(Text::from))
    }

    /// The table, cut to its first `most` rows.
    pub(crate) fn present(&self, caveats: &Caveats, most: usize) -> Tabular {
        let lines = &self.lines[..self.lines.len().min(most)];
        let groups = self.groups.len().min((MOST_COLUMNS / self.values.len().max(1)).max(1));
        let names = self.names();
        let (stub, places) = (shown(&self.row_keys), Places::new(names, &self.row_keys, lines));
        let bests = self.bests(caveats);
        let rows = lines.iter().zip(self.by_line()).enumerate().map(|(at, (&leader, line))| {
            let stub = stub.iter().map(|&key| match places.numeral(leader, key) {
                Some(numeral) => Entry::Number(numeral),
                None => Entry::Text(places.value(leader, key)),
            });
            let best =
                |value: usize| bests.as_ref().and_then(|it| it.of_contests[it.contests[at]][value]);
            let cells = line[..groups].iter().flat_map(|&row| {
                let entry =
                    move |(place, &value)| self.entry(row, value, best(place), names, caveats);
                self.values.iter().enumerate().map(entry)
            });
            stub.chain(cells).collect()
        });
        let mut tabular = Tabular {
            stub: stub.len(),
            headers: self.headers(&stub, &self.groups[..groups]),
            rows: rows.collect(),
            notes: Vec::new(),
        };
        if self.values.len() > 1 && !self.column_keys.is_empty() {
            drop_empty_columns(&mut tabular);
        }
        tabular.notes = notes(&tabular, self.spec.notation.interval);
        let file = format!("tables/{}.csv", self.name());
        tabular.note_cut("rows", lines.len(), self.lines.len(), &file);
        tabular.note_cut("groups of columns", groups, self.groups.len(), &file);
        tabular
    }

    fn headers(&self, stub: &[Column], groups: &[Row]) -> Vec<Vec<Text>> {
        let (names, keys) = (self.names(), shown(&self.column_keys));
        let places = Places::new(names, &self.column_keys, groups);
        let over_stub = |&key: &Column| {
            let mut path = vec![Text::default(); keys.len()];
            path.push(names.column(key));
            path
        };
        let mut headers: Vec<Vec<Text>> = stub.iter().map(over_stub).collect();
        for &group in groups {
            for &value in &self.values {
                let mut path: Vec<Text> =
                    keys.iter().map(|&key| places.statement(group, key)).collect();
                let is_also_key =
                    value.is_setting() && (stub.contains(&value) || keys.contains(&value));
                let header = if is_also_key { names.as_used(value) } else { names.column(value) };
                // A single value is named once, above all its columns.
                path.insert(if self.values.len() == 1 { 0 } else { path.len() }, header);
                headers.push(path);
            }
        }
        headers
    }

    /// Whether a column is the share that reached the target, shown though the spec does not name it.
    fn is_added(&self, value: Column) -> bool {
        value == REACHED && self.spec.values.iter().all(|named| named.column != REACHED)
    }

    /// For each line, the number of its contest: the set of lines whose entries are compared for
    /// bold. With groups of columns, that is the line alone. Otherwise it is the policies at one
    /// point, or all lines if they are not told apart by policy.
    fn contests(&self) -> Vec<usize> {
        let of_policy = |key: &Column| {
            matches!(key, Column::Policy | Column::PolicyValue | Column::Parameter(_))
        };
        if !self.column_keys.is_empty() {
            return (0..self.lines.len()).collect();
        }
        let (policy, point): (Vec<_>, _) = self.row_keys.iter().copied().partition(of_policy);
        let shared = if varying(&self.lines, policy).is_empty() { Vec::new() } else { point };
        Groups::new(&self.lines, &shared, &self.spec.vocabulary).of
    }

    /// The values to set in bold, if the spec asks for any.
    fn bests(&self, caveats: &Caveats) -> Option<Bests> {
        let (bold, contests) = (self.spec.bold?, self.contests());
        let mut rivals = vec![Vec::new(); contests.iter().max()? + 1];
        for (&contest, line) in contests.iter().zip(self.by_line()) {
            rivals[contest].extend(line.into_iter().flatten());
        }
        let bests = |rows: Vec<Row>| {
            self.values.iter().map(|&value| self.best(bold, &rows, value, caveats)).collect()
        };
        Some(Bests { contests, of_contests: rivals.into_iter().map(bests).collect() })
    }

    /// The best of one value among these rows. A bound may hide a worse number, so it cannot win.
    fn best(&self, bold: Best, rows: &[Row], value: Column, caveats: &Caveats) -> Option<f64> {
        let greatest = match (bold, value) {
            _ if self.is_added(value) => return None,
            (Best::Natural, Column::Measure(measure)) => match measure.traits().in_tables {
                InTables::Least | InTables::OnRequest => false,
                InTables::Greatest | InTables::GreatestOnRequest => true,
                InTables::Unranked => return None,
            },
            (Best::Natural, _) => return None,
            (best, _) => best == Best::Greatest,
        };
        let rivals = rows.iter().filter(|&&row| may_win(row, value, caveats));
        let numbers = rivals.filter_map(|row| row.get(value).number());
        numbers.reduce(if greatest { f64::max } else { f64::min })
    }

    fn entry(
        &self,
        row: Option<Row>,
        value: Column,
        best: Option<f64>,
        names: Names,
        caveats: &Caveats,
    ) -> Entry {
        let Some(row) = row.filter(|&row| !result::is_own_gap(row, value)) else {
            return Entry::Missing;
        };
        // The spec's precision was chosen for other values, and might round an added share of 0.99
        // to 1.
        let precision = self.spec.notation.precision(value).filter(|_| !self.is_added(value));
        let Some(mut numeral) = result::numeral(
            row,
            value,
            (precision, self.spec.notation.interval),
            &self.units,
            caveats,
        ) else {
            return match row.get(value) {
                Cell::Empty => Entry::Missing,
                _ => Entry::Text(Places::new(names, &[], &[]).value(row, value)),
            };
        };
        let ties = |(best, own): (f64, f64)| {
            same_number(best, own) || (best - own).abs() <= row.rounding(value)
        };
        numeral.bold =
            may_win(row, value, caveats) && best.zip(row.get(value).number()).is_some_and(ties);
        Entry::Number(numeral)
    }
}

/// Whether a cell may be set in bold. A policy that gives up also saves copies, so a row that
/// missed the target wins only in a column that counts the misses against it. The oracle is a
/// bound that no protocol can reach, so it takes no part.
fn may_win(row: Row, value: Column, caveats: &Caveats) -> bool {
    let counts_misses = matches!(value, Column::Measure(measure) if measure.traits().in_tables == InTables::Greatest);
    row.policy().kind() != PolicyKind::Oracle
        && (counts_misses || (!row.is_cut_off() && caveats.bound(row, value).is_none()))
}

/// Drops the columns that are empty for a whole group, such as the stop time of the optimal policy
/// or the gap of the baseline.
fn drop_empty_columns(tabular: &mut Tabular) {
    let is_filled = |at: usize| tabular.rows.iter().any(|row| row[at] != Entry::Missing);
    let group_is_filled = |at: usize| {
        let group = |at: usize| tabular.headers[at].split_last().map(|path| path.1);
        let values = tabular.stub..tabular.headers.len();
        values.into_iter().any(|other| group(other) == group(at) && is_filled(other))
    };
    // A group with no result at all, where tuning found nothing, stays in sight.
    let kept: Vec<bool> =
        (0..tabular.headers.len()).map(|at| is_filled(at) || !group_is_filled(at)).collect();
    fn keep<T>(items: &mut Vec<T>, kept: &[bool]) {
        let mut kept = kept.iter();
        items.retain(|_| kept.next() == Some(&true));
    }
    keep(&mut tabular.headers, &kept);
    tabular.rows.iter_mut().for_each(|row| keep(row, &kept));
}

fn notes(tabular: &Tabular, level: Option<f64>) -> Vec<Text> {
    let numerals = || (0..tabular.headers.len()).flat_map(|column| tabular.numerals(column));
    let errors = numerals().any(|numeral| numeral.has_error());
    let bounds: BTreeSet<_> = numerals().filter_map(|numeral| numeral.bound).collect();
    let bounds = bounds.iter().map(|bound| format!("{} {}", bound.sign(), bound.meaning()).into());
    let rough = numerals().any(|numeral| numeral.is_rough);
    let ranges = numerals().any(|numeral| numeral.has_range());
    let plus_minus = result::plus_minus(level);
    let signs = [(errors, &*plus_minus), (ranges, RANGES), (rough, ROUGH)];
    signs.into_iter().filter(|sign| sign.0).map(|sign| sign.1.into()).chain(bounds).collect()
}
