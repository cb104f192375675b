//! The contact plans of ION and DTNsim.

use relaylab_trace::{Error, Fault, Mismatch, Options, read_bytes};

use crate::{offered, read_as, reading, says, spans, try_read, warns};

/// A contact of the nodes 1 and 2 in each direction.
const BOTH_WAYS: &str = "a contact +0 +1000 1 2 9\na contact +0 +1000 2 1 9\n";

#[test]
fn a_whole_configuration_gives_its_contacts() {
    let text = "## begin ionadmin\n1 1 ''\ns\nm horizon +0\na contact -1 -1 1 1 0\n\
                a contact +1 +3600 1 1 100000\na contact +10 +30 1 2 100000 # up\n\
                a contact +10 +15 2 1 100000 1.0\na contact +15 +30 2 1 500\n\
                a range +1 +3600 1 2 1\n## end ionadmin\na scheme ipn 'ipnfw' 'ipnadminep'\n";
    let read = reading(text);
    assert_eq!((spans(&read), read.counts.self_contacts), (vec![[0.0, 20.0]], 1));
    assert!(says(&read, "links are two-way") && read.counts.other_commands == 6);
    assert_eq!(read_as(text, &read.format.to_string()).unwrap().trace, read.trace);
}

#[test]
fn a_plan_that_says_more_than_its_times_is_read_only_as_two_way() {
    for (line, expected) in [
        ("a contact +0 +1000 2 3 9", Mismatch::OneWay),
        ("a contact +900 +1001 2 1 9", Mismatch::OneWay),
        ("a contact +0 +1000 1 2 9 0.99", Mismatch::Uncertain("0.99".into())),
        ("c contact +0 1 2 9 0.5", Mismatch::Uncertain("0.5".into())),
        ("a contact +0 +1000 1 2 0", Mismatch::NoRate),
        ("a contact +0 +1000 1 2 9 0.0 250 0", Mismatch::Impaired("0.0 250 0".into())),
        ("a range +500 +600 2 1 11", Mismatch::LongRange("11".into())),
    ] {
        let text = format!("{BOTH_WAYS}{line}\n");
        for read in [try_read(&text), read_as(&text, "ion"), read_as(&text, "_,_,start,end,a,b")] {
            let error = read.unwrap_err();
            assert!(
                matches!(&error, Error::Plan { line: 3, mismatch, .. } if *mismatch == expected),
                "{line}: {error}"
            );
        }
        let read = read_as(&text, &offered(&try_read(&text).unwrap_err())[0]).unwrap();
        assert!(read.trace.duration() >= 1000.0 && says(&read, "as given"), "{line}");
    }
}

#[test]
fn what_does_not_bear_on_the_contacts_that_count_is_no_cause_for_refusal() {
    for line in [
        "a range +0 +1000 1 2 10",
        "a range +1000 +2000 1 2 900",
        "a range +0 +9 1 3 900",
        "s loop 0",
    ] {
        assert_eq!(spans(&reading(format!("{BOTH_WAYS}{line}\n"))), [[0.0, 1000.0]]);
    }
    let options = Options { drop_ids: vec!["3".into()], ..Options::default() };
    let text = format!("{BOTH_WAYS}a contact +0 +5000 2 3 0\n");
    assert_eq!(spans(&read_bytes(text.as_bytes(), &options).unwrap()), [[0.0, 1000.0]]);
}

#[test]
fn each_reference_time_counts_from_the_one_before() {
    let contact = "a contact +0 +5 1 2 9\n";
    let text = format!("{contact}@ +100\n{contact}@ +100\n{contact}@ 0\na contact +7 +8 1 2 9\n");
    assert_eq!(
        spans(&read_as(text, "two-way").unwrap()),
        [[0.0, 5.0], [7.0, 8.0], [100.0, 105.0], [200.0, 205.0]]
    );
}

#[test]
fn dates_mix_with_relative_times_only_once_the_start_is_given() {
    let text = "a contact +0 +60 1 2 9\na contact 2021/03/30-10:00:00 2021/03/30-10:01:00 2 3 9\n";
    assert!(matches!(try_read(text), Err(Error::Row { line: 2, fault: Fault::UnknownStart })));
    let started = read_as(format!("@ 2021/03/30-09:00:00\n{text}"), "two-way").unwrap();
    assert_eq!(spans(&started), [[0.0, 60.0], [3600.0, 3660.0]]);
}

#[test]
fn a_command_that_bears_on_the_contacts_is_never_passed_over() {
    for line in [
        "d contact +0 1 2",
        "@ soon",
        "@+5",
        "a contact +9 +3 1 2 9",
        "a contact +9",
        "s loop 1",
        "a fixed 2 3 9",
    ] {
        let error = read_as(format!("a contact +0 +60 1 2 9\n{line}\n"), "two-way").unwrap_err();
        assert_eq!(error.line(), Some(2), "{line}");
    }
}

#[test]
fn columns_can_still_be_given_for_a_plan() {
    let read =
        read_as("a contact +0 +60 1 2 9\na contact +70 +80 2 3 9\n", "_,_,start,end,a,b,two-way");
    let read = read.unwrap();
    assert!(spans(&read) == [[0.0, 60.0], [70.0, 80.0]] && warns(&read, "\"ion\""));
}
