//! The ways in which an answer is found.

use std::fmt;

use serde::Serialize;

/// How an answer is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub enum Method {
    /// From the Markov chain, with no sampling.
    Exact,
    /// From the limit of large networks.
    Fluid,
    /// By sampling Poisson meetings.
    Simulate,
    /// By playing a trace, or generated movement.
    Replay,
}

impl Method {
    /// Every method.
    pub const ALL: [Self; 4] = [Self::Exact, Self::Fluid, Self::Simulate, Self::Replay];

    /// The name in specs and results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Fluid => "fluid",
            Self::Simulate => "simulate",
            Self::Replay => "replay",
        }
    }

    /// Whether the method answers for the model's own Markov chain, as both methods of `auto` do.
    pub fn answers_for_model(self) -> bool {
        matches!(self, Self::Exact | Self::Simulate)
    }

    /// Whether the method draws replicates.
    pub fn samples(self) -> bool {
        matches!(self, Self::Simulate | Self::Replay)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
