//! The verdict on the Poisson assumption.

use relaylab_model::contacts::{Contact, Trace};
use relaylab_model::watch::UNWATCHED;
use relaylab_simulator::nodes::poisson_trace;
use relaylab_trace::OneExport;
use relaylab_trace::Verdict::{self, NotPoisson, Poisson, TooLittleData};

use crate::{analyse, history, network, reading, stream};

const DAY: f64 = 86_400.0;

/// Poisson meetings, with about this many contacts.
fn generated(nodes: usize, contacts: f64, days: f64, rate_spread: f64, replicate: u64) -> Trace {
    let rate = contacts / (nodes * (nodes - 1) / 2) as f64 / (days * DAY);
    let network = network([1, nodes - 1, 1], 1.0, rate);
    poisson_trace(&network, rate_spread, days * DAY, &mut stream(&network, replicate), UNWATCHED)
        .unwrap()
}

fn with_contacts(trace: &Trace, contacts: impl Iterator<Item = Contact>) -> Trace {
    let mut contacts: Vec<Contact> = contacts.collect();
    contacts.sort_by(|x, y| x.start.total_cmp(&y.start));
    Trace::new(trace.names().to_vec(), contacts, trace.duration())
}

/// Of the gaps, the spread and the rhythm.
fn verdicts(trace: &Trace) -> [Verdict; 3] {
    analyse(trace).findings.map(|finding| finding.verdict)
}

#[test]
fn poisson_contacts_are_called_poisson() {
    // Five traces, so a false alarm for at most one seed in 200.
    for (nodes, contacts, days) in
        [(5, 300.0, 0.01), (30, 2000.0, 1.5), (30, 200_000.0, 9.0), (400, 10_000.0, 400.0)]
    {
        assert_eq!(analyse(&generated(nodes, contacts, days, 0.0, 0)).verdict, Poisson, "{nodes}");
    }
    // So they are when logged to the second, and read as samples.
    let row = |c: &Contact| format!("{:.0} {} {}\n", c.start, c.a, c.b);
    let log: String = generated(30, 20_000.0, 5.0, 0.0, 0).contacts().iter().map(row).collect();
    assert_eq!(analyse(&reading(log).trace).verdict, Poisson);
}

#[test]
fn lists_of_poisson_meetings_get_no_step_and_are_not_called_anything_else() {
    // Two false alarms among 200 honest verdicts have a chance of 2%. A step is found by chance in
    // at most one list of 10,000.
    let mut alarms = 0;
    for index in 0..200 {
        let (nodes, contacts, days) =
            [(6, 300.0, 1.0), (10, 3000.0, 2.0), (30, 2000.0, 10.0), (5, 1000.0, 0.25)][index % 4];
        let trace = generated(nodes, contacts, days, 0.0, index as u64);
        let row = |c: &Contact| match index / 4 % 3 {
            0 => format!("{:.0},{},{}\n", c.start, c.a, c.b),
            1 => format!("{:.3},{},{}\n", c.start, c.a, c.b),
            _ => format!("{:.0},{},{}\n", 1.6e12 + 1000.0 * c.start, c.a, c.b),
        };
        let read = reading(trace.contacts().iter().map(row).collect::<String>());
        assert_eq!(read.step, None, "list {index}");
        let verdict = relaylab_trace::analyse(&read.trace, read.in_seconds()).verdict;
        alarms += usize::from(verdict != Poisson);
    }
    assert!(alarms <= 1, "{alarms}");
}

#[test]
fn p_values_of_poisson_contacts_are_small_no_more_often_than_they_say() {
    // Of 2,000 honest p-values, 100 are expected below 0.05 and 10 below 0.005. More than 145 or 27
    // has a chance under 1e-5, so the 18 counts give a false alarm for under one seed in 5,000. A
    // test that fires half as often as it should is too timid.
    for (nodes, contacts) in [(4, 200.0), (20, 400.0), (100, 500.0)] {
        let p_values = |index| {
            analyse(&generated(nodes, contacts, 2.3, 0.0, index)).findings.map(|f| f.p_value)
        };
        let all: Vec<[f64; 3]> = (0..2000).map(p_values).collect();
        for test in 0..3 {
            let below = |level: f64| all.iter().filter(|p| p[test] < level).count();
            assert!(
                (50..=145).contains(&below(0.05)) && below(0.005) <= 27,
                "{nodes} nodes, test {test}: {} {}",
                below(0.05),
                below(0.005)
            );
        }
    }
}

#[test]
fn each_departure_fails_its_own_test_and_no_other() {
    let plain = generated(20, 20_000.0, 20.0, 0.0, 0);
    let contacts = || plain.contacts().iter().copied();
    let echo = |c: Contact| Contact { start: c.start - 60.0, end: c.start - 60.0, ..c };
    let bursts = with_contacts(
        &plain,
        contacts().chain(contacts().step_by(4).map(echo).filter(|c| c.start > 0.0)),
    );
    assert_eq!(verdicts(&bursts), [NotPoisson, Poisson, Poisson]);
    assert!(analyse(&bursts).findings[0].sentence.contains("bursts"));

    assert_eq!(verdicts(&generated(20, 20_000.0, 20.0, 0.5, 0)), [Poisson, NotPoisson, Poisson]);

    // Pairs that meet once a month do not notice the nights.
    let sparse = generated(100, 20_000.0, 120.0, 0.0, 0);
    let days = with_contacts(
        &sparse,
        sparse.contacts().iter().copied().filter(|c| c.start % DAY < DAY / 2.0),
    );
    assert_eq!(verdicts(&days), [Poisson, Poisson, NotPoisson]);
    // A rate that is 2 half the time and 0 otherwise has a coefficient of variation of 1.
    assert!((analyse(&days).findings[2].statistic - 1.0).abs() < 0.01);
    assert!(analyse(&days).sentence.contains("shown by the daily rhythm."));
}

#[test]
fn a_timetable_is_not_poisson() {
    let rows = (0..3000).map(|row| format!("{0},{0},{1},{2}\n", row * 100, row % 3, (row + 1) % 3));
    assert_eq!(
        verdicts(&reading(format!("start,end,a,b\n{}", rows.collect::<String>())).trace)[0],
        NotPoisson
    );
}

#[test]
fn too_little_data_is_said() {
    assert_eq!(verdicts(&history()), [TooLittleData; 3]);
    assert_eq!(
        verdicts(&generated(1000, 500.0, 3.0, 0.0, 0)),
        [TooLittleData, TooLittleData, Poisson]
    );
    assert!(analyse(&history()).sentence.contains("too few contacts"));
    assert_eq!(analyse(&Trace::new(Vec::new(), Vec::new(), 0.0)).verdict, TooLittleData);
}

#[test]
fn the_plots_of_poisson_contacts_follow_the_model() {
    // The noisiest point is an hour's rate, from 8,000 contacts: this is over five standard errors.
    const NOISE: f64 = 0.06;
    let farthest = |trace: &Trace| {
        analyse(trace).findings.map(|finding| {
            let plot = finding.plot;
            assert!(
                plot.x.is_sorted()
                    && [plot.observed.len(), plot.expected.len()] == [plot.x.len(); 2]
            );
            plot.observed.iter().zip(&plot.expected).map(|(x, y)| (x - y).abs()).fold(0.0, f64::max)
        })
    };
    assert!(
        farthest(&generated(100, 200_000.0, 3.5, 0.0, 0)).iter().all(|&distance| distance < NOISE)
    );
    assert!(farthest(&generated(100, 200_000.0, 3.5, 0.5, 0))[1] > NOISE);
}

#[test]
fn times_with_every_digit_survive_an_export() {
    let (trace, mut bytes) = (generated(30, 5000.0, 1.0, 0.0, 0), Vec::new());
    OneExport::new(&trace).write(&mut bytes).unwrap();
    assert_eq!(*reading(bytes).trace, trace);
}
