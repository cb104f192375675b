//! Columns that say whether a link goes up or down, and those that only look as if they did.

use relaylab_trace::{Error, Fault};

use crate::{history, offered, read_as, reading, spans, text, try_read, warns};

/// The history as events, by a pattern in which T is the time, A and B the nodes and S the state.
fn events(header: &str, pattern: &str, [up, down]: [&str; 2]) -> String {
    let row = |line: &str| {
        let cells: Vec<&str> = line.split_whitespace().collect();
        let state = if cells[4] == "up" { up } else { down };
        let row = pattern.replace('T', cells[0]).replace('A', cells[2]).replace('B', cells[3]);
        row.replace('S', state) + "\n"
    };
    let text = text("events-one.txt");
    let rows = text.lines().filter(|line| line.contains("CONN")).map(row);
    format!("{header}\n{}", rows.collect::<String>())
}

#[test]
fn a_state_is_read_in_every_usual_spelling_under_any_name_or_none() {
    for words in [
        ["True", "False"],
        ["1", "0"],
        ["1.0", "0.0"],
        ["1", "-1"],
        ["ON", "OFF"],
        ["yes", "no"],
        ["connect", "disconnect"],
        ["LINK_UP", "LINK_DOWN"],
        ["start", "end"],
        ["WAHR", "FALSCH"],
    ] {
        for (header, pattern) in [
            ("t,a,b,state", "T,A,B,S"),
            ("Status;Time;Node 1;Node 2", "S;T;A;B"),
            ("t,is_connected,a,b", "T,S,A,B"),
            ("time,event_type,a,b", "T,S,A,B"),
            ("t,a,b,value", "T,A,B,S"),
            ("", "T A B S"),
            ("", "A,B,T,S"),
            ("", "T S A B"),
            ("", "T CONN A B S"),
        ] {
            let read = try_read(events(header, pattern, words));
            let read = read.unwrap_or_else(|error| panic!("{header} {pattern} {words:?}: {error}"));
            assert_eq!(read.trace, history(), "{header} {pattern} {words:?}");
        }
    }
}

#[test]
fn a_few_rows_are_events_under_a_header_and_in_doubt_without_one() {
    let rows = "100,x,y,1\n150,x,y,0\n400,y,z,1\n420,y,z,0\n";
    let expected = [[0.0, 50.0], [300.0, 320.0]];
    assert_eq!(spans(&reading(format!("t,a,b,state\n{rows}"))), expected);
    let formats = offered(&try_read(rows).unwrap_err());
    assert_eq!(formats, ["t,a,b,state", "t,a,b"]);
    assert_eq!(spans(&read_as(rows, &formats[0]).unwrap()), expected);
}

#[test]
fn a_column_of_two_values_that_do_not_pair_up_is_ignored() {
    let samples = |header: &str, value: fn(usize, &str) -> &'static str| {
        let text = text("samples.dat");
        let rows =
            text.lines().enumerate().map(|(row, line)| format!("{line} {}\n", value(row, line)));
        format!("{header}\n{}", rows.collect::<String>())
    };
    for text in [
        samples("t a b same_class", |_, line| if line.ends_with('5') { "true" } else { "false" }),
        samples("", |row, _| if row * row % 7 < 2 { "1" } else { "0" }),
        samples("t a b connected", |_, _| "1"),
        samples("t a b state", |_, _| "Ohio"),
    ] {
        assert_eq!(reading(&text).trace, history(), "{text}");
    }
}

#[test]
fn a_state_that_cannot_be_read_is_refused() {
    let error = try_read(events("t,a,b,state", "T,A,B,S", ["an", "aus"])).unwrap_err();
    assert!(matches!(error, Error::Row { fault: Fault::UnknownStates { column: 4, .. }, .. }));

    let intervals = "start,end,a,b,connected\n0,5,1,2,true\n5,9,1,2,false\n9,20,2,3,true\n";
    let error = try_read(intervals).unwrap_err();
    assert!(matches!(error, Error::Row { fault: Fault::StateBesideEnd { column: 5, .. }, .. }));
    assert_eq!(spans(&read_as(intervals, &offered(&error)[0]).unwrap()), [[0.0, 9.0], [9.0, 20.0]]);
    let mended = intervals.replace("5,9,1,2,false\n", "");
    assert_eq!(spans(&reading(mended)), [[0.0, 5.0], [9.0, 20.0]]);
}

#[test]
fn a_format_that_leaves_out_the_state_is_warned_of() {
    let text = events("t,a,b,state", "T,A,B,S", ["on", "off"]);
    assert!(warns(&read_as(text, "t,a,b").unwrap(), "leaves out column 4"));
}
