//! What a spec gave, for the library's users.

use std::fmt;

use relaylab_experiment::{self as experiment, Column, verdict};

use crate::spec::{Computed, Spec};

/// What a spec gave.
pub struct Results {
    pub(crate) spec: Spec,
    pub(crate) computed: Computed,
    checks: Vec<Check>,
}

impl Results {
    pub(crate) fn new(spec: &Spec, computed: Computed) -> Self {
        Self {
            spec: spec.clone(),
            checks: computed.findings.iter().map(Check::new).collect(),
            computed,
        }
    }

    /// The spec that gave them.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The names of the columns of `results.csv`, in order.
    pub fn columns(&self) -> Vec<String> {
        self.computed.results.columns.iter().map(Column::to_string).collect()
    }

    /// Its rows, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.computed.results.rows().map(Row)
    }

    /// What a reader must know, such as why a policy and a method gave no row.
    pub fn notes(&self) -> &[String] {
        &self.computed.results.notes
    }

    /// The checks, in the order of the spec.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// Whether every check passed.
    pub fn passed(&self) -> bool {
        self.checks.iter().all(|check| check.verdict == Verdict::Pass)
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Results")
            .field("rows", &self.rows().len())
            .field("checks", &self.checks)
            .finish_non_exhaustive()
    }
}

/// The answer for one point, policy and method.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a>(pub(crate) experiment::Row<'a>);

impl<'a> Row<'a> {
    /// The number in a column of `results.csv`, if there is one.
    pub fn number(&self, column: &str) -> Option<f64> {
        self.0.get(Column::parse(column)?).number()
    }

    /// The text in a column of `results.csv`, such as `policy`, if there is any.
    pub fn text(&self, column: &str) -> Option<&'a str> {
        self.0.text(Column::parse(column)?)
    }
}

/// The conclusion of a check. If the spec expects the check to fail, that is already taken into
/// account.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The claim held.
    Pass,
    /// The claim was rejected.
    Fail,
    /// Nothing was rejected, but the data are too few to tell.
    Inconclusive,
}

impl Verdict {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => verdict::Verdict::Pass,
            Self::Fail => verdict::Verdict::Fail,
            Self::Inconclusive => verdict::Verdict::Inconclusive,
        }
        .name()
    }
}

/// One check of a spec.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// Its name.
    pub name: String,
    /// Its kind, such as `fluid-limit`.
    pub kind: String,
    /// Its verdict.
    pub verdict: Verdict,
    /// One sentence of reason.
    pub reason: String,
    /// For a check that simulates: the least relative error in the meeting rate that it would
    /// notice.
    pub noticeable_error: Option<f64>,
}

impl Check {
    fn new(finding: &verdict::Finding) -> Self {
        let verdict = match finding.verdict {
            verdict::Verdict::Pass => Verdict::Pass,
            verdict::Verdict::Fail => Verdict::Fail,
            verdict::Verdict::Inconclusive => Verdict::Inconclusive,
        };
        let (name, reason) = (finding.name.clone(), finding.reason.clone());
        Self {
            name,
            kind: finding.kind.name().to_owned(),
            verdict,
            reason,
            noticeable_error: finding.noticeable_error,
        }
    }
}
