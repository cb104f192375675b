//! What earlier releases stored still opens, and what is stored today holds in any clone.

use std::fs;

use crate::support::{EXAMPLE, Folder, SPEC};

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stored");
const OLD_SPEC: &str = "experiments/appendix-d.toml";

/// A clone of a project, as each release left it.
fn clones() -> [Folder; 2] {
    ["first", "second"].map(|release| {
        let folder = Folder::new();
        for (name, content) in folder.files(format!("{STORED}/{release}")) {
            folder.write(name, content);
        }
        folder
    })
}

#[test]
fn reports_and_snapshots_of_earlier_releases_are_brought_up_to_date() {
    for old in clones() {
        old.expect(0, "check");
        let fresh = Folder::new();
        fresh.write(OLD_SPEC, old.read(OLD_SPEC) + "[[table]]\nname = 'added'\n");
        old.write(OLD_SPEC, fresh.read(OLD_SPEC));
        for folder in [&old, &fresh] {
            assert!(!folder.expect(0, "run").err.contains("warning"));
        }
        old.assert_holds("reports", &fresh.files("reports"));
    }
}

#[test]
fn a_report_of_an_earlier_release_stays_in_the_index_and_is_marked_once_its_spec_is_gone() {
    for old in clones() {
        let before = old.files("reports/appendix-d");
        old.write(SPEC, EXAMPLE);
        old.expect(0, "run experiments/spec.toml");
        old.assert_holds("reports/appendix-d", &before);
        assert!(old.read("reports/README.md").contains("| **Appendix D: the timer is"));

        fs::remove_file(old.path(OLD_SPEC)).unwrap();
        old.expect(0, "run");
        for page in ["reports/README.md", "reports/appendix-d/README.md"] {
            assert!(old.read(page).contains("The spec of this report is gone"), "{page}");
        }
    }
}

#[test]
fn a_report_of_an_earlier_release_does_not_pass_to_another_spec_of_its_name() {
    for old in clones() {
        let before = old.files("reports");
        old.write("other/appendix-d.toml", EXAMPLE);
        let said = old.expect(2, "run other").err;
        assert!(said.contains(&format!("may be the report of {OLD_SPEC}")), "{said}");
        old.assert_holds("reports", &before);
        old.expect(0, "run");
    }
}

#[test]
fn a_clone_at_another_path_regenerates_the_same_reports() {
    let (author, clone) = (Folder::with(EXAMPLE), Folder::new());
    author.expect(0, "run");
    for (name, content) in author.files("") {
        clone.write(std::path::Path::new("deep/down").join(name), content);
    }
    let [specs, out] = ["experiments", "reports"].map(|name| clone.path("deep/down").join(name));
    clone.expect(0, &format!("run {} --out {}", specs.display(), out.display()));
    clone.assert_holds(out, &author.files("reports"));
}

#[test]
fn no_path_of_the_machine_goes_into_a_report() {
    // The checkout and the temporary folder seldom share more than the root.
    let (folder, spec) = (Folder::new(), format!("{STORED}/second/{OLD_SPEC}"));
    folder.write("trace.csv", "start,end,a,b\n0,5,1,2\n10,15,2,3\n90,99,1,3\n");
    folder.write(
        "replayed.toml",
        "network = { destinations = 1, sources = 1, target = 1, copy_cost = 1 }\n\
         run = { methods = 'replay', policies = 'always', replicates = 10 }",
    );
    for _ in 0..2 {
        folder.expect(0, &format!("run {spec}"));
    }
    let trace = folder.path("trace.csv");
    folder.expect(0, &format!("run replayed.toml --set trace.path={}", trace.display()));
    assert!(folder.read("reports/replayed/README.md").contains("--set trace.path="));
    for (name, content) in folder.files("reports") {
        let content = String::from_utf8_lossy(&content);
        for path in [&spec[1..], &trace.to_str().unwrap()[1..]] {
            assert!(!content.contains(path), "{name:?} holds {path}");
        }
    }
    folder.write("appendix-d.toml", EXAMPLE);
    folder.expect(2, "run appendix-d.toml");
}
