//! A spec's whole report: what it needs, whether it can be made, and what it holds.

use relaylab_experiment::check::CheckKind;
use relaylab_experiment::outputs::{Named, Outputs};
use relaylab_experiment::results::{Caveats, Stage};
use relaylab_experiment::verdict::{Finding, Verdict};
use relaylab_experiment::{Job, Outcome, Problem, Provenance, Results};

use crate::figure::{self, Drawing};
use crate::macros::{self, Definition};
use crate::numeral::Signs;
use crate::page::IndexEntry;
use crate::snapshot::Snapshot;
use crate::table::{self, Grid};
use crate::terminal::wrapped;
use crate::text::Text;

/// The rows of a table that a terminal shows.
const SUMMARY_ROWS: usize = 30;

/// The spec that a report is about.
#[derive(Clone, Copy, Debug)]
pub struct ReportSpec<'a> {
    /// The stem of its file's name.
    pub name: &'a str,
    /// Its title.
    pub title: Option<&'a str>,
    /// What it is for.
    pub description: Option<&'a str>,
    /// Its seed.
    pub seed: u64,
    /// Each `--set KEY=VALUE` that changed it.
    pub overrides: &'a [String],
    /// Its tables, figures and macros.
    pub outputs: &'a Outputs,
    /// What the report must say for it to be repeated.
    pub provenance: &'a Provenance,
}

/// Refuses what can be known to fail before the work starts. Each check is its name and its kind.
pub fn preflight(
    spec: &ReportSpec,
    outline: &Results,
    checks: &[(&str, CheckKind)],
) -> Result<(), Problem> {
    refuse_absent_columns(spec, outline)?;
    table::grids(spec.outputs, outline, &Caveats::new(outline), Stage::Outline)?;
    spec.outputs.macros.iter().try_for_each(|definition| macros::preflight(definition, outline))?;
    spec.outputs.figures.iter().try_for_each(|drawn| figure::preflight(drawn, outline, checks))
}

/// What the figures and the macros need computed, beyond the results and the checks. One that
/// [`preflight`] refuses needs nothing.
pub fn jobs(spec: &ReportSpec, outline: &Results) -> Vec<Job> {
    let figures = spec.outputs.figures.iter();
    let figures = figures.flat_map(|drawn| figure::jobs(drawn, outline).unwrap_or_default());
    let macros =
        spec.outputs.macros.iter().flat_map(|definition| macros::jobs(definition, outline));
    figures.chain(macros).collect()
}

fn refuse_absent_columns(spec: &ReportSpec, results: &Results) -> Result<(), Problem> {
    let mut named = spec.outputs.named_columns().into_iter();
    let Some(Named { column, span }) = named.find(|named| !results.columns.contains(&named.column))
    else {
        return Ok(());
    };
    let remedy = column.how_to_get(&results.columns);
    Err(Problem::new(span, format!("the results of this spec have no column `{column}`"), remedy))
}

/// The data of a spec's tables, figures and macros. Making one renders nothing.
#[derive(Debug)]
pub struct Report<'a> {
    pub(crate) spec: ReportSpec<'a>,
    pub(crate) results: &'a Results,
    pub(crate) findings: &'a [Finding],
    pub(crate) caveats: Caveats,
    pub(crate) tables: Vec<Grid<'a>>,
    pub(crate) figures: Vec<Drawing<'a>>,
    pub(crate) macros: Vec<Definition<'a>>,
}

impl<'a> Report<'a> {
    /// Lays out the finished results. `outcomes` are those of [`jobs`], in its order.
    pub fn new(
        spec: &ReportSpec<'a>,
        results: &'a Results,
        findings: &'a [Finding],
        mut outcomes: &[Outcome],
    ) -> Result<Self, Problem> {
        refuse_absent_columns(spec, results)?;
        let (outputs, caveats) = (spec.outputs, Caveats::new(results));
        let mut take =
            |count: usize| outcomes.split_off(..count.min(outcomes.len())).unwrap_or_default();
        let (mut figures, mut macros) = (Vec::new(), Vec::new());
        for drawn in &outputs.figures {
            let own = take(figure::jobs(drawn, results)?.len());
            figures.push(Drawing::new(drawn, results, &caveats, findings, own)?);
        }
        for definition in &outputs.macros {
            let own = take(macros::jobs(definition, results).len());
            macros.push(Definition::new(definition, results, &caveats, own)?);
        }
        Ok(Self {
            figures,
            spec: *spec,
            results,
            findings,
            tables: table::grids(outputs, results, &caveats, Stage::Finished)?,
            macros,
            caveats,
        })
    }

    /// The unrounded numbers of each table, figure and macro. They share the results, and copy none.
    pub fn snapshots(&self) -> Vec<Snapshot> {
        let tables = self.tables.iter().map(Grid::snapshot);
        let figures = self.figures.iter().map(Drawing::snapshot);
        tables.chain(figures).chain(self.macros.iter().map(Definition::snapshot)).collect()
    }

    /// The first rows of each table, and the macros, as aligned text for a terminal.
    pub fn summary(&self) -> String {
        let tables = self.tables.iter().map(|grid| {
            let text = table::plain(&grid.present(&self.caveats, SUMMARY_ROWS));
            format!(
                "{}\n{text}",
                wrapped(&format!("{}: {}", grid.name(), grid.caption().plain()), 0)
            )
        });
        let macros = self.macros.iter().map(|definition| {
            let value = Text::join([definition.text(Signs::Terminal), definition.caveat()], "  ");
            wrapped(&format!("\\{} = {}", definition.spec.name, value.plain()), 0) + "\n"
        });
        let parts = tables.chain([macros.collect()]).filter(|part| !part.is_empty());
        parts.collect::<Vec<_>>().join("\n")
    }

    /// A note for each figure that shows less than the spec has. Its caption says so too, but its
    /// SVG, PDF and PNG have no caption.
    pub fn omissions(&self) -> impl Iterator<Item = String> {
        self.figures.iter().filter(|drawing| !drawing.omissions.is_empty()).map(|drawing| {
            format!("About `{}`: {}", drawing.spec.heading.name, drawing.omissions.join(" "))
        })
    }

    /// What the index of all reports says about this one.
    pub fn index_entry(&self) -> IndexEntry {
        let count =
            |verdict| self.findings.iter().filter(|finding| finding.verdict == verdict).count();
        IndexEntry {
            name: self.spec.name.to_owned(),
            title: self.spec.title.map(str::to_owned),
            sentence: self.sentence(),
            picture: self.figures.first().map(|drawing| drawing.spec.heading.name.clone()),
            passed: count(Verdict::Pass),
            failed: count(Verdict::Fail),
            inconclusive: count(Verdict::Inconclusive),
            overrides: self.spec.overrides.to_vec(),
            is_spec_gone: false,
        }
    }

    /// The first sentence of the description, or else of the first caption.
    fn sentence(&self) -> String {
        let figure = || Some(self.figures.first()?.caption.plain());
        let table = || Some(self.tables.first()?.caption().plain());
        let text = self.spec.description.map(str::to_owned).or_else(figure).or_else(table);
        let text = text.unwrap_or_default();
        let words: Vec<&str> =
            text.trim().split("\n\n").take(1).flat_map(str::split_whitespace).collect();
        // A full stop before a small letter or a digit ends only an abbreviation, not the sentence.
        let ends = |two: &[&str]| {
            two[0].ends_with(['.', '?', '!']) && two[1].starts_with(char::is_uppercase)
        };
        words[..words.windows(2).position(ends).map_or(words.len(), |last| last + 1)].join(" ")
    }

    pub(crate) fn override_notice(&self) -> Option<String> {
        let overrides = self.spec.overrides;
        (!overrides.is_empty())
            .then(|| format!("The spec was overridden with --set {}", overrides.join(" --set ")))
    }
}
