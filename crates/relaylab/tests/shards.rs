//! Any number of shards, in any order, gives the bytes of a plain run.

mod paper;

use paper::{Draws, HEAVY, Paper, Running, SMALL, expect, number_before, undisturbed};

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
fn assemble(paper: &Paper, count: usize, draws: &mut Draws) {
    let mut shards: Vec<usize> = (1..=count).collect();
    while !shards.is_empty() {
        let index = shards.swap_remove(draws.below(shards.len()));
        let speed = ["--threads 1", "--threads 3", "--no-simd"][draws.below(3)];
        paper.run(&format!("run --shard {index}/{count} {speed}"));
    }
    assert!(paper.files("reports").is_empty(), "a shard wrote a report");
    assert!(paper.run("run").contains("Everything is in the cache."));
}

#[test]
fn any_number_of_shards_leaves_a_plain_run_nothing_to_compute() {
    let (expected, mut draws) = (undisturbed(SMALL), Draws(5));
    for count in [1, 2, 5, 17] {
        let paper = Paper::new(SMALL);
        assemble(&paper, count, &mut draws);
        paper.assert_holds("reports", &expected);
    }
}

#[test]
fn shards_serve_tuned_policies_checks_and_figures() {
    let paper = Paper::new(VARIED);
    assemble(&paper, 7, &mut Draws(6));
    paper.assert_holds("reports", &undisturbed(VARIED));
}

#[test]
fn shards_that_run_at_once_split_one_heavy_point_evenly() {
    let paper = Paper::new(HEAVY);
    let tasks = paper.tasks_left();
    let start = |index| Running::start(&mut paper.command(&format!("run --shard {index}/3")));
    let shares = [3, 1, 2].map(start).map(|run| number_before(" task", &run.expect(0)));
    assert_eq!(shares.iter().sum::<usize>(), tasks);
    assert!(tasks >= 6 && shares.iter().all(|share| share.abs_diff(tasks / 3) <= 1), "{shares:?}");
    assert!(paper.run("run").contains("Everything is in the cache."));
    paper.assert_holds("reports", &undisturbed(HEAVY));
}

#[test]
fn a_shards_part_depends_on_neither_the_cache_nor_the_other_specs() {
    let paper = Paper::new(SMALL);
    paper.write("experiments/another.toml", SMALL.replace("relays = 50", "relays = 40"));
    paper.run("run --shard 1/2");
    paper.run("run --shard 2/2 --out elsewhere experiments/study.toml");
    for (name, content) in paper.files("elsewhere/.cache") {
        paper.write(paper.path("reports/.cache").join(name), content);
    }
    assert!(paper.run("run experiments/study.toml").contains("Everything is in the cache."));
}

#[test]
fn a_plain_run_computes_what_a_missing_shard_left() {
    let paper = Paper::new(SMALL);
    let done = number_before(" task", &paper.run("run --shard 2/3"));
    assert_eq!(number_before(" task", &paper.run("run")), 12 - done);
    paper.assert_holds("reports", &undisturbed(SMALL));
}

#[test]
fn a_shard_that_does_not_exist_is_refused() {
    let paper = Paper::new(SMALL);
    for shard in ["0/3", "4/3", "1/0", "3", "1/100001"] {
        let said = expect(2, &mut paper.command(&format!("run --shard {shard}")));
        assert!(said.contains("write I/N"), "{said}");
    }
}
