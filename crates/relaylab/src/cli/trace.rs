//! `relaylab trace`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use relaylab_model::decimal::{brief, grouped};
use relaylab_report::plot::{Axis, Colour, Dash, Form, Plot, Series, Style};
use relaylab_report::{File, Text};
use relaylab_trace::{Analysis, Finding, Format, OneExport, Options, Reading, TimeUnit, Verdict};
use serde_json::{Value, json};

use super::clock::Clock;
use super::summary::plain;
use super::{BAD, DOUBTFUL, GOOD, HEADING, inform, print};
use crate::error::{Error, failed};
use crate::store;

/// Say what a contact trace holds, and how far it is from Poisson
#[derive(Args)]
#[command(after_help = "\
Examples:
  relaylab trace office.dat.gz --plots office-plots
  relaylab trace log.csv --format a,b,t --step 5min
  relaylab trace haggle.dat --keep-ids 1..41
  relaylab trace office.dat.gz --export-one office.one --whole-samples")]
pub(super) struct Trace {
    /// Samples, intervals, events or a contact plan, as text that is plain, gzipped or zipped
    file: PathBuf,
    /// The layout, instead of the detected one, as in t,a,b or haggle
    #[arg(long, value_name = "LAYOUT")]
    format: Option<Format>,
    /// The sampling step, instead of the detected one, as in 20 or 5min
    #[arg(long, value_name = "TIME", value_parser = step, allow_negative_numbers = true)]
    step: Option<Step>,
    /// What 1 is in the file: us, ms, s, min, h, d, or a time such as 5min
    #[arg(long, value_name = "UNIT", value_parser = time_unit, allow_negative_numbers = true)]
    time_unit: Option<TimeUnit>,
    /// Count only these nodes, as in 1..41,50
    #[arg(long, value_name = "ID,…", value_delimiter = ',', allow_hyphen_values = true)]
    keep_ids: Vec<String>,
    /// Leave out these nodes
    #[arg(long, value_name = "ID,…", value_delimiter = ',', allow_hyphen_values = true)]
    drop_ids: Vec<String>,
    /// Skip and count broken rows, instead of refusing the file
    #[arg(long)]
    skip_broken: bool,
    /// Write the plots behind the verdict into this folder
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
    /// Write the contacts to this file, as connection events for the ONE simulator
    #[arg(long, value_name = "FILE")]
    export_one: Option<PathBuf>,
    /// In the export, end each sampled contact one step after its last sample
    #[arg(long, requires = "export_one")]
    whole_samples: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy)]
struct Step {
    length: f64,
    has_unit: bool,
}

fn step(text: &str) -> Result<Step, &'static str> {
    let seconds = relaylab_spec::seconds(text);
    let length = text.trim().parse().ok().or(seconds);
    let length = length.filter(|step: &f64| step.is_finite() && *step >= 0.0);
    length
        .map(|length| Step { length, has_unit: seconds.is_some() })
        .ok_or("write the time between samples, as in 20 or 5min, or 0 if each row is a contact")
}

fn time_unit(text: &str) -> Result<TimeUnit, &'static str> {
    text.parse::<TimeUnit>().map_err(|error| error.remedy())
}

impl Trace {
    pub(super) fn execute(&self) -> Result<(), Error> {
        let mut reading = self.read()?;
        let analysis = relaylab_trace::analyse(&reading.trace, reading.in_seconds());
        let mut warnings = std::mem::take(&mut reading.warnings);
        let export = self.export_one.as_ref().map(|_| OneExport::of(&reading, self.whole_samples));
        warnings.extend(export.as_ref().and_then(OneExport::warning));
        self.write(export.as_ref(), &analysis)?;
        print(&if self.json {
            format!("{:#}\n", object(&reading, &analysis, &warnings))
        } else {
            self.text(&reading, &analysis, export.as_ref())
        })?;
        warnings
            .iter()
            .for_each(|it| inform(&format!("{DOUBTFUL}warning{DOUBTFUL:#}: {}", plain(it))));
        Ok(())
    }

    fn read(&self) -> Result<Reading, Error> {
        let options = Options {
            format: self.format.clone(),
            step: self.step.map(|step| step.length),
            time_unit: self.time_unit,
            keep_ids: self.keep_ids.clone(),
            drop_ids: self.drop_ids.clone(),
            skip_broken: self.skip_broken,
        };
        let reading = relaylab_trace::read(&self.file, &options).map_err(|error| {
            Error::bad_input(format!("{}: {error}", shown(&self.file)), error.remedy())
        })?;
        if self.step.is_some_and(|step| step.has_unit) && !reading.in_seconds() {
            return Err(Error::bad_input(
                format!(
                    "`--step` has a unit, but the times of {} are not seconds",
                    shown(&self.file)
                ),
                "say what 1 is in that file with --time-unit, such as ms or 5min; or write a plain \
                 number in the file's own unit",
            ));
        }
        Ok(reading)
    }

    /// Writes what was asked for, once it is known that every file may be written.
    fn write(&self, export: Option<&OneExport>, analysis: &Analysis) -> Result<(), Error> {
        let mut files = Vec::new();
        if let Some((path, export)) = self.export_one.as_ref().zip(export) {
            let mut events = Vec::new();
            export.write(&mut events).map_err(failed)?;
            files.push((self.destination(path, "--export-one")?, events));
        }
        if let Some(folder) = &self.plots {
            for finding in &analysis.findings {
                for (name, content) in plot(finding)? {
                    files.push((self.destination(&folder.join(name), "--plots")?, content));
                }
            }
        }
        files.iter().try_for_each(|(path, content)| store::replace(path, content))
    }

    /// The file that a path leads to, unless it is one that must not be replaced.
    fn destination(&self, path: &Path, option: &str) -> Result<PathBuf, Error> {
        let refuse = |path: &Path, fault: &str| {
            let remedy = format!("give `{option}` another path");
            Err(Error::bad_input(format!("{} {fault}", shown(path)), remedy))
        };
        if let Some(file) = path.ancestors().skip(1).find(|path| path.exists() && !path.is_dir()) {
            return refuse(file, "is not a folder");
        }
        let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if ends_as_folder || path.file_name().is_none() || (path.exists() && !path.is_file()) {
            return refuse(path, "names a folder or a device, not a file");
        }
        let real = real_path(path);
        if real == real_path(&self.file) {
            return refuse(path, "is the trace itself, which is never overwritten");
        }
        Ok(real)
    }

    fn text(&self, reading: &Reading, analysis: &Analysis, export: Option<&OneExport>) -> String {
        let Reading { trace, detected, counts, .. } = reading;
        let (clock, rate) = (clock(reading), trace.meeting_rate());
        let mut text = format!(
            "{HEADING}{}{HEADING:#}\n  \
             Nodes         {}\n  \
             Contacts      {}, from {} rows\n  \
             Duration      {}\n  \
             Meeting rate  {}{}: a pair meets once in {}, on average\n\n\
             {HEADING}How it was read{HEADING:#}\n",
            shown(&self.file),
            grouped(trace.names().len() as u64),
            grouped(trace.contacts().len() as u64),
            grouped(counts.rows),
            clock.long(trace.duration()),
            brief(rate, 4),
            if clock == Clock::Seconds { " per second" } else { "" },
            clock.short(1.0 / rate),
        );
        let mended = Some(counts.sentences()).filter(|sentences| !sentences.is_empty());
        let mended = mended.unwrap_or_else(|| vec!["No row was merged or skipped.".to_owned()]);
        text.extend(detected.iter().chain(&mended).map(|line| format!("  {}\n", plain(line))));

        let _ = writeln!(text, "\n{HEADING}{}{HEADING:#}", analysis.sentence);
        for Finding { verdict, sentence, .. } in &analysis.findings {
            let (style, word) = match verdict {
                Verdict::Poisson => (GOOD, "fits"),
                Verdict::TooLittleData => (DOUBTFUL, "unknown"),
                Verdict::NotPoisson => (BAD, "departs"),
            };
            let _ = writeln!(text, "  {style}{word:7}{style:#}  {sentence}");
        }
        text += &self.plots.as_ref().map_or_else(
            || "\nFor a plot of each of the three, add --plots DIR.\n".to_owned(),
            |folder| {
                let names = analysis.findings.each_ref().map(|finding| finding.name).join(",");
                format!(
                    "\nPlots: {}.{{svg,pdf,png,tex,csv}}\n",
                    shown(&folder.join(format!("{{{names}}}")))
                )
            },
        );
        text.extend(self.export_one.as_ref().zip(export).map(|(path, export)| {
            format!("For the ONE simulator: {}. {}\n", shown(path), export.description())
        }));
        text
    }
}

/// A trace's times are seconds, unless they are plainly something else.
fn clock(reading: &Reading) -> Clock {
    if reading.in_seconds() { Clock::Seconds } else { Clock::Unnamed }
}

fn shown(path: &Path) -> String {
    plain(&path.to_string_lossy())
}

/// A path with its links followed, as it will be once its missing folders are made.
fn real_path(path: &Path) -> PathBuf {
    let follow = |mut real: PathBuf, part| {
        match part {
            std::path::Component::ParentDir => drop(real.pop()),
            part => real.push(part),
        }
        real.canonicalize().unwrap_or(real)
    };
    path.components().fold(std::env::current_dir().unwrap_or_default(), follow)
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
    Plot::new(x, Axis::linear(label(plot.y_label)), series).files(name).map_err(failed)
}

fn object(reading: &Reading, analysis: &Analysis, warnings: &[String]) -> Value {
    let Reading { trace, format, step, detected, counts, .. } = reading;
    let ground = |finding: &Finding| {
        json!({
            "name": finding.name,
            "verdict": finding.verdict.name(),
            "reason": finding.sentence,
            "statistic": finding.statistic,
            "threshold": finding.threshold,
            "p_value": finding.p_value,
        })
    };
    json!({
        "nodes": trace.names().len(),
        "contacts": trace.contacts().len(),
        "duration": trace.duration(),
        "meeting_rate": trace.meeting_rate(),
        "time_unit": reading.in_seconds().then_some("s"),
        "format": format.to_string(),
        "step": step,
        "rows": counts.rows,
        "merged": { "continuations": counts.continuations, "overlaps": counts.overlaps },
        "skipped": {
            "self_contacts": counts.self_contacts,
            "repeated_ups": counts.repeated_ups,
            "unmatched_downs": counts.unmatched_downs,
            "other_events": counts.other_events,
            "other_commands": counts.other_commands,
            "broken": counts.broken,
            "left_out": counts.left_out,
        },
        "left_up": counts.left_up,
        "verdict": analysis.verdict.name(),
        "reason": analysis.sentence,
        "grounds": analysis.findings.iter().map(ground).collect::<Value>(),
        "notes": ([detected, &counts.sentences()[..], warnings].concat()),
        "warnings": warnings,
    })
}
