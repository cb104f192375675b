//! A length of time, for the library's users.

use relaylab_experiment::values;

/// A length of time. A plain number is in the unit of the meeting rate or of the trace, whatever that
/// is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time(pub(crate) values::Time);

impl Time {
    /// A time in seconds. It is refused beside a trace whose times are known to be in another unit.
    pub fn seconds(seconds: f64) -> Self {
        Self(values::Time { value: seconds, has_unit: true })
    }

    /// Its length.
    pub fn value(self) -> f64 {
        self.0.value
    }
}

impl From<f64> for Time {
    fn from(value: f64) -> Self {
        Self(values::Time { value, has_unit: false })
    }
}
