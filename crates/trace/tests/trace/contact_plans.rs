//! The contact plans of ION and DTNsim.

use relaylab_trace::{Error, Fault};

use crate::{read_as, reading, says, spans, try_read, warns};

#[test]
fn a_whole_configuration_gives_its_contacts_as_two_way_links() {
    let text = "## begin ionadmin\n1 1 ''\ns\nm horizon +0\na contact +1 +3600 1 1 100000\n\
                a contact +10 +20 1 2 100000\na contact +15 +30 2 1 100000 0.5\n\
                a range +1 +3600 1 2 1\n## end ionadmin\na scheme ipn 'ipnfw' 'ipnadminep'\n";
    let read = reading(text);
    assert_eq!((spans(&read), read.counts.self_contacts), (vec![[0.0, 20.0]], 1));
    assert!(says(&read, "read as two-way") && read.counts.other_commands == 5);
    assert_eq!(read_as(text, &read.format.to_string()).unwrap().trace, read.trace);
}

#[test]
fn each_reference_time_counts_from_the_one_before() {
    let contact = "a contact +0 +5 1 2 9\n";
    let text = format!("{contact}@ +100\n{contact}@ +100\n{contact}@ 0\na contact +7 +8 1 2 9\n");
    assert_eq!(spans(&reading(text)), [[0.0, 5.0], [7.0, 8.0], [100.0, 105.0], [200.0, 205.0]]);
}

#[test]
fn dates_mix_with_relative_times_only_once_the_start_is_given() {
    let text = "a contact +0 +60 1 2 9\na contact 2021/03/30-10:00:00 2021/03/30-10:01:00 2 3 9\n";
    assert!(matches!(try_read(text), Err(Error::Row { line: 2, fault: Fault::UnknownStart })));
    let started = reading(format!("@ 2021/03/30-09:00:00\n{text}"));
    assert_eq!(spans(&started), [[0.0, 60.0], [3600.0, 3660.0]]);
}

#[test]
fn a_command_that_bears_on_the_contacts_is_never_passed_over() {
    for line in ["d contact +0 1 2", "@ soon", "@+5", "a contact +9 +3 1 2 9", "a contact +9"] {
        let error = try_read(format!("a contact +0 +60 1 2 9\n{line}\n")).unwrap_err();
        assert_eq!(error.line(), Some(2), "{line}");
    }
}

#[test]
fn columns_can_still_be_given_for_a_plan() {
    let read = read_as("a contact +0 +60 1 2 9\na contact +70 +80 2 3 9\n", "_,_,start,end,a,b");
    let read = read.unwrap();
    assert!(spans(&read) == [[0.0, 60.0], [70.0, 80.0]] && warns(&read, "\"ion\""));
}
