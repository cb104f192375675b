//! The export for the ONE simulator.

use relaylab_trace::{OneExport, Options, Reading, read_bytes};

use crate::{history, reading};

fn written(export: &OneExport) -> String {
    let mut bytes = Vec::new();
    export.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn events(reading: &Reading, whole_samples: bool) -> Vec<String> {
    let text = written(&OneExport::of(reading, whole_samples));
    text.lines().filter(|line| !line.starts_with('#')).map(String::from).collect()
}

#[test]
fn an_export_is_the_one_simulators_format_and_reads_back() {
    let read = reading("start,end,a,b\n10,12.5,x,y\n12.5,12.5,z,y\n");
    assert_eq!(
        events(&read, false),
        ["0 CONN 0 1 up", "2.5 CONN 1 2 up", "2.5 CONN 0 1 down", "2.5 CONN 1 2 down"]
    );
    assert!(written(&OneExport::of(&read, false)).contains("# host 2: \"z\""));
    assert_eq!(reading(written(&OneExport::new(&history()))).trace, history());
}

#[test]
fn whole_samples_end_a_step_later_and_without_them_there_is_a_warning() {
    let read = reading("t,a,b\n0,x,y\n0.1,x,y\n0.2,x,y\n0.4,x,y\n");
    assert_eq!(
        events(&read, true),
        ["0 CONN 0 1 up", "0.3 CONN 0 1 down", "0.4 CONN 0 1 up", "0.5 CONN 0 1 down"]
    );
    assert!(OneExport::of(&read, false).warning().unwrap().contains("1 such among its 2 contacts"));
    assert_eq!(OneExport::of(&read, true).warning(), None);
}

#[test]
fn sampled_intervals_are_made_whole_by_a_given_step() {
    let text = "start,end,a,b\n0,0,x,y\n100,240,x,y\n600,600,x,y\n";
    assert!(OneExport::of(&reading(text), true).warning().unwrap().contains("changed nothing"));
    let read = read_bytes(text.as_bytes(), &Options { step: Some(120.0), ..Options::default() });
    assert_eq!(
        events(&read.unwrap(), true),
        ["0 CONN 0 1 up", "360 CONN 0 1 down", "600 CONN 0 1 up", "720 CONN 0 1 down"]
    );
}

#[test]
fn hosts_keep_their_numbers_only_if_they_came_from_the_simulator() {
    for (text, first, hosts) in [
        ("0 CONN 3 17 up\n5 CONN 3 17 down\n", "0 CONN 3 17 up", 18),
        ("@0.00 p3 <-> c17 up\n@5.00 p3 <-> c17 down\n", "0 CONN 17 3 up", 18),
        ("0 CONN p3 c3 up\n5 CONN p3 c3 down\n", "0 CONN 0 1 up", 2),
        ("start,end,a,b\n0,5,3,17\n", "0 CONN 0 1 up", 2),
    ] {
        let read = reading(text);
        assert_eq!(events(&read, false)[0], first);
        assert!(OneExport::of(&read, false).description().contains(&format!("Its {hosts} hosts")));
    }
}
