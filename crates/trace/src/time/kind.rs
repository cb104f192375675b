//! The forms that a time may have.

/// The form of a time. All but a number are in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    /// A date with a time of day.
    Moment,
    /// A date alone.
    Day,
    /// Hours, minutes and perhaps seconds.
    Clock,
}

impl Kind {
    /// A spreadsheet writes midnight as the date alone, so the two may stand in one column.
    pub(crate) fn general(self) -> Self {
        if self == Self::Day { Self::Moment } else { self }
    }
}
