//! The cache answers for what has not changed, and for nothing else.

mod paper;

use std::path::Path;

use paper::{Draws, Paper, SMALL, SPEC, number_before, undisturbed};

#[test]
fn an_edit_recomputes_only_the_rows_that_it_can_change() {
    // Each point has two policies by two methods.
    let edits = [
        ("Mean cost", "What it costs", 0),
        ("[0.5, 1, 2]", "[2, 0.5]", 0),
        ("[0.5, 1, 2]", "[0.5, 1, 1.5, 2]", 4),
        ("\nnetwork", "seed = 2\nnetwork", 6),
        ("replicates = 500", "replicates = 600", 6),
        ("target = 0.8", "target = 0.6", 12),
    ];
    let paper = Paper::new(SMALL);
    paper.run("run");
    for (old, new, tasks) in edits {
        let spec = SMALL.replace(old, new);
        assert_ne!(spec, SMALL);
        paper.write(SPEC, &spec);
        assert_eq!(paper.tasks_left(), tasks, "{new}");
        let before = paper.cache_bytes();
        paper.run("run");
        assert_eq!(paper.cache_bytes() > before, tasks > 0, "{new}");
        paper.assert_holds("reports", &undisturbed(&spec));
    }
}

#[test]
fn an_edit_to_a_trace_is_never_answered_from_the_cache() {
    let spec = r#"
        trace = { path = "t.csv", source_ids = [1], destination_ids = [3], start = 0 }
        network = { target = 1, copy_cost = 1 }
        run = { policies = ["always"], methods = ["replay"] }
    "#;
    let (paper, trace) = (Paper::new(spec), "experiments/t.csv");
    // The two traces have the same size, nodes, duration and meeting rate.
    for delay in ["40", "70"] {
        paper.write(trace, format!("a,b,start,end\n1,2,0,5\n2,3,{delay},80\n1,3,90,99\n"));
        assert_eq!(paper.tasks_left(), 1);
        paper.run("run");
        let results = paper.read("reports/study/results.csv");
        let [names, cells] = [0, 1].map(|line| results.lines().nth(line).unwrap().split(','));
        let found = names.zip(cells).find(|(name, _)| *name == "delay").unwrap().1;
        assert_eq!(found.parse::<f64>(), delay.parse());
    }
}

#[test]
fn a_damaged_cache_is_recomputed_to_the_same_bytes() {
    type Damage = fn(&mut Vec<u8>, usize);
    let damages: [Damage; 5] = [
        |bytes, at| bytes[at] ^= 1,
        |bytes, at| bytes.truncate(at),
        |bytes, at| bytes[at / 2..=at].fill(0),
        |bytes, at| bytes[at / 2..=at].fill(0xff),
        |bytes, at| drop(bytes.drain(at / 2..=at)),
    ];
    let (paper, mut draws) = (Paper::new(SMALL), Draws(4));
    paper.run("run --threads 1");
    let (expected, packs) = (paper.files("reports"), paper.packs());
    assert_eq!(packs.len(), 1, "cheap tasks share a file");
    for damage in damages.iter().cycle().take(10) {
        let mut damaged = packs.clone();
        for bytes in damaged.values_mut() {
            let at = draws.below(bytes.len());
            damage(bytes, at);
        }
        std::fs::remove_dir_all(paper.path("reports")).unwrap();
        paper.restore("reports/.cache", &damaged);
        assert!(number_before(" task", &paper.run("run")) > 0);
        paper.assert_holds("reports", &expected);
        assert_eq!(paper.tasks_left(), 0);
    }
}

#[test]
fn a_dry_run_says_what_a_run_computes_and_writes_nothing() {
    let paper = Paper::new(SMALL);
    let forecast = paper.run("run --dry-run --threads 1");
    assert!(
        forecast.contains("3 points, 12 tasks to compute, 0 in the cache, about "),
        "{forecast}"
    );
    assert!(!paper.path("reports").exists());
    assert!(paper.run("run").contains("Computing 12 tasks."));

    paper.write(SPEC, SMALL.replace("[0.5, 1, 2]", "[1, 2, 3]"));
    let everything = || (paper.files(""), paper.files("reports/.cache"));
    let before = everything();
    assert!(paper.run("run --dry-run").contains("4 tasks to compute, 8 in the cache"));
    assert!(before == everything());
}

#[test]
fn check_neither_reads_nor_writes_the_cache() {
    let paper = Paper::new(SMALL);
    paper.run("check --accept");
    assert!(!paper.path("reports").exists());
    paper.run("run");
    assert!(paper.run("check").contains("Computing 12 tasks."));
}

#[test]
fn the_size_counts_every_version_and_clearing_leaves_all_else() {
    let paper = Paper::new(SMALL);
    assert!(paper.run("cache").contains("holds 0 bytes"));
    assert!(paper.run("cache clear").contains("Removed 0 bytes"));
    paper.run("run");
    let (reports, own) = (paper.files("reports"), paper.cache_bytes());
    paper.write("reports/.cache/0123456789abcdef/old.pack", vec![0; 50_000 - own]);
    paper.write("reports/.cache/logs/7_1.log", [b'x'; 1000]);
    paper.write("reports/.cache/logs/notes.txt", "mine");
    let size = paper.run("cache");
    assert!(size.contains("holds 51 kB, of which 4"), "{size}");

    assert!(paper.run("cache clear").contains("Removed 51 kB"));
    let left = paper.files("reports/.cache");
    assert!(left.keys().eq([".gitignore", "lock", "logs/notes.txt"].map(Path::new)), "{left:?}");
    assert_eq!(paper.tasks_left(), 12);
    paper.assert_holds("reports", &reports);
}
