//! A fast path for rows of plain numbers, which most long traces consist of.
//!
//! It cuts and converts in one pass. Any row that it declines is read in full, so it reports no
//! errors of its own.

use crate::time::{EXACT_DIGITS, POWERS};

/// The most cells in a plain row.
const CELLS: usize = 8;

/// The cells of one row.
#[derive(Default)]
pub(crate) struct Plain {
    /// Each cell's digits as one number, and how many of them follow a point.
    cells: [(u64, usize); CELLS],
}

impl Plain {
    /// The number of cells, if each is digits with at most a decimal point, and no padding or zeros
    /// in front.
    #[inline(always)]
    pub(crate) fn split(&mut self, mut line: &[u8], separator: u8) -> Option<usize> {
        for (count, cell) in (1..).zip(&mut self.cells) {
            let (first, mut value) = (*line.first()?, 0);
            let whole = digits(&mut line, &mut value);
            let mut decimals = 0;
            if let [b'.', b'0'..=b'9', ..] = line {
                line = &line[1..];
                decimals = digits(&mut line, &mut value);
            }
            if whole == 0 || whole + decimals > EXACT_DIGITS || first == b'0' && whole > 1 {
                return None;
            }
            *cell = (value, decimals);
            match line.split_first() {
                None => return Some(count),
                Some((&next, rest)) if next == separator => line = rest,
                Some(_) => return None,
            }
        }
        None
    }

    #[inline(always)]
    pub(crate) fn time(&self, column: usize) -> f64 {
        let (value, decimals) = self.cells[column];
        value as i64 as f64 / POWERS[decimals]
    }

    #[inline(always)]
    pub(crate) fn whole(&self, column: usize) -> Option<u64> {
        let (value, decimals) = self.cells[column];
        (decimals == 0).then_some(value)
    }
}

/// Appends the digits at the start of a text to a value, and counts them.
#[inline(always)]
fn digits(text: &mut &[u8], value: &mut u64) -> usize {
    let length = text.len();
    while let [digit @ b'0'..=b'9', rest @ ..] = *text {
        *value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        *text = rest;
    }
    length - text.len()
}
