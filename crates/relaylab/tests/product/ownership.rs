//! relaylab removes and replaces only what it knows to be its own.

use std::fs;

use crate::support::{EXAMPLE, Folder};

fn with_table(name: &str) -> String {
    format!("{EXAMPLE}[[table]]\nname = '{name}'\nrows = ['policy']\nvalues = ['cost']\n")
}

/// Turns a snapshot into one of the first format, which names no spec.
fn unname(folder: &Folder, name: &str) {
    let text = folder.read(name);
    let is_new =
        |line: &&str| ["input_file:", "info:", "  "].iter().any(|start| line.starts_with(start));
    folder.write(
        name,
        text.lines()
            .filter(|line| !is_new(line))
            .map(|line| format!("{line}\n"))
            .collect::<String>(),
    );
}

#[test]
fn the_snapshots_of_a_spec_that_lies_far_away_stay() {
    let folder = Folder::with(EXAMPLE);
    folder.write("far/and/away/night.toml", EXAMPLE);
    folder.expect(0, "check --accept far/and/away");
    folder.expect(0, "check --accept");
    assert!(!folder.expect(0, "check").out.contains("night"));

    unname(&folder, "snapshots/night/table-results.snap");
    assert!(
        folder.expect(0, "check --accept").out.contains("No spec was found for snapshots/night")
    );
    folder.expect(0, "check far/and/away");
}

#[test]
fn the_snapshots_of_a_spec_go_once_its_own_folder_shows_that_it_is_gone() {
    let folder = Folder::with(EXAMPLE);
    folder.write("experiments/old.toml", EXAMPLE);
    folder.write("far/away/other.toml", EXAMPLE);
    folder.expect(0, "check --accept");
    fs::remove_file(folder.path("experiments/old.toml")).unwrap();
    folder.expect(0, "check --accept far/away");
    folder.expect(0, "check --accept experiments/spec.toml");
    assert!(folder.expect(1, "check").out.contains("old/table-results.snap belongs to nothing"));
    folder.expect(0, "check --accept");
    assert!(!folder.path("snapshots/old").exists() && folder.path("snapshots/other").exists());
}

#[test]
fn a_spec_of_the_same_stem_cannot_take_anothers_snapshots_until_that_one_is_gone() {
    let folder = Folder::with(with_table("first"));
    folder.write("slow/spec.toml", with_table("second"));
    folder.expect(0, "check --accept");
    let before = folder.files("snapshots");
    assert!(
        folder.expect(2, "check --accept slow").err.contains("snapshots of experiments/spec.toml")
    );
    assert_eq!(folder.files("snapshots"), before);

    fs::remove_file(folder.path("experiments/spec.toml")).unwrap();
    folder.expect(0, "check --accept slow");
    assert!(folder.read("snapshots/spec/table-second.snap").contains("../../slow/spec.toml"));
    assert_eq!(folder.files("snapshots").len(), 1);
}

#[test]
fn snapshots_of_the_first_format_open_and_are_given_their_spec_when_accepted() {
    let folder = Folder::with(with_table("kept") + "[[table]]\nname = 'dropped'");
    folder.expect(0, "check --accept");
    let named = folder.read("snapshots/spec/table-kept.snap");
    ["kept", "dropped"]
        .iter()
        .for_each(|name| unname(&folder, &format!("snapshots/spec/table-{name}.snap")));
    folder.expect(0, "check");

    // A spec that shares no snapshot with them may be another of the same stem.
    folder.write("far/away/spec.toml", with_table("other"));
    folder.expect(0, "check --accept far/away");
    assert_eq!(folder.files("snapshots").len(), 3);
    fs::remove_file(folder.path("snapshots/spec/table-other.snap")).unwrap();

    folder.write("experiments/spec.toml", with_table("kept"));
    folder.expect(1, "check");
    folder.expect(0, "check --accept");
    assert_eq!(folder.files("snapshots").into_values().collect::<Vec<_>>(), [named.as_bytes()]);
}

#[test]
fn a_report_whose_spec_was_renamed_is_pointed_out_and_kept() {
    let folder = Folder::with(EXAMPLE);
    assert!(!folder.expect(0, "run").err.contains("warning"));
    fs::rename(folder.path("experiments/spec.toml"), folder.path("experiments/new.toml")).unwrap();
    for command in ["run", "run experiments/new.toml"] {
        assert!(
            folder.expect(0, command).err.contains("warning: no spec was found for reports/spec,")
        );
    }
    assert!(folder.path("reports/spec/results.csv").exists());
}

#[test]
fn another_programs_cache_is_left_alone() {
    let folder = Folder::with(EXAMPLE);
    for name in [".gitignore", "lock", "logs/today.log", "tool/objects.pack"] {
        folder.write(format!("home/.cache/{name}"), "theirs");
    }
    let before = folder.files("home/.cache");
    folder.expect(0, "run --out home");
    assert!(folder.expect(0, "run --out home").err.contains("Everything is in the cache"));
    folder.expect(0, "cache clear --out home");
    assert_eq!(folder.files("home/.cache"), before);
}

#[test]
fn a_cache_of_the_first_release_is_still_ours() {
    let folder = Folder::with(EXAMPLE);
    folder.write("reports/.cache/.gitignore", "*\n");
    folder.write("reports/.cache/0123456789abcdef/0123456789abcdef.pack", "old");
    folder.expect(0, "run");
    assert!(folder.expect(0, "cache").out.contains("3 bytes is from other versions"));
}

#[cfg(unix)]
#[test]
fn a_link_in_a_report_is_refused_before_anything_is_written() {
    let folder = Folder::with(with_table("costs"));
    folder.expect(0, "run");
    let table = folder.path("reports/spec/tables/costs.tex");
    fs::rename(&table, folder.path("costs.tex")).unwrap();
    std::os::unix::fs::symlink(folder.path("costs.tex"), &table).unwrap();
    let before = folder.files("reports");
    assert!(folder.expect(2, "run --set network.copy_cost=2").err.contains("costs.tex is a link"));
    assert!(table.is_symlink() && folder.files("reports") == before);
}

#[test]
fn latex_files_that_were_committed_without_their_manifest_are_still_replaced() {
    let (author, clone) = (Folder::with(with_table("costs")), Folder::with(with_table("costs")));
    author.expect(0, "run --set network.copy_cost=2");
    for name in ["reports/spec/tables/costs.tex", "reports/spec/macros.tex"] {
        clone.write(name, author.read(name));
    }
    clone.expect(0, "run");
    assert!(clone.read("reports/spec/tables/costs.tex").contains("84"));
}

const GONE: &str = "The spec of this report is gone";

#[test]
fn a_report_is_marked_on_its_pages_and_in_the_index_for_as_long_as_its_spec_is_gone() {
    let folder = Folder::with(EXAMPLE);
    folder.write("far/and/away/night.toml", EXAMPLE);
    folder.expect(0, "run far/and/away");
    assert!(!folder.expect(0, "run").err.contains("warning"));
    let before = folder.files("reports");

    fs::remove_file(folder.path("far/and/away/night.toml")).unwrap();
    // Another spec of that name does not stand in for it.
    folder.write("night.toml", EXAMPLE);
    for _ in 0..2 {
        folder.expect(0, "run");
        for page in ["README.md", "index.html"] {
            let marks = |at| folder.read(&format!("reports/{at}{page}")).matches(GONE).count();
            assert_eq!(["", "night/", "spec/"].map(marks), [1, 1, 0], "{page}");
        }
    }
    folder.write("far/and/away/night.toml", EXAMPLE);
    folder.expect(0, "run");
    folder.assert_holds("reports", &before);
}

#[test]
fn a_spec_cannot_take_the_report_of_another_of_its_name_and_each_remedy_works() {
    let remedies: [fn(&Folder) -> &str; 4] = [
        |_| "run b/one.toml --out other",
        |folder| {
            fs::rename(folder.path("b/one.toml"), folder.path("b/two.toml")).unwrap();
            "run b"
        },
        |folder| {
            fs::rename(folder.path("a/one.toml"), folder.path("a/two.toml")).unwrap();
            "run b"
        },
        |folder| {
            fs::remove_dir_all(folder.path("reports/one")).unwrap();
            "run b"
        },
    ];
    for remedy in remedies {
        let folder = Folder::new();
        folder.write("a/one.toml", with_table("first"));
        folder.write("b/one.toml", with_table("second").replace("relays = 50", "relays = 40"));
        folder.expect(0, "run a/one.toml");
        let before = (folder.files("reports"), folder.packs());
        let said = folder.expect(2, "run b/one.toml").err;
        assert!(said.contains("reports/one is the report of a/one.toml, and b/one.toml"), "{said}");
        assert!(
            (folder.files("reports"), folder.packs()) == before,
            "it is refused before the work"
        );
        folder.expect(0, remedy(&folder));
    }
}

#[test]
fn a_spec_that_has_moved_keeps_its_report() {
    let folder = Folder::with(EXAMPLE);
    folder.expect(0, "run");
    fs::rename(folder.path("experiments"), folder.path("specs")).unwrap();
    assert!(!folder.expect(0, "run specs --set network.copy_cost=2").err.contains("warning"));
    assert!(!folder.read("reports/README.md").contains(GONE));
}

#[test]
fn another_programs_manifest_and_snapshot_are_in_the_way() {
    for (name, content, command) in [
        ("reports/spec/.manifest.json", r#"{ "version": 2 }"#, "run"),
        ("snapshots/spec/table-results.snap", "---\nsource: tests/a.rs\n---\n", "check --accept"),
    ] {
        let folder = Folder::with(EXAMPLE);
        folder.write(name, content);
        assert!(folder.expect(2, command).err.contains(&format!("{name} is in the way")));
        assert_eq!(folder.read(name), content);
    }
}

const CONTACTS: &str = "start,end,a,b\n0,5,1,2\n10,15,2,3\n90,99,1,3\n";

#[test]
fn plots_and_exports_replace_only_what_relaylab_wrote_and_nobody_has_changed() {
    for (option, file) in [("--plots .", "rhythm.csv"), ("--export-one notes.txt", "notes.txt")] {
        let (folder, command) = (Folder::with_trace(CONTACTS), format!("trace trace.csv {option}"));
        let assert_refused = |cause: &str| {
            let before = folder.files("");
            let said = folder.expect(2, &command).err;
            assert!(said.contains(&format!("{file} is in the way, and {cause}")), "{said}");
            folder.assert_holds("", &before);
        };
        folder.write(file, "mine");
        assert_refused("is not known");

        fs::remove_file(folder.path(file)).unwrap();
        folder.expect(0, &command);
        let first = folder.read(file);
        folder.write("trace.csv", format!("{CONTACTS}500,600,3,4\n"));
        folder.expect(0, &command);
        assert_ne!(folder.read(file), first);

        folder.write(file, folder.read(file) + "mine");
        assert_refused("has changed");
    }
}

#[test]
fn an_export_cannot_have_the_path_of_a_plot() {
    let folder = Folder::with_trace(CONTACTS);
    let said = folder.expect(2, "trace trace.csv --plots . --export-one gaps.csv").err;
    assert!(said.contains("would be written twice") && folder.files("").len() == 1, "{said}");
}
