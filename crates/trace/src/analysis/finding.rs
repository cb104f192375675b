//! What one test finds, and how it is judged.

use relaylab_model::contacts::Trace;
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// At most this share of Poisson traces is called something else. Each test has a third of it.
pub const FALSE_ALARM_RATE: f64 = 0.001;

/// With fewer contacts nothing is tested. The 24 parts of a day then expect under five each.
const LEAST_CONTACTS: usize = 120;

/// The verdict of one test, or of all three together. The joint verdict is the last in this order
/// that any test gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// No departure that matters was found.
    Poisson,
    /// No departure was found, but one could have been missed.
    TooLittleData,
    /// There is a departure that matters.
    NotPoisson,
}

impl Verdict {
    /// The name in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Poisson => "poisson",
            Self::TooLittleData => "too-little-data",
            Self::NotPoisson => "not-poisson",
        }
    }
}

/// What was observed beside what the model expects. The three lists have one length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plot {
    /// What `x` is.
    pub x_label: &'static str,
    /// What `observed` and `expected` are.
    pub y_label: &'static str,
    /// Whether `x` is best shown on a logarithmic axis. It is then positive.
    pub log_x: bool,
    /// In rising order.
    pub x: Vec<f64>,
    /// From the trace.
    pub observed: Vec<f64>,
    /// From the model.
    pub expected: Vec<f64>,
}

/// The result of one test.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// `gaps`, `spread` or `rhythm`.
    pub name: &'static str,
    /// What is tested, as a heading.
    pub title: &'static str,
    /// What this test says.
    pub verdict: Verdict,
    /// The size of the departure, which is near 0 for Poisson contacts.
    pub statistic: f64,
    /// The least size that matters.
    pub threshold: f64,
    /// The chance that Poisson contacts depart as far.
    pub p_value: f64,
    /// The finding in words.
    pub sentence: String,
    /// The evidence.
    pub plot: Plot,
}

/// The verdict of one test. `matters` says that the departure is large enough to matter, and
/// `has_power` that the test had enough data to find one.
pub(super) fn judge(trace: &Trace, p_value: f64, matters: bool, has_power: bool) -> Verdict {
    if trace.contacts().len() < LEAST_CONTACTS {
        Verdict::TooLittleData
    } else if p_value < FALSE_ALARM_RATE / 3.0 && matters {
        Verdict::NotPoisson
    } else if has_power {
        Verdict::Poisson
    } else {
        Verdict::TooLittleData
    }
}

/// The chance that a χ² variable exceeds a value, or 1 where there is no such variable.
pub(super) fn chi_squared_tail(freedom: f64, value: f64) -> f64 {
    let law = ChiSquared::new(freedom).ok().filter(|_| freedom.is_finite() && value.is_finite());
    law.map_or(1.0, |law| law.sf(value))
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}
