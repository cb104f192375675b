//! Three traces of the SocioPatterns collaboration, which are not kept in the repository.
//!
//! `RELAYLAB_TRACES` names their folder. The expected replays are in `reference/` beside it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use relaylab_model::Rule;
use relaylab_trace::{Options, Reading, Verdict, read};

use crate::{analyse, replay};

fn folder() -> PathBuf {
    std::env::var_os("RELAYLAB_TRACES").unwrap().into()
}

fn public(folder: &Path, file: &str) -> Reading {
    read(&folder.join(file), &Options::default()).unwrap()
}

#[test]
#[ignore = "needs the public traces, in the folder that RELAYLAB_TRACES names"]
fn the_public_traces_have_their_known_figures_and_are_not_poisson() {
    let folder = folder();
    for (file, figures, rate) in [
        ("workplace_InVS_tij.dat.zip", (92, 9827, 4592, 987_620.0), "1.110740939e-6"),
        ("workplace_InVS15_tij.dat.gz", (217, 78_249, 33_751, 993_540.0), "1.449498596e-6"),
        ("SFHH_tij.dat.gz", (403, 70_261, 26_040, 114_300.0), "2.812507220e-6"),
    ] {
        let Reading { trace, counts, step, .. } = public(&folder, file);
        assert_eq!(
            (trace.names().len(), counts.rows, trace.contacts().len(), trace.duration()),
            figures
        );
        assert_eq!((format!("{:.9e}", trace.meeting_rate()).as_str(), step), (rate, Some(20.0)));
        assert_eq!(
            analyse(&trace).findings.map(|finding| finding.verdict),
            [Verdict::NotPoisson; 3]
        );
    }
}

#[test]
#[ignore = "needs the public traces, in the folder that RELAYLAB_TRACES names"]
fn every_reference_replay_is_matched_exactly() {
    let folder = folder();
    let table = std::fs::read_to_string(folder.join("../reference/replay.csv")).unwrap();
    assert!(table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let cells: Vec<&str> = row.split(',').collect();
        let number = |column: usize| cells[column].parse::<f64>().unwrap();
        let [sources, destinations] =
            [1, 2].map(|column| cells[column].split(' ').collect::<Vec<_>>());
        let rule = match cells[5] {
            "never" => Rule::NEVER,
            "always" => Rule::ALWAYS,
            _ => Rule::Until(number(6)),
        };
        let trace = Arc::new(public(&folder, cells[0]).trace);
        let sample = replay(&trace, [&sources, &destinations], number(3), number(4), &rule);
        let found = [f64::from(!sample.missed), sample.delay, sample.relay_copies as f64];
        assert_eq!(found, [7, 8, 9].map(number), "{row}");
    }
}
