//! The lines that detection looks at: the top of the file, and others from all over it.
//!
//! The top alone would mislead. In a file that is sorted by node, it has only the first node.

use crate::error::Error;
use crate::lines::comment;
use crate::text::Text;

/// The most lines above the first row, comments aside. More would make prose slow to refuse.
pub(super) const MAX_TITLES: usize = 500;

/// The lines at the top, comments aside: room for every title and some rows.
const TOP: usize = MAX_TITLES + 100;

/// Once this many lines have started with a digit, the titles are past and the top ends early.
const NUMERIC_TOP: usize = 200;

/// The most bytes at the top, and the most from the rest.
const MOST_BYTES: usize = 8 << 20;

/// What a line takes beside its text.
const OVERHEAD: usize = 16;

/// A line and its number.
pub(crate) type Line = (u64, Vec<u8>);

pub(crate) struct Sample {
    /// In the order of the file.
    pub(crate) lines: Vec<Line>,
    /// The number of the last line of the top.
    pub(super) end_of_top: u64,
    /// Whether no row was left out.
    pub(crate) whole: bool,
}

impl Sample {
    /// Takes up to `size` lines from below the top. Whenever there are more, about half of them are
    /// let go, so that each line of the file has the same chance.
    pub(crate) fn take(text: &mut Text, size: usize) -> Result<Self, Error> {
        let (mut top, mut rest, mut halvings) = (Vec::new(), Vec::<Line>::new(), 0);
        let (mut rows, mut numeric, mut top_bytes, mut bytes) = (0, 0, 0, 0);
        text.with_lines(|lines| {
            while let Some((number, line)) = lines.next()? {
                if rows < TOP && numeric < NUMERIC_TOP && top_bytes < MOST_BYTES {
                    rows += usize::from(comment(line).is_none());
                    numeric += usize::from(line.first().is_some_and(u8::is_ascii_digit));
                    top_bytes += line.len() + OVERHEAD;
                    top.push((number, line.to_vec()));
                } else if survives(number, halvings) && comment(line).is_none() {
                    rest.push((number, line.to_vec()));
                    bytes += line.len();
                    while rest.len() > size || bytes > MOST_BYTES {
                        halvings += 1;
                        rest.retain(|&(number, _)| survives(number, halvings));
                        bytes = rest.iter().map(|(_, line)| line.len()).sum();
                    }
                }
            }
            Ok(())
        })?;
        let end_of_top = top.last().map_or(0, |line| line.0);
        top.append(&mut rest);
        Ok(Self { lines: top, end_of_top, whole: halvings == 0 })
    }
}

/// Whether a line stays in the sample after this many halvings. Its number is hashed with the
/// golden ratio, whose multiples spread evenly and never fall in step with rows that come in a
/// cycle.
#[inline]
fn survives(number: u64, halvings: u32) -> bool {
    number.wrapping_mul(0x9e37_79b9_7f4a_7c15).leading_zeros() >= halvings
}
