//! The columns of values that are tuned, and of the ends of their ranges.

use relaylab_model::statistics::Interval;
use relaylab_model::{Policy, PolicyValue};

use crate::column::{Column, Measure};

/// The column `NAME_low` or `NAME_high` of a tuned value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RangeEnd {
    /// The column itself.
    pub column: Column,
    /// The column of the value.
    pub value: Column,
    is_high: bool,
}

impl RangeEnd {
    /// Both ends of a value's range.
    pub(crate) fn of(value: Column) -> impl Iterator<Item = Self> {
        [("low", false), ("high", true)].into_iter().filter_map(move |(end, is_high)| {
            Some(Self { column: Column::parse(&format!("{value}_{end}"))?, value, is_high })
        })
    }

    /// This end of a range.
    pub(crate) fn within(self, range: Interval) -> f64 {
        if self.is_high { range.high } else { range.low }
    }
}

impl Column {
    /// The columns that hold the values which a policy leaves to tuning.
    pub fn tuned_in(policy: &Policy) -> impl Iterator<Item = Self> {
        let stop_time = (policy.is_timer() && policy.is_tuned()).then_some(Measure::StopTime);
        let settings = [Self::PolicyValue].into_iter().chain(Self::parameters_of(policy));
        let is_best = |column: &Self| column.setting(policy) == Some(PolicyValue::Best);
        settings.filter(is_best).chain(stop_time.map(Self::Measure))
    }
}
