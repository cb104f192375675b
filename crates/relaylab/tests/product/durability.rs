//! Nothing is lost to a kill, Ctrl-C, a full disk or a second run, and no file is ever half written.

use std::path::Path;
use std::time::Duration;

use crate::support::{
    Draws, Files, Folder, HEAVY, Running, SMALL, SPEC, expect, number_before, undisturbed,
};

/// A spec with many files to write. Another `first` changes their numbers, drops one table and adds one.
fn many_tables(first: usize) -> String {
    let table = |n| {
        format!(
            "[[table]]\nname = 't{n}'\nrows = ['copy_cost', 'method', 'policy']\nvalues = ['cost', 'delay']\n"
        )
    };
    format!("seed = {first}\n{SMALL}{}", (first..first + 6).map(table).collect::<String>())
}

/// A command that is about to turn the files of one spec into those of another.
struct Rewrite {
    folder: Folder,
    arguments: &'static str,
    /// The folder that the command writes.
    output: &'static str,
    old: Files,
    new: Files,
}

impl Rewrite {
    fn of_reports() -> Self {
        Self::new("run", "reports")
    }

    fn of_snapshots() -> Self {
        Self::new("check --accept", "snapshots")
    }

    fn new(arguments: &'static str, output: &'static str) -> Self {
        let [(_, old), (folder, new)] = [1, 2].map(|first| {
            let folder = Folder::with(many_tables(first));
            folder.succeed(arguments);
            let files = folder.files(output);
            (folder, files)
        });
        let rewrite = Self { folder, arguments, output, old, new };
        rewrite.reset();
        rewrite
    }

    fn reset(&self) {
        self.folder.restore(self.output, &self.old);
    }

    /// Only the hidden files of a write in progress may be neither old nor new.
    fn assert_whole(&self) {
        let found = self.folder.files(self.output);
        for (path, content) in &found {
            let name = path.file_name().unwrap().to_string_lossy();
            let is_whole = [&self.old, &self.new].iter().any(|set| set.get(path) == Some(content));
            assert!(
                is_whole || name == ".pending.json" || name.starts_with(".relaylab-unfinished-"),
                "{path:?} is neither old nor new"
            );
        }
        for path in self.old.keys().filter(|path| self.new.contains_key(*path)) {
            assert!(self.folder.path(self.output).join(path).is_file(), "{path:?} is gone");
        }
    }

    fn assert_repaired(&self) {
        self.folder.succeed(self.arguments);
        self.folder.assert_holds(self.output, &self.new);
    }
}

#[test]
fn a_run_that_is_stopped_again_and_again_never_repeats_what_it_saved() {
    let whole = Folder::with(HEAVY);
    let tasks = number_before(" task", &whole.succeed("run"));
    let (folder, mut draws) = (Folder::with(HEAVY), Draws(1));
    let (record, mut left) = (whole.cache_bytes().div_ceil(tasks), tasks);
    let signals = ["KILL", "INT", "KILL", "TERM", "KILL"];
    for signal in signals {
        let saved = folder.cache_bytes();
        let mut run = Running::start(&mut folder.command("run --threads 2"));
        run.until(|| folder.cache_bytes() >= saved + record);
        std::thread::sleep(Duration::from_millis(draws.below(20) as u64));
        run.signal(signal);
        run.output();
        let before = std::mem::replace(&mut left, folder.tasks_left());
        assert!(left < before || left == 0, "{signal} lost what was saved");
    }
    let resumed = folder.succeed("run");
    assert!(left == 0 || number_before(" task", &resumed) == left, "{resumed}");
    folder.assert_holds("reports", &whole.files("reports"));
    // A task that is done twice is saved twice. A kill may leave part of one record.
    assert!(folder.cache_bytes() <= whole.cache_bytes() + 3 * record);
}

#[test]
fn ctrl_c_ends_a_long_run_with_status_3_and_leaves_the_old_report() {
    let folder = Folder::with(SMALL);
    folder.succeed("run");
    let old = folder.files("reports");
    folder.write(SPEC, HEAVY.replace("32_000", "1e9"));
    for signal in ["INT", "TERM"] {
        let mut run = Running::start(&mut folder.command("run --threads 1"));
        run.until_it_says("Computing");
        run.signal(signal);
        assert!(run.expect(3).all().contains("interrupted"));
        folder.assert_holds("reports", &old);
    }
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let folder = Folder::with(HEAVY);
    let mut run = Running::start(&mut folder.command_after("trap '' HUP", "run"));
    run.until_it_says("Computing");
    run.signal("HUP");
    run.expect(0);
}

fn kill_while_writing(rewrite: &Rewrite, first_to_go: &str, seed: u64) {
    let (folder, mut draws) = (&rewrite.folder, Draws(seed));
    for _ in 0..6 {
        rewrite.reset();
        let mut run = Running::start(&mut folder.command(rewrite.arguments));
        run.until(|| !folder.path(first_to_go).exists());
        // From a tenth of a millisecond to fifty, since disks differ as much.
        std::thread::sleep(Duration::from_micros(100 << draws.below(10)));
        drop(run);
        rewrite.assert_whole();
        rewrite.assert_repaired();
    }
}

#[test]
fn a_kill_while_reports_are_written_leaves_whole_files_that_the_next_run_repairs() {
    kill_while_writing(&Rewrite::of_reports(), "reports/spec/tables/t1.csv", 2);
}

#[test]
fn a_kill_while_snapshots_are_written_leaves_whole_files_that_the_next_run_repairs() {
    kill_while_writing(&Rewrite::of_snapshots(), "snapshots/spec/table-t1.snap", 3);
}

/// A limit on the size of a file stops a write part of the way through, whatever the timing. The
/// write fails as on a full disk if SIGXFSZ is ignored, and otherwise the process dies there.
#[test]
fn a_write_that_fails_or_dies_half_way_leaves_whole_files_that_the_next_run_repairs() {
    for (rewrite, limits) in [(Rewrite::of_reports(), 3), (Rewrite::of_snapshots(), 2)] {
        for blocks in [0, 1, 8].into_iter().take(limits) {
            for (trap, may_die) in [("trap '' XFSZ", false), (":", true)] {
                rewrite.reset();
                let line = format!("{trap}; ulimit -c 0; ulimit -f {blocks}");
                let output =
                    rewrite.folder.command_after(&line, rewrite.arguments).output().unwrap();
                let said = String::from_utf8_lossy(&output.stderr);
                match output.status.code() {
                    Some(3) => assert!(said.contains("make room"), "{said}"),
                    status => assert!(may_die && status.is_none(), "{line}: {said}"),
                }
                rewrite.assert_whole();
                rewrite.assert_repaired();
            }
        }
    }
}

#[test]
fn files_of_a_write_that_failed_go_even_if_the_spec_has_changed_back() {
    let folder = Folder::with(many_tables(2));
    folder.succeed("run");
    let expected = folder.files("reports");
    // No file can replace a folder, so the run fails at its last table.
    let last = folder.path("reports/spec/tables/t6.md");
    std::fs::remove_file(&last).and_then(|()| std::fs::create_dir(&last)).unwrap();
    folder.write(SPEC, many_tables(1));
    expect(3, &mut folder.command("run"));
    assert!(folder.path("reports/spec/tables/t1.md").exists());

    std::fs::remove_dir(&last).unwrap();
    folder.write(SPEC, many_tables(2));
    folder.succeed("run");
    folder.assert_holds("reports", &expected);
}

#[test]
fn runs_at_once_show_only_whole_files_and_end_as_one_run_does() {
    for rewrite in [Rewrite::of_reports(), Rewrite::of_snapshots()] {
        let mut runs =
            [(); 3].map(|()| Running::start(&mut rewrite.folder.command(rewrite.arguments)));
        for run in &mut runs {
            run.until(|| {
                rewrite.assert_whole();
                false
            });
        }
        runs.into_iter().for_each(|run| drop(run.expect(0)));
        rewrite.folder.assert_holds(rewrite.output, &rewrite.new);
    }
}

#[test]
fn runs_at_once_of_two_specs_of_one_name_leave_the_first_and_refuse_the_second() {
    let folder = Folder::with(many_tables(1));
    folder.write("other/spec.toml", many_tables(2));
    let commands = ["run", "run other"];
    let alone = commands.map(|command| {
        folder.restore("reports", &Files::new());
        folder.succeed(command);
        folder.files("reports")
    });
    for _ in 0..3 {
        folder.restore("reports", &Files::new());
        let runs = commands.map(|run| Running::start(&mut folder.command(run)));
        let statuses = runs.map(|run| run.output().status.code().unwrap());
        assert!(statuses == [0, 2] || statuses == [2, 0], "{statuses:?}");
        folder.assert_holds("reports", &alone[usize::from(statuses[1] == 0)]);
    }
}

#[test]
fn a_removed_table_leaves_no_file_and_the_users_own_files_stay() {
    let theirs = [
        "reports/README.md",
        "reports/spec/notes.txt",
        "reports/spec/tables/mine.tex",
        "snapshots/spec/notes.txt",
        "snapshots/spec/table-mine.snap",
    ];
    let content = "---\nsource: tests/mine.rs\n---\n";
    let (folder, fresh) = (Folder::with(many_tables(1)), Folder::with(SMALL));
    for folder in [&folder, &fresh] {
        theirs.iter().for_each(|name| folder.write(name, content));
        folder.succeed("run");
        folder.succeed("check --accept");
    }
    folder.write(SPEC, SMALL);
    folder.succeed("run");
    folder.succeed("check --accept");
    for output in ["reports", "snapshots"] {
        folder.assert_holds(output, &fresh.files(output));
    }
    assert!(theirs.iter().all(|name| folder.read(name) == content));
}

#[test]
fn a_users_file_in_the_way_of_a_report_is_refused_and_kept() {
    let (folder, theirs) = (Folder::with(SMALL), "reports/spec/tables/costs.tex");
    folder.write(theirs, "mine");
    assert!(expect(2, &mut folder.command("run")).all().contains("costs.tex is in the way"));
    assert_eq!(folder.read(theirs), "mine");
    std::fs::remove_file(folder.path(theirs)).unwrap();
    assert!(folder.succeed("run").contains("Everything is in the cache"));
    folder.assert_holds("reports", &undisturbed(SMALL));
}

#[test]
fn a_list_of_files_that_is_damaged_or_points_outside_is_repaired_and_removes_nothing() {
    let folder = Folder::with(SMALL);
    folder.succeed("run");
    let expected = folder.files("reports");
    for list in ["<<<<<<< HEAD", &folder.read("reports/spec/.manifest.json")] {
        let outside = Path::new("../..").join(SPEC);
        let list = list.replace("\"files\": [", &format!("\"files\": [{outside:?},"));
        folder.write("reports/spec/.manifest.json", list);
        folder.succeed("run");
        folder.assert_holds("reports", &expected);
        assert_eq!(folder.read(SPEC), SMALL);
    }
}
