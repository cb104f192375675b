//! What is merged and what is skipped.

use relaylab_trace::{Counts, Error, Options, read_bytes};

use crate::{reading, spans, try_read};

#[test]
fn the_step_is_the_commonest_gap_and_the_smallest_on_a_tie() {
    let tie = reading("t,a,b\n0,1,2\n30,1,2\n60,2,1\n80,1,2\n100,1,2\n");
    assert_eq!((tie.step, spans(&tie)), (Some(20.0), vec![[0.0; 2], [30.0; 2], [60.0, 100.0]]));
    assert_eq!(reading("t,a,b\n0,1,2\n5,1,2\n35,1,2\n65,1,2\n").step, Some(30.0));
    assert_eq!(reading("t,a,b\n0,1,2\n5,1,3\n").step, None);
}

#[test]
fn a_given_step_overrides_it() {
    let contacts = |step| {
        let options = Options { step: Some(step), ..Options::default() };
        read_bytes(b"t,a,b\n0,1,2\n20,1,2\n40,1,2\n80,1,2\n", &options)
            .unwrap()
            .trace
            .contacts()
            .len()
    };
    assert_eq!([0.0, 20.0, 40.0].map(contacts), [4, 2, 1]);
}

#[test]
fn rounding_does_not_split_a_run_of_samples() {
    let decimals: String =
        (1..100).map(|i| format!("{:.1} x y\n", 1.6e9 + f64::from(i) / 10.0)).collect();
    assert_eq!(
        (reading(&decimals).step, spans(&reading(&decimals))),
        (Some(0.1), vec![[0.0, 9.8]])
    );
    let floats: String = (1..100).map(|i| format!("{} x y\n", f64::from(i) * 0.1)).collect();
    assert_eq!(reading(floats).trace.contacts().len(), 1);
}

#[test]
fn intervals_merge_when_they_overlap_or_touch() {
    let merged = reading("start,end,a,b\n0,10,1,2\n2,3,2,1\n10,15,1,2\n16,17,1,2\n-5,99,3,3\n");
    assert_eq!(spans(&merged), [[0.0, 15.0], [16.0, 17.0]]);
    assert_eq!(merged.trace.names(), ["1", "2"]);
    assert_eq!(
        merged.counts,
        Counts { rows: 5, overlaps: 2, self_contacts: 1, ..Counts::default() }
    );
}

#[test]
fn stray_events_are_counted_and_said() {
    let events = reading(
        "0 CONN 1 2 up\n1 C M1 1 2 500\n2 CONN 2 1 up\n3 CONN 3 4 down\n4 CONN 1 2 down\n\
         5 CONN 1 3 up\n6 CONN 2 2 up\n7 CONN 2 3 up\n9 CONN 2 3 down\n",
    );
    assert_eq!(spans(&events), [[0.0, 4.0], [5.0, 9.0], [7.0, 9.0]]);
    assert_eq!(
        events.counts.sentences(),
        [
            "Skipped 1 self contact.",
            "Skipped 1 `up` event of a link that was already up.",
            "Skipped 1 `down` event with no `up`.",
            "Closed 1 link still up at the end, at the time of the last event.",
            "Skipped 1 event about messages.",
        ]
    );
}

#[test]
fn a_link_that_goes_down_and_up_at_one_time_stays_up() {
    let events = reading("state,a,b,time\nup,x,y,0\ndown,x,y,4\nup,x,y,4\ndown,x,y,6\n");
    assert_eq!(spans(&events), [[0.0, 6.0]]);
}

#[test]
fn files_that_were_joined_are_one_trace() {
    let joined = reading("\u{feff}t,a,b\n0,1,2\n20,1,2\n\u{feff}t,a,b\n40,1,2\n,,\n");
    assert_eq!((spans(&joined), joined.counts.rows), (vec![[0.0, 40.0]], 3));
}

#[test]
fn a_gap_is_no_step_unless_it_recurs_or_all_times_lie_on_it() {
    assert_eq!(reading("t,a,b\n0,1,2\n700,1,2\n913,2,3\n").step, None);
    assert_eq!(reading("t,a,b\n0,1,2\n700,1,2\n2100,2,3\n").step, Some(700.0));
}

#[test]
fn a_link_is_up_while_either_end_or_any_interface_has_it() {
    for text in [
        "0 CONN 1 2 up\n3 CONN 2 1 up\n5 CONN 1 2 down\n9 CONN 2 1 down\n",
        "0 CONN 1 2 up bt\n3 CONN 1 2 up wifi\n5 CONN 2 1 down bt\n9 CONN 2 1 down wifi\n",
        "0 CONN 1 2 up bt\n1 CONN 2 1 up bt\n2 CONN 1 2 down bt\n3 CONN 1 2 up wifi\n\
         5 CONN 2 1 down bt\n9 CONN 1 2 down wifi\n",
        // Here neither the order of the nodes nor the last cell tells links apart.
        "0 CONN 1 2 up near\n9 CONN 2 1 down far\n",
    ] {
        let read = reading(text);
        let Counts { repeated_ups, unmatched_downs, left_up, .. } = read.counts;
        assert_eq!(
            (spans(&read), repeated_ups + unmatched_downs + left_up),
            (vec![[0.0, 9.0]], 0),
            "{text}"
        );
    }
}

/// The events of one pair at the times 0, 1, 2 and so on, with `u` for up and `d` for down.
fn events_of(pair: &str, states: &str) -> String {
    let state = |letter| if letter == 'u' { "up" } else { "down" };
    let rows = states.chars().enumerate();
    rows.map(|(time, letter)| format!("{time} CONN {pair} {}\n", state(letter))).collect()
}

#[test]
fn events_that_overlap_are_counted() {
    for (states, expected) in [
        ("uudd", &[[0.0, 3.0]][..]),
        ("uududdud", &[[0.0, 5.0], [6.0, 7.0]]),
        ("duuddud", &[[0.0, 3.0], [4.0, 5.0]]),
        ("uuddudu", &[[0.0, 3.0], [4.0, 5.0], [6.0, 6.0]]),
        // An `up` that has no `down` of its own only repeats.
        ("uudud", &[[0.0, 2.0], [3.0, 4.0]]),
    ] {
        assert_eq!(spans(&reading(events_of("1 2", states))), expected, "{states}");
    }
    let beside_a_repeat = events_of("1 2", "uudd") + &events_of("3 4", "uudud");
    assert_eq!(spans(&reading(beside_a_repeat)), [[0.0, 3.0], [0.0, 2.0], [3.0, 4.0]]);
}

#[test]
fn a_log_that_repeats_each_state_is_not_counted() {
    let log =
        events_of("1 2", "uuuddd") + &events_of("3 4", "uudddd") + &events_of("5 6", "uuuudd");
    assert_eq!(spans(&reading(log)), [[0.0, 3.0], [0.0, 2.0], [0.0, 4.0]]);
}

#[test]
fn a_sample_that_comes_a_little_late_does_not_end_its_contact() {
    let read = reading("t,a,b\n0,1,2\n20,1,2\n40,1,2\n61,1,2\n101,1,2\n");
    assert_eq!((read.step, spans(&read)), (Some(20.0), vec![[0.0, 61.0], [101.0; 2]]));
}

#[test]
fn gaps_that_are_alike_but_never_equal_need_a_step() {
    let time = |row: u32| f64::from(row / 10 * 1000 + row % 10 * 20) + f64::from(row).sin().abs();
    let text: String = (0..50).map(|row| format!("{:.6} x y\n", time(row))).collect();
    let Err(Error::UnevenStep(offered)) = try_read(&text) else { panic!("it was read") };
    let contacts = |step| {
        let options = Options { step: Some(step), ..Options::default() };
        read_bytes(text.as_bytes(), &options).unwrap().trace.contacts().len()
    };
    assert_eq!([offered, 0.0].map(contacts), [5, 50]);
}
