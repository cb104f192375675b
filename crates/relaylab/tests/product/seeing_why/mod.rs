//! The oracle, every packet and transfer, fairness, and the figures of time and place.

mod figures;
mod kept;
mod oracle;

use std::fs::File;

use polars_core::prelude::{DataFrame, DataType};
use polars_io::prelude::{CsvReader, SerReader};
use relaylab_report::frame_of_parquet;

use crate::support::{CAMPUS, Folder};

const CLASSES: &str = "network = { target = 0.75, copy_cost = 6, meeting_rate = 0.004 }
    class = [{ name = 'w', destinations = 3, relays = 7, sources = 1 }, { name = 'b', destinations = 1, relays = 3, activity = 3 }]";

/// A Parquet or CSV file of the folder's report.
fn frame(folder: &Folder, name: &str) -> DataFrame {
    let path = folder.path("reports/spec").join(name);
    if name.ends_with("csv") {
        CsvReader::new(File::open(path).unwrap()).finish()
    } else {
        frame_of_parquet(&std::fs::read(path).unwrap())
    }
    .unwrap()
}

/// A column's numbers, with NaN for an empty cell.
fn numbers(frame: &DataFrame, column: &str) -> Vec<f64> {
    let column = frame.column(column).unwrap().cast(&DataType::Float64).unwrap();
    column.f64().unwrap().iter().map(|it| it.unwrap_or(f64::NAN)).collect()
}

fn texts(frame: &DataFrame, column: &str) -> Vec<String> {
    let column = frame.column(column).unwrap().cast(&DataType::String).unwrap();
    column.str().unwrap().iter().map(|it| it.unwrap_or_default().to_owned()).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, what: &str) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{what}: {found}, not {expected}");
}

/// One packet and many, on each source of contacts, each with its number of nodes.
fn scenarios() -> Vec<(String, f64)> {
    let moving =
        "mobility = { model = 'random-waypoint', side = 600, radio_range = 50, speed = 5 }";
    let one = "network = { destinations = 3, relays = 9, sources = 1, target = 0.6, copy_cost = 1";
    let many = "traffic = { packets = 25, duration = 900, ttl = 500, packet_size = 4, buffer = 20";
    let (trace, pair) = (
        format!("trace.path = '{CAMPUS}'"),
        "network = { destinations = 1, relays = 11, sources = 1",
    );
    let nodes = relaylab::Trace::read(CAMPUS, &Default::default()).unwrap().nodes().len() as f64;
    vec![
        (format!("{one}, meeting_rate = 0.01 }}"), 12.0),
        (
            format!(
                "{pair}, target = 1, copy_cost = 1, meeting_rate = 0.01, rate_spread = 0.5, relaying = 'two-hop' }}"
            ),
            12.0,
        ),
        (format!("{one} }}\n{moving}"), 12.0),
        (
            format!(
                "network = {{ destinations = 3, sources = 2, target = 1, copy_cost = 1 }}\n{trace}\ntrace.horizon = 2000"
            ),
            nodes,
        ),
        (format!("{one}, meeting_rate = 0.001 }}\n{many}, warm_up = 100 }}"), 12.0),
        (format!("{pair} }}\n{moving}\n{many}, bandwidth = 0.7 }}"), 12.0),
        (
            format!("{trace}\ntrace.step = 20\n{many}, bandwidth = 0.3, acknowledge = true }}"),
            nodes,
        ),
        (CLASSES.to_owned(), 14.0),
    ]
}
