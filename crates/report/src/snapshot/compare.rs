//! How a sheet differs from a stored snapshot. A line is split into cells only while it is compared.

use std::collections::BTreeMap;

use super::difference::Difference;
use super::lines::{self, Damage, EMPTY, Line, abridged, decode, split};
use crate::sheet::Sheet;

/// Today's rows come first, in their order, and then those that are gone.
pub(super) fn differences(
    sheet: &Sheet,
    stored: &str,
    tolerance: f64,
) -> Result<Vec<Difference>, Damage> {
    let ((old_header, old_rows), header) = (lines::read(stored)?, lines::header(sheet));
    let header = split(&header);
    if old_header != header {
        let [old, new] =
            [old_header, header].map(|line| Some(format!("`{}`", line.concat().join(", "))));
        return Ok(vec![Difference { place: "the list of columns".to_owned(), old, new }]);
    }
    let both = OldAndNew { sheet, header, old_rows, tolerance };
    Ok(both.in_order().unwrap_or_else(|| both.by_place()))
}

/// Today's rows and the stored ones, which have the same columns.
struct OldAndNew<'a> {
    sheet: &'a Sheet,
    header: Line<'a>,
    old_rows: Vec<&'a str>,
    tolerance: f64,
}

impl OldAndNew<'_> {
    /// Pairs the rows in order. That is tried first because a row's place may hold numbers that
    /// differ within the tolerance. It returns `None` if rows were added, removed or moved.
    fn in_order(&self) -> Option<Vec<Difference>> {
        if self.old_rows.len() != self.sheet.height() {
            return None;
        }
        let mut found = Vec::new();
        for (row, &old) in self.old_rows.iter().enumerate() {
            let new = lines::row(self.sheet, row);
            if old != new {
                let (old, new) = (split(old), split(&new));
                if !old[0].iter().zip(&new[0]).all(|(a, b)| agree(a, b, 0.0, self.tolerance)) {
                    return None;
                }
                self.add_changed_values(&mut found, row, &old, &new);
            }
        }
        Some(found)
    }

    /// Pairs each row with the first stored row that has exactly the same place and is not yet
    /// taken.
    fn by_place(&self) -> Vec<Difference> {
        // The index of the first stored row in each place, and for each row that of the next.
        let (mut firsts, mut next) = (BTreeMap::new(), vec![None; self.old_rows.len()]);
        for (at, old) in self.old_rows.iter().enumerate().rev() {
            next[at] = firsts.insert(split(old)[0].join("|"), Some(at)).flatten();
        }
        let mut take = |line: &Line| {
            let first = firsts.get_mut(&line[0].join("|"))?;
            let at = (*first)?;
            *first = next[at];
            Some(split(self.old_rows[at]))
        };
        let mut found = Vec::new();
        let place = |line: &Line| format!("the row{}", self.at(line));
        let values = |line: &Line| Some(self.describe(1, line));
        for row in 0..self.sheet.height() {
            let new = lines::row(self.sheet, row);
            let new = split(&new);
            match take(&new) {
                Some(old) => self.add_changed_values(&mut found, row, &old, &new),
                None => found.push(Difference { place: place(&new), old: None, new: values(&new) }),
            }
        }
        let gone = self.old_rows.iter().filter_map(|old| take(&split(old)));
        found.extend(gone.map(|old| Difference {
            place: place(&old),
            old: values(&old),
            new: None,
        }));
        found
    }

    fn add_changed_values(&self, found: &mut Vec<Difference>, row: usize, old: &Line, new: &Line) {
        for (value, (was, is)) in old[1].iter().zip(&new[1]).enumerate() {
            if !agree(was, is, self.sheet.rounding(row, value), self.tolerance) {
                let place = format!("{}{}", self.sheet.values[value], self.at(new));
                found.push(Difference { place, old: Some(decode(was)), new: Some(decode(is)) });
            }
        }
    }

    /// The filled cells of a line's place, which is part 0, or of its values.
    fn describe(&self, part: usize, line: &Line) -> String {
        let filled = self.header[part].iter().zip(&line[part]).filter(|pair| *pair.1 != EMPTY);
        let pairs: Vec<_> =
            filled.map(|(name, cell)| format!("{name} = {}", abridged(cell, part))).collect();
        pairs.join(", ")
    }

    fn at(&self, line: &Line) -> String {
        match self.describe(0, line) {
            place if place.is_empty() => place,
            place => format!(" at {place}"),
        }
    }
}

/// The tolerance is relative, so 1e-12 differs from 0 unless `rounding` says otherwise.
fn agree(old: &str, new: &str, rounding: f64, tolerance: f64) -> bool {
    old == new
        || old.parse().ok().zip(new.parse().ok()).is_some_and(|(old, new): (f64, f64)| {
            (old - new).abs() <= rounding.max(tolerance * old.abs().min(new.abs()))
        })
}
