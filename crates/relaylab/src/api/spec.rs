//! A whole spec, for the library's users.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use relaylab_model::results::{Cell, Column};
use relaylab_model::{results, verdict};
use relaylab_spec::Source;

use crate::error::{Error, failed};
use crate::store::reports::Reports;
use crate::study::{self, Findings, Study, load};
use crate::work::Engine;

/// A spec that is valid and within every limit.
#[derive(Clone)]
pub struct Spec(Arc<Study>);

impl Spec {
    /// Reads a spec's file, and the traces that it names.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        load::study(path.as_ref(), &[]).map(|study| Self(study.into()))
    }

    /// Reads a spec's text. The name stands for its file's stem, and traces are sought from the
    /// current folder.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let source = Source::new(name, text.as_bytes(), &[]);
        let study =
            Study::new(name, source, &[], &mut |request| load::trace(Path::new(""), request));
        study.map(|study| Self(study.into()))
    }

    /// Computes the results and the verdicts on all cores. It prints and writes nothing.
    pub fn run(&self) -> Result<Results, Error> {
        let found = study::run(std::slice::from_ref(&self.0), &Engine::default())?.remove(0);
        Ok(Results {
            checks: found.checks.iter().map(Check::new).collect(),
            study: self.0.clone(),
            found,
        })
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Spec").field(&self.0.name).finish()
    }
}

/// What a spec gave.
pub struct Results {
    study: Arc<Study>,
    found: Findings,
    checks: Vec<Check>,
}

impl Results {
    /// The names of the columns of `results.csv`, in order.
    pub fn columns(&self) -> Vec<String> {
        self.found.results.columns.iter().map(Column::to_string).collect()
    }

    /// Its rows, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.found.results.rows.iter().map(Row)
    }

    /// What a reader must know, such as why a policy and a method gave no row.
    pub fn notes(&self) -> &[String] {
        &self.found.results.notes
    }

    /// The checks, in the order of the spec.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// Whether every check passed.
    pub fn passed(&self) -> bool {
        self.checks.iter().all(|check| check.verdict == Verdict::Pass)
    }

    /// Writes the report to `out/<the spec's name>/`, as `relaylab run --out` does.
    pub fn write_report(&self, out: impl AsRef<Path>) -> Result<(), Error> {
        let report = self.study.report(&self.found)?;
        let folder = Reports::lock(out.as_ref())?;
        folder.write(report.index_entry(), &report.files().map_err(failed)?)?;
        folder.index().map(drop)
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
pub struct Row<'a>(&'a results::Row);

impl<'a> Row<'a> {
    /// The number in a column of `results.csv`, if there is one.
    pub fn number(&self, column: &str) -> Option<f64> {
        self.0.get(Column::parse(column)?).number()
    }

    /// The name in a column of `results.csv`, if there is one.
    pub fn text(&self, column: &str) -> Option<&'a str> {
        match self.0.get(Column::parse(column)?) {
            Cell::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// The conclusion of a check, after its `expect`.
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
    /// For a check that simulates: the least relative error in the meeting rate that it would notice.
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
            kind: finding.kind.to_owned(),
            verdict,
            reason,
            noticeable_error: finding.noticeable_error,
        }
    }
}
