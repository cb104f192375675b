//! What a check concludes, and the evidence for it.

use relaylab_model::Estimate;

use crate::cell::Cell;
use crate::check::{CheckKind, Quantity};

/// The conclusion of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The claim held, or a negative control's claim was rejected.
    Pass,
    /// The claim was rejected, or a negative control's claim held.
    Fail,
    /// Nothing was rejected, but the data are too few to tell.
    Inconclusive,
}

impl Verdict {
    /// The name in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Inconclusive => "inconclusive",
        }
    }
}

/// A check's verdict with its grounds.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// The check's name.
    pub name: String,
    /// The check's kind.
    pub kind: CheckKind,
    /// Whether it is a negative control.
    pub expects_failure: bool,
    /// The verdict, after `expect`.
    pub verdict: Verdict,
    /// One plain sentence.
    pub reason: String,
    /// For a check that simulates: the least relative error in the meeting rate that it would notice.
    pub noticeable_error: Option<f64>,
    /// The numbers behind the verdict.
    pub evidence: Vec<Evidence>,
    /// Errors against K, for a figure.
    pub convergence: Vec<Convergence>,
}

/// A small table of numbers behind a verdict.
#[derive(Clone, Debug, PartialEq)]
pub struct Evidence {
    /// What it shows.
    pub title: String,
    /// The headers, in words and symbols.
    pub headers: Vec<String>,
    /// The rows, each as long as the headers.
    pub rows: Vec<Vec<Cell>>,
}

/// An error that a theorem says falls as a power of K.
#[derive(Clone, Debug, PartialEq)]
pub struct Convergence {
    /// Which error it is.
    pub quantity: Quantity,
    /// The values of the sweep's other axes, such as "two-hop". It is empty if there are none.
    pub group: String,
    /// K and the error there, in order of K. An error that is 0 up to rounding is left out.
    pub points: Vec<(u64, Estimate)>,
}
