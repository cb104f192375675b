//! Numbers, with either decimal mark and with digits in groups.

use relaylab_model::network::MAGNITUDES;

/// The decimal mark. The other of the two may group digits in threes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// Up to this many digits are exact as a float, and so is a power of ten with as many zeros. One
/// division then rounds correctly.
pub(crate) const EXACT_DIGITS: usize = 15;

pub(crate) const POWERS: [f64; EXACT_DIGITS + 1] =
    [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

impl Mark {
    /// The decimal mark, and the mark that may group digits.
    fn characters(self) -> [char; 2] {
        match self {
            Self::Point => ['.', ','],
            Self::Comma => [',', '.'],
        }
    }
}

/// Digits with at most a decimal mark, which is nearly every time in a trace.
#[inline(always)]
pub(super) fn plain(cell: &[u8], mark: Mark) -> Option<f64> {
    let decimal = mark.characters()[0] as u8;
    let (mut digits, mut point) = (0u64, None);
    for (place, &byte) in cell.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits.wrapping_mul(10).wrapping_add(u64::from(byte - b'0')),
            _ if byte == decimal && point.is_none() => point = Some(place),
            _ => return None,
        }
    }
    match (cell.len() - usize::from(point.is_some()), point) {
        (1..=EXACT_DIGITS, None) => Some(digits as f64),
        (1..=EXACT_DIGITS, Some(place)) => Some(digits as f64 / POWERS[cell.len() - place - 1]),
        _ => in_range(str::from_utf8(cell).ok()?),
    }
}

fn in_range(text: &str) -> Option<f64> {
    // Adding 0 turns −0 into 0, which would otherwise sort before it.
    text.parse()
        .ok()
        .filter(|value: &f64| value.abs() <= *MAGNITUDES.end())
        .map(|value| value + 0.0)
}

/// Any number. Digits may be grouped only in threes, so that 1,5 is never read as 15.
pub(crate) fn number(cell: &[u8], mark: Mark) -> Option<f64> {
    if !cell.last()?.is_ascii_digit() {
        return None;
    }
    let [decimal, grouping] = mark.characters();
    let text = String::from_utf8_lossy(cell).replace('−', "-");
    let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\'', '’', '\u{a0}', '\u{202f}']).collect();
    let leading = groups[0].trim_start_matches(['-', '+']);
    let in_threes = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    if groups.len() > 1 && !in_threes {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    in_range(&format!("{}{point}{fraction}", groups.concat()))
}

/// Whether the cell holds the character that groups digits under this decimal mark.
pub(crate) fn is_grouped(cell: &[u8], mark: Mark) -> bool {
    cell.contains(&(mark.characters()[1] as u8))
}
