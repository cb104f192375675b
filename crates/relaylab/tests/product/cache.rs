//! The cache answers for what has not changed, and for nothing else.

use std::path::Path;

use crate::support::{Draws, Folder, SMALL, SPEC, number_before, undisturbed};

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
    let folder = Folder::with(SMALL);
    folder.succeed("run");
    for (old, new, tasks) in edits {
        let spec = SMALL.replace(old, new);
        assert_ne!(spec, SMALL);
        folder.write(SPEC, &spec);
        assert_eq!(folder.tasks_left(), tasks, "{new}");
        let before = folder.cache_bytes();
        folder.succeed("run");
        assert_eq!(folder.cache_bytes() > before, tasks > 0, "{new}");
        folder.assert_holds("reports", &undisturbed(&spec));
    }
}

#[test]
fn an_edit_to_a_trace_is_never_answered_from_the_cache() {
    let spec = r#"
        trace = { path = "t.csv", source_ids = [1], destination_ids = [3], start = 0 }
        network = { target = 1, copy_cost = 1 }
        run = { policies = ["always"], methods = ["replay"] }
    "#;
    let (folder, trace) = (Folder::with(spec), "experiments/t.csv");
    // The two traces have the same size, nodes, duration and meeting rate.
    for delay in ["40", "70"] {
        folder.write(trace, format!("a,b,start,end\n1,2,0,5\n2,3,{delay},80\n1,3,90,99\n"));
        assert_eq!(folder.tasks_left(), 1);
        folder.succeed("run");
        let results = folder.read("reports/spec/results.csv");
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
    let (folder, mut draws) = (Folder::with(SMALL), Draws(4));
    folder.succeed("run --threads 1");
    let (expected, packs) = (folder.files("reports"), folder.packs());
    assert_eq!(packs.len(), 1, "cheap tasks share a file");
    for damage in damages.iter().cycle().take(10) {
        let mut damaged = packs.clone();
        for bytes in damaged.values_mut() {
            let at = draws.below(bytes.len());
            damage(bytes, at);
        }
        std::fs::remove_dir_all(folder.path("reports")).unwrap();
        folder.restore("reports/.cache", &damaged);
        assert!(number_before(" task", &folder.succeed("run")) > 0);
        folder.assert_holds("reports", &expected);
        assert_eq!(folder.tasks_left(), 0);
    }
}

#[test]
fn a_dry_run_says_what_a_run_computes_and_writes_nothing() {
    let folder = Folder::with(SMALL);
    let forecast = folder.succeed("run --dry-run --threads 1");
    assert!(
        forecast.contains("3 points, 12 tasks to compute, 0 in the cache, about "),
        "{forecast}"
    );
    assert!(!folder.path("reports").exists());
    assert!(folder.succeed("run").contains("Computing 12 tasks."));

    folder.write(SPEC, SMALL.replace("[0.5, 1, 2]", "[1, 2, 3]"));
    let everything = || (folder.files(""), folder.files("reports/.cache"));
    let before = everything();
    assert!(folder.succeed("run --dry-run").contains("4 tasks to compute, 8 in the cache"));
    assert!(before == everything());
}

#[test]
fn check_neither_reads_nor_writes_the_cache() {
    let folder = Folder::with(SMALL);
    folder.succeed("check --accept");
    assert!(!folder.path("reports").exists());
    folder.succeed("run");
    assert!(folder.succeed("check").contains("Computing 12 tasks."));
}

#[test]
fn the_size_counts_every_version_and_clearing_leaves_all_else() {
    let folder = Folder::with(SMALL);
    assert!(folder.succeed("cache").contains("holds 0 bytes"));
    assert!(folder.succeed("cache clear").contains("Removed 0 bytes"));
    folder.succeed("run");
    let (reports, own) = (folder.files("reports"), folder.cache_bytes());
    folder.write("reports/.cache/0123456789abcdef/old.pack", vec![0; 50_000 - own]);
    folder.write("reports/.cache/logs/7_1.log", [b'x'; 1000]);
    folder.write("reports/.cache/logs/notes.txt", "mine");
    let size = folder.succeed("cache");
    assert!(size.contains("holds 51 kB, of which 4"), "{size}");

    assert!(folder.succeed("cache clear").contains("Removed 51 kB"));
    let left = folder.files("reports/.cache");
    assert!(left.keys().eq([".gitignore", "lock", "logs/notes.txt"].map(Path::new)), "{left:?}");
    assert_eq!(folder.tasks_left(), 12);
    folder.assert_holds("reports", &reports);
}
