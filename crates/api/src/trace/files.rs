//! The files that can be made of a trace: its plots, and its contacts for the ONE simulator.

use std::path::Path;

use relaylab_report::plot::{Axis, Colour, Dash, Form, Plot, Series, Style};
use relaylab_report::{File, Text};
use relaylab_trace::{Finding, OneExport};

use super::analysis::TraceAnalysis;
use super::reading::Trace;
use crate::error::Error;
use crate::store::loose::{LooseFile, refusal, write_all};
use crate::store::write::resolved;

/// The plots and the export of a trace. They are gathered first and written together, so that
/// nothing is written if one of their paths is refused.
///
/// ```
/// # use relaylab_api as relaylab;
/// # let folder = tempfile::tempdir().unwrap();
/// # let (path, events) = (folder.path().join("office.csv"), folder.path().join("office.one"));
/// # std::fs::write(&path, "start,end,a,b\n0,20,1,2\n60,70,2,3\n").unwrap();
/// let trace = relaylab::Trace::read(&path, &Default::default())?;
/// let mut files = relaylab::TraceFiles::default();
/// files.add_one_export(&trace, &events, false)?;
/// files.write()?;
/// assert_eq!(std::fs::read_to_string(&events).unwrap().matches(" up").count(), 2);
/// # Ok::<(), relaylab::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct TraceFiles {
    files: Vec<LooseFile>,
    warnings: Vec<String>,
}

impl TraceFiles {
    /// Adds the contacts as connection events for the ONE simulator, and returns a sentence on how to
    /// use them. With `whole_samples`, each sampled contact ends one step after its last sample.
    pub fn add_one_export(
        &mut self,
        trace: &Trace,
        path: impl AsRef<Path>,
        whole_samples: bool,
    ) -> Result<String, Error> {
        let (export, mut events) = (OneExport::of(&trace.reading, whole_samples), Vec::new());
        export.write(&mut events).map_err(Error::internal)?;
        self.add(trace, "export_one", path.as_ref(), events)?;
        self.warnings.extend(export.warning());
        Ok(export.description())
    }

    /// Adds a plot of each test to a folder, as SVG, PDF, PNG, LaTeX and CSV.
    pub fn add_plots(
        &mut self,
        analysis: &TraceAnalysis,
        folder: impl AsRef<Path>,
    ) -> Result<(), Error> {
        for finding in &analysis.analysis.findings {
            for (name, content) in plot(finding)? {
                self.add(&analysis.trace, "plots", &folder.as_ref().join(name), content)?;
            }
        }
        Ok(())
    }

    /// Warnings about the files, such as that the ONE simulator cannot use some contacts.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes all the files that were added. It replaces a file only if relaylab wrote it, and it
    /// has not changed since.
    pub fn write(&self) -> Result<(), Error> {
        write_all(&self.files)
    }

    fn add(
        &mut self,
        trace: &Trace,
        key: &'static str,
        path: &Path,
        content: Vec<u8>,
    ) -> Result<(), Error> {
        let file = LooseFile::new(key, path, content)?;
        if file.path == resolved(&trace.path) {
            let fault = "is the trace itself, which is never overwritten";
            return Err(refusal(key, path, fault, "give another path"));
        }
        self.files.push(file);
        Ok(())
    }
}

fn plot(Finding { name, plot, .. }: &Finding) -> Result<Vec<File>, Error> {
    let label = |words: &str| {
        let (first, rest) = words.split_at(words.ceil_char_boundary(1));
        Text::from(&*(first.to_uppercase() + rest))
    };
    // The pairs are counted, so their shares rise in steps.
    let form = if *name == "spread" { Form::Steps } else { Form::Line };
    let series = |style, name: &str, values: &[f64]| {
        Series::styled(style, name, plot.x.iter().copied().zip(values.iter().copied()))
            .with_form(form)
    };
    let series = vec![
        series(Style::line(Colour::nth(0), Dash::nth(0)), "this trace", &plot.observed),
        series(Style::line(Colour::BLACK, Dash::nth(1)), "Poisson contacts", &plot.expected),
    ];
    let x =
        Axis { log: plot.log_x, counts: form == Form::Steps, ..Axis::linear(label(plot.x_label)) };
    Plot::new(x, Axis::linear(label(plot.y_label)), series).files(name).map_err(Error::internal)
}
