//! Traces and files of packets that tempt a reader into a wrong answer. Each gives its right one, or is
//! refused with a remedy that leads to it.

use std::fs;
use std::path::Path;

use relaylab::{PacketClock, PlanRequest, Runner, Spec, Trace, TraceOptions};

use crate::support::{Folder, column};

/// A folder with a copy of all the inputs.
fn inputs() -> Folder {
    let folder = Folder::new();
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/reading");
    for entry in fs::read_dir(data).unwrap().map(Result::unwrap) {
        folder.write(entry.file_name(), fs::read(entry.path()).unwrap());
    }
    folder
}

fn replace(folder: &Folder, file: &str, old: &str, new: &str) {
    let text = folder.read(file);
    assert!(text.contains(old), "{file} has no {old:?}");
    folder.write(file, text.replace(old, new));
}

/// The nodes, the contacts and the duration that `relaylab trace` finds.
#[track_caller]
fn figures(folder: &Folder, arguments: &str) -> [f64; 3] {
    let found = folder.json(&format!("trace {arguments}"));
    ["nodes", "contacts", "duration"].map(|key| found[key].as_f64().unwrap())
}

/// Some columns of a spec's only row.
#[track_caller]
fn answer<const N: usize>(folder: &Folder, spec: &str, columns: [&str; N]) -> [f64; N] {
    let results = Spec::load(folder.path(spec), &[]).unwrap().run().unwrap();
    assert_eq!(results.rows().count(), 1);
    columns.map(|name| column(&results, name)[0])
}

/// The message of a command that must be refused, and must say all of some words.
#[track_caller]
fn refusal(folder: &Folder, arguments: &str, words: &[&str]) -> String {
    let message = folder.expect(2, arguments).err;
    assert!(words.iter().all(|words| message.contains(words)), "{message}");
    message
}

#[test]
fn true_and_false_are_up_and_down() {
    let folder = inputs();
    let expected = figures(&folder, "state-booleans.csv");
    assert_eq!(expected[1], 40.0);
    let text = folder.read("state-booleans.csv");
    for [up, down] in [["up", "down"], ["1", "0"], ["on", "off"]] {
        folder.write("respelt.csv", text.replace("True", up).replace("False", down));
        assert_eq!(figures(&folder, "respelt.csv"), expected, "{up}");
    }
}

#[test]
fn a_link_with_two_ups_lasts_until_its_second_down() {
    let trace = Trace::read(inputs().path("overlapping-ups.txt"), &TraceOptions::new()).unwrap();
    let spans: Vec<_> = trace.contacts().map(|(start, end, _)| [start, end]).collect();
    assert_eq!(spans, [[0.0, 100.0], [200.0, 210.0], [900.0, 910.0]]);
}

#[test]
fn a_plan_that_two_way_links_do_not_describe_is_read_only_if_the_format_says_so() {
    let folder = inputs();
    for (file, cause, duration) in [
        ("plan-one-way.txt", "line 1: the contact goes one way", 30.0),
        ("plan-far.txt", "line 5: light takes 1200 s", 300.0),
        ("plan-unsure.txt", "line 1: the contact has a confidence of 0.1", 300.0),
    ] {
        refusal(&folder, &format!("trace {file}"), &[cause, "(--format) to \"two-way\""]);
        assert_eq!(figures(&folder, &format!("{file} --format two-way")), [3.0, 2.0, duration]);
    }
    assert_eq!(figures(&folder, "plan-registration.txt"), [3.0, 2.0, 300.0]);
}

#[test]
fn a_loop_and_a_fixed_link_must_be_written_out() {
    let (folder, file) = (inputs(), "plan-loop.txt");
    refusal(&folder, "trace plan-loop.txt --format two-way", &["line 1: the plan runs in a loop"]);
    replace(&folder, file, "s loop 1\n", "");
    refusal(&folder, "trace plan-loop.txt", &["line 3: the plan has a fixed link"]);
    let both_ways = "a contact +0 +120 n2 n3 9\na contact +0 +120 n3 n2 9\n\
                     @ +100\na contact +0 +20 n1 n2 9\na contact +0 +20 n2 n1 9";
    replace(&folder, file, "a fixed n2 n3 100000 0 0 0", both_ways);
    assert_eq!(figures(&folder, file), [3.0, 3.0, 120.0]);
}

#[test]
fn movement_and_json_are_refused_as_what_they_are_whatever_the_format() {
    let folder = inputs();
    for (file, kind) in [("ns2-movement.tcl", "movement"), ("edges.json", "is JSON")] {
        for options in ["", "--format a,b,t", "--skip-broken"] {
            let message = refusal(&folder, &format!("trace {file} {options}"), &[kind]);
            assert!(!message.split_once("help:").unwrap().1.contains("--"), "{message}");
        }
    }
}

#[test]
fn utf16_with_no_mark_is_refused_until_it_is_saved_as_utf8() {
    let (folder, text) = (Folder::new(), "t,a,b\n0,1,2\n5,2,3\n");
    folder.write("trace.csv", Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
    refusal(&folder, "trace trace.csv", &["UTF-16 with no byte-order mark", "UTF-8"]);
    folder.write("trace.csv", text);
    assert_eq!(figures(&folder, "trace.csv"), [3.0, 2.0, 5.0]);
}

#[test]
fn dropping_other_nodes_moves_no_packet() {
    let folder = inputs();
    assert_eq!(answer(&folder, "drop-ids.toml", ["reached", "delay"]), [1.0, 500.0]);
    // This one is born before the first contact that is kept.
    replace(&folder, "one-packet.csv", "1000,", "600,");
    assert_eq!(answer(&folder, "drop-ids.toml", ["reached", "delay"]), [1.0, 900.0]);
    replace(&folder, "one-packet.csv", ",3", ",9");
    refusal(&folder, "run drop-ids.toml", &["line 2: `keep_ids` or `drop_ids` leaves out `9`"]);
}

#[test]
fn a_range_of_ids_needs_no_trace() {
    assert_eq!(answer(&inputs(), "id-range.toml", ["destinations"]), [3.0]);
}

#[test]
fn a_size_has_the_marks_of_the_times_beside_it() {
    let folder = inputs();
    let marked = answer(&folder, "thousands.toml", ["reached", "delay", "dropped"]);
    replace(&folder, "thousands-packets.csv", "2.500", "2500");
    assert_eq!(answer(&folder, "thousands.toml", ["reached", "delay", "dropped"]), marked);
    // A packet of 2.5 bytes would leave room for all, and one that fills the buffer does not.
    assert!(marked[2] > 0.0);
}

#[test]
fn a_row_of_units_is_read() {
    let folder = inputs();
    folder.write("one-packet.csv", "time,source,destination\nms,id,id\n1200000,2,3\n");
    assert_eq!(answer(&folder, "drop-ids.toml", ["reached", "delay"]), [1.0, 300.0]);
}

#[test]
fn the_ordinary_files_of_the_one_run() {
    let folder = inputs();
    for (spec, expected) in [
        ("one-early.toml", [1.0, 870.0]),
        ("one-lonely.toml", [0.5, 590.0]),
        ("one-static.toml", [1.0, 2.0]),
    ] {
        assert_eq!(answer(&folder, spec, ["reached", "latency"]), expected, "{spec}");
    }
    folder.write("one-early.txt", "30 C M1 p0 c2 1000\n6000 C M2 p0 c2 1000\n");
    assert_eq!(answer(&folder, "one-early.toml", ["reached", "latency"]), [0.5, 870.0]);
    // The link of the hosts 0 and 2 now stays up, and takes the late message at once.
    replace(&folder, "one-contacts.txt", "5010 CONN 0 2 down\n", "");
    assert_eq!(answer(&folder, "one-early.toml", ["reached", "latency"]), [1.0, 435.0]);
}

#[test]
fn a_fixed_network_has_a_duration_only_under_a_file_of_packets_or_with_a_down() {
    let folder = inputs();
    let plan = folder
        .json("plan --trace one-static.txt --packets one-static.txt --ttl 600 --bandwidth 1000");
    assert_eq!(plan["recommended"]["delay"], 2.0, "{plan}");
    refusal(&folder, "trace one-static.txt", &["never go down", "add a `down`"]);
    folder.write("ended.txt", folder.read("one-static.txt") + "600 CONN 0 1 down\n");
    assert_eq!(figures(&folder, "ended.txt"), [3.0, 2.0, 600.0]);
}

#[test]
fn responses_and_removals_are_refused_until_they_are_taken_out() {
    let folder = inputs();
    refusal(&folder, "run one-replies.toml", &["line 1: `1000` asks for a response"]);
    replace(&folder, "one-replies.txt", "1000 1000", "1000");
    refusal(&folder, "run one-replies.toml", &["line 3: `330 R M2 1` removes a message"]);
    replace(&folder, "one-replies.txt", "330 R M2 1\n", "");
    assert_eq!(answer(&folder, "one-replies.toml", ["reached", "latency"]), [1.0, 585.0]);
}

#[test]
fn times_that_fit_two_clocks_are_refused_until_the_spec_names_one() {
    let folder = inputs();
    refusal(&folder, "run two-clocks.toml", &["line 2", "`packet_clock`", "\"first-contact\""]);
    replace(&folder, "two-clocks.toml", "ttl = 1000", "ttl = 1000, packet_clock = 'trace'");
    assert_eq!(answer(&folder, "two-clocks.toml", ["reached", "delay"]), [1.0, 500.0]);
    replace(&folder, "two-clocks.toml", "'trace'", "'first-contact'");
    assert_eq!(answer(&folder, "two-clocks.toml", ["reached", "delay"]), [0.0, 1000.0]);
    replace(&folder, "two-clocks.toml", "\"one-packet.csv\"", "5");
    refusal(&folder, "run two-clocks.toml", &["packet_clock", "is of no use"]);
}

#[test]
fn a_plan_takes_the_clock_too() {
    let folder = inputs();
    let plan = "plan --trace clock-trace.csv --packets one-packet.csv --ttl 1000";
    refusal(&folder, plan, &["--packet-clock"]);
    let found = folder.json(&format!("{plan} --packet-clock trace"));
    assert_eq!(found["recommended"]["delay"], 500.0, "{found}");

    let trace = Trace::read(folder.path("clock-trace.csv"), &TraceOptions::new()).unwrap();
    let request =
        PlanRequest::new().trace(&trace).packet_file(folder.path("one-packet.csv")).ttl(1000.0);
    assert!(Runner::new().plan(&request).is_err());
    let of_library = Runner::new().plan(&request.packet_clock(PacketClock::Trace)).unwrap().json();
    let of_library: serde_json::Value = serde_json::from_str(&of_library).unwrap();
    assert_eq!(of_library["recommended"], found["recommended"]);
}

#[test]
fn a_bandwidth_on_contacts_of_no_length_is_refused_until_they_have_a_step() {
    let folder = inputs();
    folder.write("one-contacts.txt", "t,a,b\n0,0,1\n913,1,2\n");
    folder.write("one-early.txt", "0 C M1 0 2 1000\n");
    replace(&folder, "one-early.toml", "ttl = 2000", "ttl = 2000, bandwidth = 500");
    refusal(&folder, "run one-early.toml", &["no contact of the trace has a length", "`step`"]);
    replace(&folder, "one-early.toml", "contacts.txt\"", "contacts.txt\", step = 20");
    assert_eq!(answer(&folder, "one-early.toml", ["reached", "delay"]), [1.0, 915.0]);
}
