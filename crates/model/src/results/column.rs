//! The names of the results' columns.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::decimal::{brief, rounded};

/// Declares an enum of names, with the list of them all.
macro_rules! named {
    ($(#[$about:meta])* $name:ident { $($variant:ident = $text:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $name { $(#[doc = concat!("`", $text, "`.")] $variant,)* }

        impl $name {
            /// Every one, in the order of the columns.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name in specs and results.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }
    };
}

named! {
    /// A value that defines a point.
    Key {
        Nodes = "nodes",
        Destinations = "destinations",
        Relays = "relays",
        Sources = "sources",
        Target = "target",
        MeetingRate = "meeting_rate",
        CopyCost = "copy_cost",
        Relaying = "relaying",
        DestinationShare = "destination_share",
        SourceShare = "source_share",
        ScaledMeetingRate = "scaled_meeting_rate",
        ScaledCopyCost = "scaled_copy_cost",
        Deadline = "deadline",
        CopyBudget = "copy_budget",
        AssumedMeetingRate = "assumed_meeting_rate",
        RateSpread = "rate_spread",
        ProbeM = "probe_m",
        ProbeN = "probe_n",
        Trace = "trace",
        Mobility = "mobility",
        RadioRange = "radio_range",
        Horizon = "horizon",
    }
}

/// A quantity that is computed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Measure {
    /// The mean time until Mα destinations hold the packet.
    Delay,
    /// The standard deviation of that time.
    DelaySd,
    /// The mean copies to relays, the sources excluded.
    RelayCopies,
    /// delay + γ(M + relay_copies).
    Cost,
    /// When a timer stops copying.
    StopTime,
    /// cost / the baseline's cost − 1.
    CostGap,
    /// K × (cost − the baseline's cost).
    ScaledGap,
    /// The chance that the delay is at most the deadline.
    OnTime,
    /// The mean share of all destinations that are served by the deadline.
    Delivered,
    /// The share of a replay's replicates that reach the target.
    Reached,
    /// The delay's quantile at this level in (0, 1).
    Quantile(f64),
    /// Φ at (`probe_m`, `probe_n`).
    Phi,
    /// The largest n at which the optimal policy copies when m = `probe_m`.
    LastCopyAt,
    /// The limit of the cost as Theorem 3 prints it, τ + Γy(τ*), in a fluid row.
    PrintedLimit,
    /// A bound on the probability that an exact solver left out.
    LeftOut,
    /// 1 if the delay's tail is too heavy for the standard errors of the delay and the cost to be
    /// trusted, and 0 in any other sampled row.
    HeavyTail,
}

impl Measure {
    /// Every measure but the quantiles: its name, and whether it can have a standard error.
    const NAMED: [(Self, &str, bool); 15] = [
        (Self::Delay, "delay", true),
        (Self::DelaySd, "delay_sd", false),
        (Self::RelayCopies, "relay_copies", true),
        (Self::Cost, "cost", true),
        (Self::StopTime, "stop_time", false),
        (Self::CostGap, "cost_gap", true),
        (Self::ScaledGap, "scaled_gap", true),
        (Self::OnTime, "on_time", true),
        (Self::Delivered, "delivered", true),
        (Self::Reached, "reached", true),
        (Self::Phi, "phi", false),
        (Self::LastCopyAt, "last_copy_at", false),
        (Self::PrintedLimit, "printed_limit", false),
        (Self::LeftOut, "left_out", false),
        (Self::HeavyTail, "heavy_tail", false),
    ];

    /// The quantile at a level, rounded as its name is, so that the name reads back as itself.
    pub fn quantile(level: f64) -> Self {
        Self::Quantile(rounded(level, 12))
    }

    /// Whether a sampled method gives a standard error beside it.
    pub fn has_error(self) -> bool {
        Self::NAMED.iter().find(|entry| entry.0 == self).is_none_or(|entry| entry.2)
    }

    fn parse(name: &str) -> Option<Self> {
        if let Some(percent) = name.strip_prefix("delay_q") {
            let level = percent.parse::<f64>().ok()? / 100.0;
            return (level > 0.0 && level < 1.0).then(|| Self::quantile(level));
        }
        Self::NAMED.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Self::Quantile(level) = self {
            return write!(f, "delay_q{}", brief(level * 100.0, 12));
        }
        f.write_str(Self::NAMED.iter().find(|entry| entry.0 == *self).map_or("", |entry| entry.1))
    }
}

/// A column of the results.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Column {
    /// A value of the point.
    Key(Key),
    /// The policy's name.
    Policy,
    /// The policy's number.
    PolicyValue,
    /// The method's name.
    Method,
    /// How many replicates were drawn.
    Replicates,
    /// A computed quantity.
    Measure(Measure),
    /// A computed quantity's standard error.
    Error(Measure),
}

impl Column {
    /// The columns that every `results.csv` starts with.
    pub const STANDARD: [Self; 20] = [
        Self::Key(Key::Nodes),
        Self::Key(Key::Destinations),
        Self::Key(Key::Relays),
        Self::Key(Key::Sources),
        Self::Key(Key::Target),
        Self::Key(Key::MeetingRate),
        Self::Key(Key::CopyCost),
        Self::Key(Key::Relaying),
        Self::Policy,
        Self::PolicyValue,
        Self::Method,
        Self::Replicates,
        Self::Measure(Measure::Delay),
        Self::Error(Measure::Delay),
        Self::Measure(Measure::DelaySd),
        Self::Measure(Measure::RelayCopies),
        Self::Error(Measure::RelayCopies),
        Self::Measure(Measure::Cost),
        Self::Error(Measure::Cost),
        Self::Measure(Measure::StopTime),
    ];

    /// Every column but the quantiles.
    pub fn all() -> impl Iterator<Item = Self> {
        let keys = Key::ALL.iter().map(|&key| Self::Key(key));
        let measures = Measure::NAMED.iter().flat_map(|&(measure, _, has_error)| {
            [Some(Self::Measure(measure)), has_error.then_some(Self::Error(measure))]
        });
        keys.chain([Self::Policy, Self::PolicyValue, Self::Method, Self::Replicates])
            .chain(measures.flatten())
    }

    /// The column with this name.
    pub fn parse(name: &str) -> Option<Self> {
        match name.strip_suffix("_se") {
            Some(stem) => {
                Measure::parse(stem).filter(|measure| measure.has_error()).map(Self::Error)
            }
            None => Measure::parse(name)
                .map(Self::Measure)
                .or_else(|| Self::all().find(|column| column.to_string() == name)),
        }
    }

    /// Whether the column is known only once the work is done.
    pub fn is_computed(self) -> bool {
        matches!(self, Self::Measure(_) | Self::Error(_))
    }

    /// Whether the column holds names rather than numbers.
    pub fn is_text(self) -> bool {
        matches!(
            self,
            Self::Key(Key::Relaying | Key::Trace | Key::Mobility) | Self::Policy | Self::Method
        )
    }

    /// Whether the column holds whole numbers.
    pub fn is_count(self) -> bool {
        use Key::{Destinations, Nodes, ProbeM, ProbeN, Relays, Sources};
        matches!(
            self,
            Self::Key(Nodes | Destinations | Relays | Sources | ProbeM | ProbeN)
                | Self::Replicates
                | Self::Measure(Measure::LastCopyAt | Measure::HeavyTail)
        )
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Key(key) => f.write_str(key.name()),
            Self::Policy => f.write_str("policy"),
            Self::PolicyValue => f.write_str("policy_value"),
            Self::Method => f.write_str("method"),
            Self::Replicates => f.write_str("replicates"),
            Self::Measure(measure) => measure.fmt(f),
            Self::Error(measure) => write!(f, "{measure}_se"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_reads_back_as_its_column() {
        let quantiles = [0.5, 0.07, 0.999].map(Measure::quantile);
        assert_eq!(quantiles.map(|q| q.to_string()), ["delay_q50", "delay_q7", "delay_q99.9"]);
        for column in
            Column::all().chain(quantiles.map(Column::Measure)).chain(quantiles.map(Column::Error))
        {
            assert_eq!(Column::parse(&column.to_string()), Some(column));
        }
        assert_eq!(["nodes_se", "delay_q100", "stop_time_se"].map(Column::parse), [None; 3]);
    }
}
