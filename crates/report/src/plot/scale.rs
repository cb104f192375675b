//! An axis's range and ticks.

use relaylab_model::decimal::rounded;

use super::data::Axis;
use crate::numeral::{Numeral, Signs, magnitude, shifted};
use crate::text::Text;

/// The room left beyond the data at each end, as a share of their span.
const MARGIN: f64 = 0.045;

/// Data within this relative distance of each other are one value. Their difference is rounding,
/// and an axis that magnified it would differ between processors.
const CONSTANT: f64 = 1e-9;

/// Sizes outside this range, but for 0, are not drawn, so that no span overflows or vanishes.
const DRAWABLE: std::ops::RangeInclusive<f64> = 1e-290..=1e290;

/// The most labelled ticks on an axis.
const MOST_TICKS: usize = 7;

/// A tick this close to an end, as a share of the axis, is on the axis.
const AT_END: f64 = 1e-6;

/// An axis with its ends and ticks decided.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    pub(super) log: bool,
    /// The ends: their logarithms, on a log axis.
    ends: [f64; 2],
    pub(super) ticks: Vec<(f64, Text)>,
    pub(super) minor_ticks: Vec<f64>,
}

pub(super) fn is_drawable(value: f64, log: bool) -> bool {
    if value == 0.0 { !log } else { DRAWABLE.contains(&if log { value } else { value.abs() }) }
}

impl Scale {
    /// `values` are the data, each with whether a marker stands there and needs room. `fits` says
    /// whether some ticks' labels stay clear of each other when a given share of the axis apart.
    pub(super) fn new(
        axis: &Axis,
        values: impl Iterator<Item = (f64, bool)>,
        fits: impl Fn(&[(f64, Text)], f64) -> bool,
    ) -> Self {
        let along = |value: f64| if axis.log { libm::log10(value) } else { value };
        let given = axis.range.filter(|ends| ends.iter().all(|&end| is_drawable(end, axis.log)));
        let given = given.filter(|[from, to]| to - from > CONSTANT * from.abs().max(to.abs()));
        let ends = given.map_or_else(|| span(values, axis.log), |ends| ends.map(along));
        let mut scale = Self { log: axis.log, ends, ticks: Vec::new(), minor_ticks: Vec::new() };
        let suits = |ticks: &Vec<(f64, Text)>| {
            let gaps = ticks.windows(2).map(|two| scale.share(two[1].0) - scale.share(two[0].0));
            ticks.len() <= MOST_TICKS && fits(ticks, gaps.fold(1.0, f64::min))
        };
        let mut given = axis.ticks.clone();
        given.retain(|tick| scale.holds(tick.0));
        let gaps = given.windows(2).map(|two| scale.share(two[1].0) - scale.share(two[0].0));
        if axis.has_names || (!given.is_empty() && fits(&given, gaps.fold(1.0, f64::min))) {
            return Self { ticks: given, ..scale };
        }
        let ticks = scale.log_ticks().find(|ticks| ticks.len() >= 2 && suits(ticks));
        scale.ticks =
            ticks.or_else(|| scale.linear_ticks(axis.counts).find(suits)).unwrap_or_default();
        if scale.log && ends[1] - ends[0] <= MOST_TICKS as f64 {
            let minor = scale.multiples(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 1);
            let unlabelled = |value: &f64| scale.ticks.iter().all(|tick| tick.0 != *value);
            scale.minor_ticks = minor.into_iter().filter(unlabelled).collect();
        }
        scale
    }

    /// How far along the axis a value lies: 0 at its start and 1 at its end.
    pub(super) fn share(&self, value: f64) -> f64 {
        let value = if self.log { libm::log10(value.max(f64::MIN_POSITIVE)) } else { value };
        (value - self.ends[0]) / (self.ends[1] - self.ends[0])
    }

    /// The value that lies this far along the axis.
    pub(super) fn value(&self, share: f64) -> f64 {
        let value = self.ends[0] + share * (self.ends[1] - self.ends[0]);
        if self.log { libm::exp10(value) } else { value }
    }

    fn holds(&self, value: f64) -> bool {
        (-AT_END..=1.0 + AT_END).contains(&self.share(value))
    }

    /// These multiples of every `stride`th power of ten, on a log axis.
    fn multiples(&self, factors: &[u8], stride: i32) -> Vec<f64> {
        let powers = self.ends[0].floor() as i32..=self.ends[1].ceil() as i32;
        let powers = powers.filter(|power| power % stride == 0);
        let values =
            powers.flat_map(|power| factors.iter().map(move |&k| shifted(k.into(), power)));
        values.filter(|&value| self.holds(value)).collect()
    }

    /// The sets of ticks that a log axis may have, the best first.
    fn log_ticks(&self) -> impl Iterator<Item = Vec<(f64, Text)>> {
        let strides = [1, 2, 3, 5, 10, 20, 50, 100].map(|stride| (&[1u8][..], stride));
        let sets = [(&[1u8, 2, 5][..], 1)].into_iter().chain(strides).filter(|_| self.log);
        sets.map(|(factors, stride)| {
            let values = self.multiples(factors, stride);
            let are_powers =
                factors.len() == 1 && values.iter().any(|value| !(0.01..=1000.0).contains(value));
            let label = |value| match are_powers {
                true => Text::with_math(&format!("$10^{{{}}}$", magnitude(value, 1))),
                false => label(Numeral::parameter(value, 1)),
            };
            values.into_iter().map(|value| (value, label(value))).collect()
        })
    }

    /// Ticks at the multiples of ever larger round steps.
    fn linear_ticks(&self, counts: bool) -> impl Iterator<Item = Vec<(f64, Text)>> {
        let [from, to] = [0.0, 1.0].map(|share| self.value(share));
        let first = magnitude(to - from, 3) - 1;
        let first = if counts { first.max(0) } else { first };
        let steps =
            (first..first + 3).flat_map(|power| [1.0, 2.0, 5.0].map(|factor| (factor, power)));
        steps.map(move |(factor, power)| {
            let [first, last] = [from, to].map(|end| (shifted(end, -power) / factor) as i64);
            let values = (first - 1..=last + 1).map(|index| shifted(index as f64 * factor, power));
            let is_written_out = power >= -4 && from.abs().max(to.abs()) < 1e6;
            let label = |value: f64| match is_written_out {
                true => Text::with_math(&format!("${value:.*}$", (-power).max(0) as usize)),
                false => label(Numeral::parameter(value, 15)),
            };
            values.filter(|&value| self.holds(value)).map(|value| (value, label(value))).collect()
        })
    }
}

fn label(numeral: Numeral) -> Text {
    Text::with_math(&format!("${}$", numeral.write(Signs::Latex)))
}

/// The ends of an axis that shows these values.
fn span(values: impl Iterator<Item = (f64, bool)>, log: bool) -> [f64; 2] {
    let (mut low, mut high, mut marks_zero) = (f64::INFINITY, f64::NEG_INFINITY, false);
    for (value, is_marked) in values.filter(|value| is_drawable(value.0, log)) {
        (low, high) = (low.min(value), high.max(value));
        marks_zero |= is_marked && value == 0.0;
    }
    if low > high {
        return [0.0, 1.0];
    } else if high - low <= CONSTANT * high.abs() {
        let middle = rounded(low, 6);
        return match log {
            true => [-0.5, 0.5].map(|side| libm::log10(middle) + side),
            false if middle == 0.0 => [-1.0, 1.0],
            false => [-0.1, 0.1].map(|side| middle + side * middle.abs()),
        };
    }
    let starts_at_zero = low == 0.0 && !marks_zero;
    let [low, high] = [low, high].map(|end| if log { libm::log10(end) } else { end });
    let margin = MARGIN * (high - low);
    [if starts_at_zero { 0.0 } else { low - margin }, high + margin]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> Vec<String> {
        let scale = Scale::new(&axis, values.iter().map(|&value| (value, true)), |_, _| true);
        scale.ticks.iter().map(|tick| tick.1.plain()).collect()
    }

    #[test]
    fn a_linear_axis_has_round_ticks_with_equal_decimals() {
        assert_eq!(labels(Axis::linear(""), &[0.0, 0.2]), ["0.00", "0.05", "0.10", "0.15", "0.20"]);
        assert_eq!(labels(Axis { counts: true, ..Axis::linear("") }, &[1.0, 3.0]), ["1", "2", "3"]);
    }

    #[test]
    fn a_log_axis_has_ticks_however_wide_or_narrow_it_is() {
        assert_eq!(labels(Axis::log(""), &[5e-5, 0.05]), ["10⁻⁴", "10⁻³", "10⁻²"]);
        assert_eq!(labels(Axis::log(""), &[50.0, 200.0]), ["50", "100", "200"]);
        assert_eq!(labels(Axis::log(""), &[1e-30, 1e30]).len(), 7);
        assert_eq!(labels(Axis::log(""), &[88.0, 92.0]), ["88", "89", "90", "91", "92"]);
    }

    #[test]
    fn rounding_noise_is_not_magnified() {
        assert_eq!(labels(Axis::linear(""), &[40.0, 40.0 + 1e-13]), ["36", "38", "40", "42", "44"]);
    }
}
