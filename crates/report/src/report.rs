//! A spec's whole report: what it needs, whether it can be made, and its files.

use rayon::prelude::*;
use relaylab_model::results::{Bounds, Column, Key, Measure, Results};
use relaylab_model::verdict::{Finding, Verdict};
use relaylab_model::{Job, Outcome};
use relaylab_spec::Problem;
use relaylab_spec::outputs::{Heading, Named};

use crate::figure::{self, Drawing};
use crate::macros::{self, Definition};
use crate::numeral::Signs;
use crate::page::{self, IndexEntry};
use crate::rows::Stage;
use crate::snapshot::Snapshot;
use crate::table::{self, Grid};
use crate::text::Text;
use crate::{Error, File, Subject, checks, frames};

/// The rows of a table that a terminal shows.
const SUMMARY_ROWS: usize = 30;

fn comment(line: String) -> String {
    format!("% {}\n", Text::from(line).plain())
}

/// The line that opens each LaTeX file.
fn signature(spec: &str) -> String {
    comment(format!("Written by relaylab from the spec {spec}. Edit that, not this."))
}

/// Whether the content of a file says that it is a LaTeX file of this spec's report.
pub fn is_our_latex(content: &[u8], spec: &str) -> bool {
    content.starts_with(signature(spec).trim_end().as_bytes())
}

/// Refuses what can be known to fail before the work starts. Each check is its name and its kind.
pub fn preflight(
    subject: &Subject,
    outline: &Results,
    checks: &[(&str, &str)],
) -> Result<(), Problem> {
    refuse_absent_columns(subject, outline)?;
    table::grids(subject.outputs, outline, &Bounds::new(outline), Stage::Outline)?;
    for spec in &subject.outputs.macros {
        Definition::new(spec, outline, Stage::Outline)?;
    }
    subject.outputs.figures.iter().try_for_each(|spec| figure::preflight(spec, outline, checks))
}

/// What the figures need computed, beyond the results and the checks. A figure that
/// [`preflight`] refuses needs nothing.
pub fn jobs(subject: &Subject, outline: &Results) -> Vec<Job> {
    let figures = subject.outputs.figures.iter();
    figures.flat_map(|spec| figure::jobs(spec, outline).unwrap_or_default()).collect()
}

fn refuse_absent_columns(subject: &Subject, results: &Results) -> Result<(), Problem> {
    let mut named = subject.outputs.named_columns().into_iter();
    let Some(Named { column, span }) = named.find(|named| !results.columns.contains(&named.column))
    else {
        return Ok(());
    };
    let remedy = match *column {
        Column::Error(measure) if results.columns.contains(&Column::Measure(measure)) => {
            "only estimates have a standard error: add `simulate` to `methods` in [run]".to_owned()
        }
        Column::Measure(measure) | Column::Error(measure) => match measure {
            Measure::CostGap | Measure::ScaledGap => "set `baseline` in [run]".to_owned(),
            Measure::OnTime | Measure::Delivered => "set `deadline` in [network]".to_owned(),
            Measure::Reached => "add `replay` to `methods` in [run]".to_owned(),
            Measure::Quantile(level) => format!("add {level} to `quantiles` in [run]"),
            Measure::Phi | Measure::LastCopyAt => "set `probe_m` and `probe_n`".to_owned(),
            _ => "add a policy and a method that give it to [run]".to_owned(),
        },
        Column::Key(Key::Horizon) => "give `horizon` in [trace] a list or a range".to_owned(),
        Column::Key(Key::Trace) => "add a [trace]".to_owned(),
        _ => format!("set or sweep `{column}`"),
    };
    Err(Problem::new(span, format!("the results of this spec have no column `{column}`"), remedy))
}

/// The data of a spec's tables, figures and macros. Making one renders nothing.
#[derive(Debug)]
pub struct Report<'a> {
    pub(crate) subject: Subject<'a>,
    pub(crate) results: &'a Results,
    pub(crate) findings: &'a [Finding],
    pub(crate) bounds: Bounds,
    pub(crate) tables: Vec<Grid<'a>>,
    figures: Vec<Drawing<'a>>,
    pub(crate) macros: Vec<Definition<'a>>,
}

impl<'a> Report<'a> {
    /// Lays out the finished results. `outcomes` are those of [`jobs`], in its order.
    pub fn new(
        subject: &Subject<'a>,
        results: &'a Results,
        findings: &'a [Finding],
        mut outcomes: &[Outcome],
    ) -> Result<Self, Problem> {
        refuse_absent_columns(subject, results)?;
        let (outputs, bounds) = (subject.outputs, Bounds::new(results));
        let macros =
            outputs.macros.iter().map(|spec| Definition::new(spec, results, Stage::Finished));
        let mut figures = Vec::new();
        for spec in &outputs.figures {
            let own = figure::jobs(spec, results)?.len().min(outcomes.len());
            let own = outcomes.split_off(..own).unwrap_or_default();
            figures.push(Drawing::new(spec, results, &bounds, findings, own)?);
        }
        Ok(Self {
            figures,
            subject: *subject,
            results,
            findings,
            tables: table::grids(outputs, results, &bounds, Stage::Finished)?,
            macros: macros.collect::<Result<_, _>>()?,
            bounds,
        })
    }

    /// The unrounded numbers of each table, figure and macro.
    pub fn snapshots(&self) -> Vec<Snapshot> {
        let tables = self.tables.iter().map(Grid::snapshot);
        let figures = self.figures.iter().map(Drawing::snapshot);
        tables.chain(figures).chain(self.macros.iter().map(Definition::snapshot)).collect()
    }

    /// Every file of the spec's folder.
    pub fn files(&self) -> Result<Vec<File>, Error> {
        let preamble = self.preamble();
        let mut files = vec![
            ("results.csv".to_owned(), frames::results_csv(self.results)?),
            ("results.parquet".to_owned(), frames::results_parquet(self.results)?),
            ("checks.json".to_owned(), checks::json(self.findings)),
            (
                "macros.tex".to_owned(),
                (preamble.clone() + &macros::latex(&self.macros, &self.bounds)).into(),
            ),
        ];
        for grid in &self.tables {
            files.extend(grid.files(
                &self.bounds,
                &self.label("tab", &grid.spec.heading),
                &preamble,
            ));
        }
        let render = |drawing: &Drawing| {
            drawing.render(&self.label("fig", &drawing.spec.heading), &preamble)
        };
        let rendered: Vec<_> = self.figures.par_iter().map(render).collect::<Result<_, _>>()?;
        let (pictures, figures): (Vec<_>, _) = rendered.into_iter().unzip();
        files.extend(pictures.into_iter().flatten());
        let title = self.subject.title.unwrap_or(self.subject.name).into();
        files.extend(page::files(&title, &page::blocks(self, figures)));
        Ok(files)
    }

    /// The first rows of each table, and the macros, as aligned text for a terminal.
    pub fn summary(&self) -> String {
        let tables = self.tables.iter().map(|grid| {
            let text = table::plain(&grid.present(&self.bounds, SUMMARY_ROWS));
            format!("{}: {}\n{text}", grid.name(), grid.caption().plain())
        });
        let macros = self.macros.iter().map(|definition| {
            let value = definition.text(&self.bounds, Signs::Terminal);
            format!("\\{} = {}\n", definition.spec.name, value.plain())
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
            name: self.subject.name.to_owned(),
            title: self.subject.title.map(str::to_owned),
            passed: count(Verdict::Pass),
            failed: count(Verdict::Fail),
            inconclusive: count(Verdict::Inconclusive),
            overrides: self.subject.overrides.to_vec(),
        }
    }

    pub(crate) fn override_notice(&self) -> Option<String> {
        let overrides = self.subject.overrides;
        (!overrides.is_empty())
            .then(|| format!("The spec was overridden with --set {}", overrides.join(" --set ")))
    }

    /// The comment that opens each LaTeX file.
    fn preamble(&self) -> String {
        let notice = self.override_notice().map(comment);
        signature(self.subject.name) + &notice.unwrap_or_default()
    }

    /// The spec's own label, or one such as `tab:spec:name`, which no other spec's files share.
    fn label(&self, prefix: &str, heading: &Heading) -> String {
        let safe = |name: &str| -> String {
            let letters = name.chars().map(|letter| match letter {
                _ if letter.is_ascii_alphanumeric() || "-_.".contains(letter) => letter.to_string(),
                _ => format!("+{:x}", u32::from(letter)),
            });
            letters.collect()
        };
        let ours = || format!("{prefix}:{}:{}", safe(self.subject.name), safe(&heading.name));
        heading.label.clone().unwrap_or_else(ours)
    }
}
