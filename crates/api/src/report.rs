//! A spec's tables, figures and macros, for the library's users.

use std::fmt;

use crate::problem::Problem;
use crate::results::Results;
use crate::spec::PreparedSpec;

/// A spec's tables, figures and macros, laid out but not yet rendered.
pub struct Report<'a> {
    pub(crate) spec: &'a PreparedSpec,
    pub(crate) laid_out: relaylab_report::Report<'a>,
}

impl Results {
    /// Lays out the report. Some faults of a spec show only here, in its numbers.
    pub fn report(&self) -> Result<Report<'_>, Problem> {
        let (spec, computed) = (&*self.spec.0, &self.computed);
        let laid_out = relaylab_report::Report::new(
            &spec.for_report(),
            &computed.results,
            &computed.findings,
            &computed.figures,
        );
        Ok(Report {
            spec,
            laid_out: laid_out.map_err(|problem| Problem::in_spec(&spec.source, problem))?,
        })
    }
}

impl Report<'_> {
    /// The first rows of each table, and the macros, as aligned text.
    pub fn summary(&self) -> String {
        self.laid_out.summary()
    }

    /// A note for each figure that shows less than the spec has.
    pub fn omissions(&self) -> Vec<String> {
        self.laid_out.omissions().collect()
    }

    /// Renders every file, and gives each with its path within the report's folder.
    pub fn files(&self) -> Result<Vec<(String, Vec<u8>)>, Problem> {
        self.laid_out.files().map_err(Problem::internal)
    }
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Report").field(&self.spec.name).finish()
    }
}
