//! Generated movement, against the formula for its meeting rate.

use std::f64::consts::PI;

use relaylab_model::contacts::Trace;
use relaylab_model::mobility::{Movement, Square};
use relaylab_model::moments::Moments;
use relaylab_model::scenario::Contacts;
use relaylab_model::scenario::Nodes;
use relaylab_model::statistics::Interval;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Halt, Rule, Scenario, Watch};
use relaylab_simulator::nodes::mobility_trace;

use crate::adaptive::adaptive;
use crate::{ERRORS, agrees, moments, network, replicator, samples, stream};

const MOVEMENTS: [Movement; 2] = [Movement::RandomWaypoint, Movement::RandomDirection];

/// How far the formula may be off at a small range.
const FORMULA: f64 = 0.05;

fn trace(mobility: &Square, nodes: u64, duration: f64, replicate: u64) -> Trace {
    let mut stream = stream(&network([1, 1, 1], 1.0, 1.0, 1.0), replicate);
    mobility_trace(&(*mobility).into(), nodes, duration, &mut stream, UNWATCHED).unwrap()
}

/// The number of contacts in each of some independent traces, divided by what the formula predicts.
fn rates(mobility: &Square, nodes: u64, duration: f64, traces: u64) -> Moments {
    let expected = mobility.meeting_rate() * (nodes * (nodes - 1) / 2) as f64 * duration;
    let count = |index| trace(mobility, nodes, duration, index).contacts().len() as f64 / expected;
    Moments::of((0..traces).map(count).collect::<Vec<_>>().into_iter())
}

fn scenario(mobility: Square) -> Scenario {
    let network = network([6, 24, 4], 0.5, mobility.meeting_rate(), 200.0);
    Scenario { contacts: Some(Contacts::Mobility(mobility.into()).into()), ..network.into() }
}

#[test]
fn at_a_small_range_the_meeting_rate_is_within_five_percent_of_the_formula() {
    for movement in MOVEMENTS {
        for speeds in [Interval { low: 2.0, high: 2.0 }, Interval { low: 1.0, high: 10.0 }] {
            let mobility = Square { movement, side: 1000.0, range: 5.0, speeds };
            let rate = rates(&mobility, 100, 10_000.0, 30);
            let within =
                |ratio: f64| (ratio - 1.0).abs() + ERRORS * rate.standard_error() < FORMULA;
            assert!(within(rate.mean()), "{mobility:?}: {}", rate.mean());
            // The other model's ω does not fit.
            assert!(!within(rate.mean() * 1.3683) && !within(rate.mean() / 1.3683));
        }
    }
}

#[test]
fn movement_starts_in_the_steady_state() {
    // In 20 s a node covers a tenth of the side. Waypoint nodes that started at uniform places or
    // speeds would meet a quarter less or a third more often than later.
    for movement in MOVEMENTS {
        let mobility = Square {
            movement,
            side: 1000.0,
            range: 0.5,
            speeds: Interval { low: 1.0, high: 10.0 },
        };
        let (early, late) = (rates(&mobility, 400, 20.0, 300), rates(&mobility, 100, 20_000.0, 10));
        // A trace also holds the links that are up at time 0, which are πr/(2E[V]) seconds' worth.
        let opening = 1.0 + PI * mobility.range / (2.0 * mobility.mean_relative_speed()) / 20.0;
        let error = early.standard_error().hypot(late.standard_error());
        let fits = |rate: f64| (rate / opening - late.mean()).abs() < ERRORS * error;
        assert!(fits(early.mean()), "{movement:?}: {} and {}", early.mean(), late.mean());
        assert!(!fits(early.mean() * 0.85));
    }
}

#[test]
fn links_are_up_for_as_long_as_geometry_says() {
    // Two uniform points of the unit square are within r with chance πr² − 8r³/3 + r⁴/2.
    let r: f64 = 0.2;
    let mobility = Square {
        movement: MOVEMENTS[1],
        side: 1.0,
        range: r,
        speeds: Interval { low: 1.0, high: 3.0 },
    };
    let share = |index| {
        let trace = trace(&mobility, 20, 20.0, index);
        trace.contacts().iter().map(|c| c.end - c.start).sum::<f64>() / (190.0 * 20.0)
    };
    let shares = Moments::of((0..100).map(share).collect::<Vec<_>>().into_iter());
    assert!(agrees(shares, PI * r * r - 8.0 * r.powi(3) / 3.0 + r.powi(4) / 2.0));
    assert!(!agrees(shares, PI * r * r));
}

#[test]
fn a_replay_at_a_small_range_has_nearly_the_poisson_delay() {
    // With no copies, the first three of six destinations are served by 4, 5 and 6 holders.
    let mobility =
        Square { movement: MOVEMENTS[1], side: 1000.0, range: 5.0, speeds: Interval::at(2.0) };
    let poisson = (1.0 / 24.0 + 1.0 / 25.0 + 1.0 / 24.0) / mobility.meeting_rate();
    let delay = moments(&samples(&scenario(mobility), &Rule::NEVER, 4000), |s| s.delay / poisson);
    assert!((delay.mean() - 1.0).abs() < FORMULA + ERRORS * delay.standard_error());
    assert!(delay.standard_error() < 0.01, "too few replicates to notice an error of 10%");
}

#[test]
fn nodes_that_are_always_in_range_get_the_packet_at_once() {
    let mobility =
        Square { movement: MOVEMENTS[0], side: 1.0, range: 2.0, speeds: Interval::at(1.0) };
    let sample = samples(&scenario(mobility), &Rule::Until(0.0), 1)[0];
    assert_eq!((sample.delay, sample.relay_copies), (0.0, 20));
    assert_eq!(trace(&mobility, 5, 10.0, 0).contacts().len(), 10);
}

#[test]
fn a_replicate_does_not_depend_on_those_before_it() {
    let mobility = Square {
        movement: MOVEMENTS[0],
        side: 1000.0,
        range: 20.0,
        speeds: Interval { low: 1.0, high: 2.0 },
    };
    let moving = Scenario { deadline: Some(500.0), ..scenario(mobility) };
    let network = moving.network.with(|values| values.copy_cost = 10.0).unwrap();
    let unequal = Scenario { contacts: None, nodes: Nodes::Spread(1.0), ..moving.clone() };
    let recorded = crate::replay::drawn(trace(&mobility, 30, 20_000.0, 0), network);
    for scenario in [moving, unequal, recorded] {
        for rule in [Rule::spray(9), Rule::Until(300.0), adaptive(&network, 3.0)] {
            let alone = |index| {
                replicator(&scenario, &rule)
                    .sample(&mut stream(&scenario.network, index), UNWATCHED)
            };
            assert_eq!(Ok(samples(&scenario, &rule, 20)), (0..20).map(alone).collect());
        }
    }
}

#[test]
fn movement_in_which_nobody_meets_can_be_cancelled() {
    let mobility =
        Square { movement: MOVEMENTS[1], side: 1.0, range: 1e-20, speeds: Interval::at(1.0) };
    let scenario = scenario(mobility);
    let halt = replicator(&scenario, &Rule::NEVER)
        .sample(&mut stream(&scenario.network, 0), Watch::new(&|_| Err(Halt::Cancelled)));
    assert_eq!(halt, Err(Halt::Cancelled));
}
