//! `keep_replicates`.

use std::fs::File;

use polars_core::prelude::{DataFrame, DataType};
use polars_io::prelude::{CsvReader, SerReader};
use relaylab_report::frame_of_parquet;

use crate::support::{Folder, SPEC};

const FILE: &str = "reports/spec/replicates.parquet";

const SIMULATED: &str = r#"
network = { destinations = 5, relays = 12, sources = 2, target = 0.8, meeting_rate = 0.01 }
sweep = { copy_cost = [1, 2] }

[run]
policies = ["optimal", { copy_limit = "best" }, { spray = 4 }]
methods = ["exact", "simulate"]
baseline = "optimal"
replicates = 25_000
keep_replicates = true
"#;

fn numbers(frame: &DataFrame, column: &str) -> Vec<Option<f64>> {
    let column = frame.column(column).unwrap().cast(&DataType::Float64).unwrap();
    column.f64().unwrap().iter().collect()
}

/// Requires each sampled row of `results.csv` to be the mean of its replicates, and returns those.
fn assert_means_agree(folder: &Folder, keys: &[&str], measures: &[&str]) -> DataFrame {
    let open = |name| File::open(folder.path(name)).unwrap();
    let kept = frame_of_parquet(&std::fs::read(folder.path(FILE)).unwrap()).unwrap();
    let results = CsvReader::new(open("reports/spec/results.csv")).finish().unwrap();
    let indices = numbers(&kept, "replicate");
    let mut first = 0;
    for (row, count) in numbers(&results, "replicates").into_iter().enumerate() {
        let Some(count) = count.map(|count| count as usize) else { continue };
        let own = kept.slice(first as i64, count);
        assert!((0..count).all(|index| indices[first + index] == Some(index as f64)));
        for key in keys {
            let cell =
                |frame: &DataFrame, at| frame.column(key).unwrap().get(at).unwrap().to_string();
            assert_eq!([cell(&own, 0), cell(&own, count - 1)], [0; 2].map(|_| cell(&results, row)));
        }
        for measure in measures {
            let Some(stated) = numbers(&results, measure)[row] else {
                assert!(numbers(&own, measure).iter().all(Option::is_none));
                continue;
            };
            let mean = numbers(&own, measure).iter().flatten().sum::<f64>() / count as f64;
            assert!((mean - stated).abs() <= 1e-11 * stated, "{measure}: {mean}, not {stated}");
        }
        first += count;
    }
    assert!(first > 0 && first == kept.height());
    kept
}

#[test]
fn the_means_of_the_replicates_are_the_results_whatever_the_threads_and_shards() {
    let folder = Folder::with(SIMULATED);
    folder.succeed("run --threads 1 --no-simd");
    let keys = ["copy_cost", "policy", "policy_value", "method"];
    let measures = ["delay", "relay_copies", "cost"];
    let kept = assert_means_agree(&folder, &keys, &measures);
    let names: Vec<&str> = kept.get_column_names().iter().map(|name| name.as_str()).collect();
    assert_eq!(names, [&keys[..], &["replicate"], &measures].concat());

    let sharded = Folder::with(SIMULATED);
    for shard in 1..=3 {
        sharded.succeed(&format!("run --shard {shard}/3"));
    }
    assert_eq!(sharded.tasks_left(), 0);
    sharded.succeed("run --threads 3");
    sharded.assert_holds("reports", &folder.files("reports"));

    folder.succeed("run --set run.keep_replicates=false");
    assert!(!folder.path(FILE).exists());
}

#[test]
fn a_replay_says_which_replicates_reached_the_target() {
    let contacts = (0..400).map(|at| format!("{},{},{}\n", 10 * at, at % 7, 7 + at * at % 5));
    let folder = Folder::with_trace(&format!("t,a,b\n{}", contacts.collect::<String>()));
    let spec = r#"
        trace = { path = "../trace.csv", step = 0, horizon = 150 }
        network = { destinations = 2, sources = 1, target = 1, copy_cost = 5 }
        run = { policies = "always", methods = ["simulate", "replay"], replicates = 300, keep_replicates = true }
    "#;
    folder.write(SPEC, spec);
    folder.succeed("run");
    let kept = assert_means_agree(&folder, &["method"], &["delay", "cost", "reached"]);
    let reached = numbers(&kept, "reached");
    assert!([None, Some(0.0), Some(1.0)].iter().all(|value| reached.contains(value)));
}

#[test]
fn too_many_replicates_to_keep_are_refused_before_the_work() {
    let folder = Folder::with(SIMULATED.replace("25_000", "10_000_000"));
    let message = folder.expect(2, "run").all();
    assert!(message.contains("would write 60,000,000 rows, past the limit of 50,000,000"));
    assert!(!folder.path("reports").exists());
}
