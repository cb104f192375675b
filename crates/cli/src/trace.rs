//! `relaylab trace`.

use std::path::PathBuf;

use clap::Args;
use relaylab_api::front_end::{HeldTraces, Plain, plain, shown};
use relaylab_api::{Error, TraceFiles};

use crate::given::{named, options};
use crate::terminal::{coloured, print, warn};

/// Say what a contact trace holds, and how far it is from Poisson
#[derive(Args)]
#[command(after_help = "\
Examples:
  relaylab trace office.dat.gz --plots office-plots
  relaylab trace log.csv --format a,b,t --step 5min
  relaylab trace haggle.dat --keep-ids 1..41
  relaylab trace office.dat.gz --export-one office.one --whole-samples")]
pub(crate) struct Trace {
    /// Samples, intervals, events or a contact plan, as text that is plain, gzipped or zipped
    file: PathBuf,
    #[command(flatten)]
    reading: ReadingOptions,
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

// How a trace's file is read, here and in `plan`.
#[derive(Args)]
pub(crate) struct ReadingOptions {
    /// The layout, instead of the detected one, as in t,a,b or haggle
    #[arg(long, value_name = "LAYOUT")]
    format: Option<String>,
    /// The sampling step, instead of the detected one, as in 20 or 5min, or 0 if each row is a contact
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    step: Option<String>,
    /// The unit of the file's times: us, ms, s, min, h, d, or a time such as 5min
    #[arg(long, value_name = "UNIT", allow_negative_numbers = true)]
    time_unit: Option<String>,
    /// Count only these nodes, as in 1..41,50
    #[arg(long, value_name = "ID,…", value_delimiter = ',', allow_hyphen_values = true)]
    keep_ids: Vec<String>,
    /// Leave out these nodes
    #[arg(long, value_name = "ID,…", value_delimiter = ',', allow_hyphen_values = true)]
    drop_ids: Vec<String>,
    /// Skip and count broken rows, instead of refusing the file
    #[arg(long)]
    skip_broken: bool,
}

impl ReadingOptions {
    pub(crate) fn named(&self) -> [(&'static str, Option<Plain>); 6] {
        named!(self => format, step, time_unit, keep_ids, drop_ids, skip_broken)
    }
}

impl Trace {
    pub(crate) fn execute(&self) -> Result<(), Error> {
        let own = named!(self => export_one, plots);
        let options = options(&[&self.reading.named(), &own]);
        let trace = options.trace(&HeldTraces::default(), &self.file, &own.map(|(name, _)| name));
        trace.and_then(|trace| self.describe(&trace)).map_err(|error| options.blame(error))
    }

    fn describe(&self, trace: &relaylab_api::Trace) -> Result<(), Error> {
        let (analysis, mut files, mut exported) =
            (trace.analyse(), TraceFiles::default(), String::new());
        if let Some(path) = &self.export_one {
            let description = files.add_one_export(trace, path, self.whole_samples)?;
            exported = format!("For the ONE simulator: {}. {description}\n", shown(path));
        }
        let mut plotted = "\nFor a plot of each of the three, add --plots DIR.\n".to_owned();
        if let Some(folder) = &self.plots {
            files.add_plots(&analysis, folder)?;
            let names =
                folder.join(format!("{{{}}}", analysis.tests().collect::<Vec<_>>().join(",")));
            plotted = format!("\nPlots: {}.{{svg,pdf,png,tex,csv}}\n", shown(&names));
        }
        files.write()?;
        print(&if self.json {
            analysis.json(files.warnings())
        } else {
            analysis.marked(coloured) + &plotted + &exported
        })?;
        for warning in trace.warnings().iter().chain(files.warnings()) {
            warn(&plain(warning));
        }
        Ok(())
    }
}
