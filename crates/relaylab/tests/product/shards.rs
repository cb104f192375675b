//! Any number of shards, in any order, gives the bytes of a plain run.

use crate::support::{Draws, Folder, HEAVY, Running, SMALL, expect, number_before, undisturbed};

/// Tuned policies, a baseline, quantiles, and the jobs of checks and of a figure.
const VARIED: &str = r#"
sweep = { nodes = [50, 100] }

[network]
destination_share = 0.2
source_share = 0.2
target = 0.8
scaled_meeting_rate = 0.05
scaled_copy_cost = 50

[run]
policies = ["optimal", "best-timer", { copy_limit = "best" }, { spray = "best" }]
methods = ["exact", "simulate", "fluid"]
replicates = 300
baseline = "best-timer"
quantiles = [0.9]

[[check]]
kind = "optimal-policy"

[[check]]
kind = "fluid-optimality"

[[figure]]
name = "paths"
kind = "sample-paths"
"#;

/// Runs the shards in a shuffled order, each with settings of its own, and then assembles them.
fn assemble(folder: &Folder, count: usize, draws: &mut Draws) {
    let mut shards: Vec<usize> = (1..=count).collect();
    while !shards.is_empty() {
        let index = shards.swap_remove(draws.below(shards.len()));
        let speed = ["--threads 1", "--threads 3", "--no-simd"][draws.below(3)];
        folder.succeed(&format!("run --shard {index}/{count} {speed}"));
    }
    assert!(folder.files("reports").is_empty(), "a shard wrote a report");
    assert!(folder.succeed("run").contains("Everything is in the cache."));
}

#[test]
fn any_number_of_shards_leaves_a_plain_run_nothing_to_compute() {
    let (expected, mut draws) = (undisturbed(SMALL), Draws(5));
    for count in [1, 2, 5, 17] {
        let folder = Folder::with(SMALL);
        assemble(&folder, count, &mut draws);
        folder.assert_holds("reports", &expected);
    }
}

#[test]
fn shards_serve_tuned_policies_checks_and_figures() {
    let folder = Folder::with(VARIED);
    assemble(&folder, 7, &mut Draws(6));
    folder.assert_holds("reports", &undisturbed(VARIED));
}

#[test]
fn shards_that_run_at_once_split_one_heavy_point_evenly() {
    let folder = Folder::with(HEAVY);
    let tasks = folder.tasks_left();
    let start = |index| Running::start(&mut folder.command(&format!("run --shard {index}/3")));
    let shares = [3, 1, 2].map(start).map(|run| number_before(" task", &run.expect(0).all()));
    assert_eq!(shares.iter().sum::<usize>(), tasks);
    assert!(tasks >= 6 && shares.iter().all(|share| share.abs_diff(tasks / 3) <= 1), "{shares:?}");
    assert!(folder.succeed("run").contains("Everything is in the cache."));
    folder.assert_holds("reports", &undisturbed(HEAVY));
}

#[test]
fn a_shards_part_depends_on_neither_the_cache_nor_the_other_specs() {
    let folder = Folder::with(SMALL);
    folder.write("experiments/another.toml", SMALL.replace("relays = 50", "relays = 40"));
    folder.succeed("run --shard 1/2");
    folder.succeed("run --shard 2/2 --out elsewhere experiments/spec.toml");
    for (name, content) in folder.files("elsewhere/.cache") {
        folder.write(folder.path("reports/.cache").join(name), content);
    }
    assert!(folder.succeed("run experiments/spec.toml").contains("Everything is in the cache."));
}

#[test]
fn a_plain_run_computes_what_a_missing_shard_left() {
    let folder = Folder::with(SMALL);
    let done = number_before(" task", &folder.succeed("run --shard 2/3"));
    assert_eq!(number_before(" task", &folder.succeed("run")), 12 - done);
    folder.assert_holds("reports", &undisturbed(SMALL));
}

#[test]
fn a_shard_that_does_not_exist_is_refused() {
    let folder = Folder::with(SMALL);
    for shard in ["0/3", "4/3", "1/0", "3", "1/100001"] {
        let said = expect(2, &mut folder.command(&format!("run --shard {shard}"))).all();
        assert!(said.contains("write I/N"), "{said}");
    }
}
