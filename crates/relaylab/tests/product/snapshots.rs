//! `relaylab check` guards the numbers.

use std::fs;

use crate::support::{EXAMPLE, Folder};

const TABLE: &str = "[[table]]\nname = 'costs'\nrows = ['policy']\nvalues = ['cost']\n";

fn accepted(spec: &str) -> Folder {
    let folder = Folder::with(spec);
    folder.expect(0, "check --accept");
    folder
}

#[test]
fn a_change_of_1e_4_in_the_rate_fails_and_one_of_1e_9_passes() {
    let folder = accepted(&[EXAMPLE, TABLE].concat());
    folder.expect(0, "check --set network.meeting_rate=0.001000000001");
    folder.write("experiments/spec.toml", EXAMPLE.replace("0.001", "0.0010001") + TABLE);
    folder.expect(1, "check");
    assert!(!folder.path("reports").exists());
    assert!(folder.expect(0, "run").out.contains("table-costs.snap differs"));
    folder.expect(0, "check --accept");
    folder.expect(0, "check");
}

#[test]
fn a_failing_check_opens_with_the_inputs_and_then_gives_the_macros_and_the_largest_changes() {
    let sweep = "[sweep]\ncopy_cost = [0.5, 1, 2, 4]\n[[check]]\nkind = 'optimal-policy'\n";
    let table = "[[table]]\nname = 'costs'\nvalues = ['delay', 'cost']\n";
    let macros = "[[macro]]\nname = 'Stop'\nvalue = 'stop_time'\nwhere = { copy_cost = 1, policy = 'timer' }";
    let folder = accepted(&[EXAMPLE, sweep, table, macros].concat());
    insta_cmd::assert_cmd_snapshot!(
        "changed",
        folder.command("check --set network.meeting_rate=0.0011")
    );
}

#[test]
fn a_value_of_1e_12_is_neither_printed_nor_compared_as_zero() {
    // One destination meets one of ten sources at the rate 10¹², so the delay is 10⁻¹².
    let network = "[network]\ndestinations = 1\nrelays = 10\nsources = 10\ntarget = 1\nmeeting_rate = 1e11\ncopy_cost = 0\n";
    let folder = accepted(&format!("{network}[run]\npolicies = ['never']\n{TABLE}"));
    assert!(folder.expect(0, "run").out.contains("1.000e-12"));
    folder.expect(1, "check --set network.meeting_rate=2e11");
}

#[test]
fn a_snapshot_that_is_missing_damaged_or_left_over_fails() {
    let folder = accepted(&[EXAMPLE, TABLE].concat());
    let stored = folder.read("snapshots/spec/table-costs.snap");
    for (name, content, complaint) in [
        ("spec/table-costs.snap", "<<<<<<< HEAD", "cannot read the snapshot"),
        ("spec/table-old.snap", &stored, "table-old.snap belongs to nothing"),
        (
            "gone/table-costs.snap",
            &stored.replace("spec.toml", "gone.toml"),
            "gone/table-costs.snap belongs to nothing",
        ),
    ] {
        folder.write(format!("snapshots/{name}"), content);
        assert!(folder.expect(1, "check").out.contains(complaint));
        folder.expect(0, "check --accept");
        assert_eq!(
            folder.files("snapshots").into_values().collect::<Vec<_>>(),
            [stored.as_bytes()]
        );
    }
    fs::remove_dir_all(folder.path("snapshots")).unwrap();
    assert!(folder.expect(1, "check").out.contains("table-costs.snap is missing"));
}

#[test]
fn accepting_keeps_what_belongs_to_other_specs_and_other_tools() {
    let folder = accepted(EXAMPLE);
    folder.write("slow/night.toml", EXAMPLE);
    folder.write("snapshots/tests/parser__empty.snap", "---\nsource: src/parser.rs\n---\n");
    folder.expect(0, "check slow --accept");
    folder.expect(0, "check experiments/spec.toml --accept");
    folder.expect(0, "check --accept");
    assert_eq!(folder.files("snapshots").len(), 3);
}

#[test]
fn a_failed_check_fails_even_when_accepting_and_still_leaves_a_whole_report() {
    let folder =
        Folder::with(format!("{EXAMPLE}[[check]]\nkind = 'value'\ncolumn = 'cost'\nat_most = 1"));
    folder.expect(1, "check --accept");
    folder.expect(1, "run");
    let checks: serde_json::Value =
        serde_json::from_str(&folder.read("reports/spec/checks.json")).unwrap();
    assert_eq!([&checks[0]["kind"], &checks[0]["verdict"]], ["value", "fail"]);
    assert!(folder.read("reports/spec/README.md").contains("not at most 1"));
}

#[test]
fn the_command_that_is_suggested_keeps_an_awkward_name_as_text() {
    let folder = Folder::new();
    folder.write("it's$HOME.toml", EXAMPLE);
    let out = folder.expect(1, "check it's$HOME.toml --snapshots kept").out;
    assert!(out.contains(r"relaylab check --accept --snapshots kept 'it'\''s$HOME.toml'"), "{out}");
}
