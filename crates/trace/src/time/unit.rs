//! Units of time.

use std::fmt;
use std::str::FromStr;

use relaylab_model::decimal::rounded;
use relaylab_model::network::MAGNITUDES;
use relaylab_wording::brief;

use super::date::DAY;
use super::decimal::{is_exact, scales, ticks};

/// Each unit's seconds, and the words for it. The first is its symbol, and the last its plural.
const UNITS: [(f64, &str); 7] = [
    (1e-9, "ns nanos nanosecond nanoseconds"),
    (1e-6, "us µs μs usec micros microsecond microseconds"),
    (1e-3, "ms msec msecs millis millisecond milliseconds"),
    (1.0, "s sec secs second seconds"),
    (60.0, "min mins minute minutes"),
    (3600.0, "h hr hrs hour hours"),
    (DAY, "d day days"),
];

/// The unit of a file's times, such as `ms` or `5min`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeUnit(f64);

impl TimeUnit {
    pub(crate) const SECOND: Self = Self(1.0);
    pub(crate) const DAY: Self = Self(DAY);

    /// The unit that a word in lower case names.
    pub(crate) fn named(word: &str) -> Option<Self> {
        let unit = UNITS.iter().find(|(_, words)| words.split(' ').any(|known| known == word));
        unit.map(|&(seconds, _)| Self(seconds))
    }

    /// Its length.
    pub fn seconds(self) -> f64 {
        self.0
    }

    /// The seconds in a time that counts `scale` ticks for each of this unit. It is rounded once.
    pub(crate) fn seconds_of_ticks(self, ticks: f64, scale: f64) -> f64 {
        if self.0 < 1.0 && Self::SECOND.convert(1.0, self).fract() == 0.0 {
            ticks / Self::SECOND.convert(scale, self)
        } else {
            self.convert(ticks, Self::SECOND) / scale
        }
    }

    /// The float that is nearest to the seconds in a decimal of this unit.
    pub(crate) fn to_seconds(self, time: f64) -> f64 {
        match scales(time.abs()).find(|&scale| is_exact(time, scale)) {
            Some(scale) => self.seconds_of_ticks(ticks(time, scale), scale),
            None => self.convert(time, Self::SECOND),
        }
    }

    /// Converts a time from this unit into another. A thousandth is not exact as a float, so going
    /// to a larger unit divides by a whole number instead of multiplying.
    pub(crate) fn convert(self, time: f64, into: Self) -> f64 {
        let [ratio, inverse] = [self.0 / into.0, into.0 / self.0];
        let whole = |value: f64| (value.round() / value - 1.0).abs() < 4.0 * f64::EPSILON;
        match (whole(ratio), whole(inverse)) {
            (true, _) => time * ratio.round(),
            (_, true) => time / inverse.round(),
            _ => time * ratio,
        }
    }
}

/// Why a text is no [`TimeUnit`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a unit of time")]
pub struct TimeUnitError(String);

impl TimeUnitError {
    /// What to do about it.
    pub fn remedy(&self) -> &'static str {
        "write us, ms, s, min, h or d, or a positive time such as 5min"
    }
}

impl FromStr for TimeUnit {
    type Err = TimeUnitError;

    fn from_str(text: &str) -> Result<Self, TimeUnitError> {
        let folded = text.trim().to_lowercase();
        let (count, word) = folded.split_at(folded.trim_end_matches(char::is_alphabetic).len());
        let count = if count.is_empty() { Some(1.0) } else { count.trim().parse::<f64>().ok() };
        let is_bare_number = word.is_empty() && !folded.is_empty();
        let unit = if is_bare_number { Some(Self::SECOND) } else { Self::named(word) };
        let seconds = count.zip(unit).map(|(count, unit)| rounded(count * unit.0, 15));
        let seconds = seconds.filter(|seconds| MAGNITUDES.contains(seconds));
        seconds.map(Self).ok_or_else(|| TimeUnitError(text.to_owned()))
    }
}

/// As in "milliseconds" or "units of 5 min".
impl fmt::Display for TimeUnit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (size, words) = UNITS.into_iter().rfind(|unit| unit.0 <= self.0).unwrap_or(UNITS[0]);
        let mut words = words.split(' ');
        if size == self.0 {
            return f.write_str(words.next_back().unwrap_or_default());
        }
        write!(f, "units of {} {}", brief(self.0 / size, 9), words.next().unwrap_or_default())
    }
}
