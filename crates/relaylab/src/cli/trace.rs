//! `relaylab trace`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use relaylab_model::decimal::{brief, grouped};
use relaylab_report::plot::{Axis, Colour, Dash, Form, Plot, Series, Style};
use relaylab_report::{File, Text};
use relaylab_trace::{Analysis, Finding, Format, Options, Reading, Verdict};
use serde_json::{Value, json};

use super::clock::Clock;
use super::summary::plain;
use super::{BAD, DOUBTFUL, GOOD, HEADING, print};
use crate::error::{Error, failed};
use crate::store;

/// Say what a contact trace holds, and how far it is from Poisson
#[derive(Args)]
#[command(after_help = "\
Examples:
  relaylab trace office.dat.gz --plots office-plots
  relaylab trace log.csv --format a,b,t --step 5min
  relaylab trace office.dat.gz --export-one office.one")]
pub(super) struct Trace {
    /// Samples, intervals or events, as text that is plain, gzipped or zipped
    file: PathBuf,
    /// The layout, instead of the detected one, as in t,a,b or haggle
    #[arg(long, value_name = "LAYOUT")]
    format: Option<Format>,
    /// The sampling step, instead of the detected one, as in 20 or 5min
    #[arg(long, value_name = "TIME", value_parser = step, allow_negative_numbers = true)]
    step: Option<f64>,
    /// Write the plots behind the verdict into this folder
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
    /// Write the contacts to this file, as connection events for the ONE simulator
    #[arg(long, value_name = "FILE")]
    export_one: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn step(text: &str) -> Result<f64, &'static str> {
    let step = text.trim().parse().ok().or_else(|| relaylab_spec::seconds(text));
    step.filter(|step: &f64| step.is_finite() && *step >= 0.0)
        .ok_or("write the time between samples, as in 20 or 5min, or 0 if each row is a contact")
}

impl Trace {
    pub(super) fn execute(&self) -> Result<(), Error> {
        let options = Options { format: self.format.clone(), step: self.step };
        let reading = relaylab_trace::read(&self.file, &options).map_err(|error| {
            Error::bad_input(format!("{}: {error}", shown(&self.file)), error.remedy())
        })?;
        let analysis = relaylab_trace::analyse(&reading.trace);
        self.write(&reading, &analysis)?;
        print(&if self.json {
            format!("{:#}\n", object(&reading, &analysis))
        } else {
            self.text(&reading, &analysis)
        })
    }

    /// Writes what was asked for, once it is known that every file may be written.
    fn write(&self, reading: &Reading, analysis: &Analysis) -> Result<(), Error> {
        let mut files = Vec::new();
        if let Some(path) = &self.export_one {
            let mut events = Vec::new();
            relaylab_trace::export_one(&reading.trace, &mut events).map_err(failed)?;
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

    fn text(&self, reading: &Reading, analysis: &Analysis) -> String {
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
        text.extend(self.export_one.as_ref().map(|path| {
            format!(
                "For the ONE simulator: {}. Its hosts are numbered from 0, and its first lines \
                 give their ids.\n",
                shown(path)
            )
        }));
        text
    }
}

/// A trace's times are seconds, unless they are plainly something else.
pub(super) fn clock(reading: &Reading) -> Clock {
    if reading.in_seconds { Clock::Seconds } else { Clock::Unnamed }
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

fn object(reading: &Reading, analysis: &Analysis) -> Value {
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
        "format": format.to_string(),
        "step": step,
        "rows": counts.rows,
        "merged": { "continuations": counts.continuations, "overlaps": counts.overlaps },
        "skipped": {
            "self_contacts": counts.self_contacts,
            "repeated_ups": counts.repeated_ups,
            "unmatched_downs": counts.unmatched_downs,
            "other_events": counts.other_events,
        },
        "left_up": counts.left_up,
        "verdict": analysis.verdict.name(),
        "reason": analysis.sentence,
        "grounds": analysis.findings.iter().map(ground).collect::<Value>(),
        "notes": detected.iter().cloned().chain(counts.sentences()).collect::<Value>(),
    })
}
