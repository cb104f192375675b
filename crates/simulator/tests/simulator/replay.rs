//! The rules of a replay, on traces that are small enough to follow by hand or by brute force.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use relaylab_model::contacts::{Contact, Replay, Trace};
use relaylab_model::expression::Expression;
use relaylab_model::rule::TimerCurve;
use relaylab_model::scenario::Contacts;
use relaylab_model::{Method, Network, Rule, Scenario};
use relaylab_simulator::Sample;
use relaylab_simulator::nodes::Replicator;

use crate::{SEED, agrees, moments, network, samples, two_hop};

const NODES: u32 = 8;

/// Start, end and the two nodes.
type Link = (u32, u32, u32, u32);

fn trace(links: &[Link]) -> Trace {
    let mut links = links.to_vec();
    links.sort_unstable();
    let contact = |&(start, end, a, b): &Link| Contact {
        start: start.into(),
        end: end.into(),
        a: a.min(b),
        b: a.max(b),
    };
    Trace::new(
        (0..NODES).map(|id| id.to_string()).collect(),
        links.iter().map(contact).collect(),
        100.0,
    )
}

/// A replay with a fixed start, in which node 0 is the source and nodes 6 and 7 are the
/// destinations.
fn fixed(links: &[Link], start: u32, horizon: u32) -> Scenario {
    let replay = Replay {
        sources: Some(vec![0]),
        destinations: Some(vec![7, 6]),
        ..Replay::new(Arc::new(trace(links)), [start.into(); 2], horizon.into())
    };
    Scenario {
        contacts: Some(Contacts::Trace(replay).into()),
        ..network([2, 6, 1], 0.5, 0.01, 1.0).into()
    }
}

/// A replay in which each replicate draws its roles and its start.
pub(crate) fn drawn(trace: Trace, network: Network) -> Scenario {
    let horizon = trace.duration() / 2.0;
    let replay = Replay::new(Arc::new(trace), [0.0, horizon], horizon);
    Scenario { contacts: Some(Contacts::Trace(replay).into()), ..network.into() }
}

fn outcome(scenario: &Scenario, rule: &Rule) -> (f64, u64, bool) {
    let sample = samples(scenario, rule, 1)[0];
    (sample.delay, sample.relay_copies, sample.missed)
}

#[test]
fn the_packet_crosses_several_links_that_came_up_earlier() {
    let scenario = fixed(&[(1, 9, 2, 7), (2, 9, 1, 2), (9, 9, 0, 1)], 0, 100);
    assert_eq!(outcome(&scenario, &Rule::ALWAYS), (9.0, 2, false));
    assert_eq!(outcome(&scenario, &Rule::Until(9.0)), (9.0, 2, false));
    assert_eq!(outcome(&scenario, &Rule::Until(8.9)), (100.0, 0, true));
}

#[test]
fn destinations_come_first_and_then_relays_in_order_of_id() {
    let scenario = fixed(&[(5, 5, 0, 1), (5, 5, 0, 7)], 0, 100);
    let until_the_target = Rule::Custom(Expression::parse("1 > 0").unwrap().bind(&scenario));
    assert_eq!(outcome(&scenario, &until_the_target), (5.0, 0, false));
    let scenario = fixed(&[(5, 5, 0, 3), (5, 6, 0, 2), (7, 7, 3, 7), (8, 8, 2, 7)], 0, 100);
    assert_eq!(outcome(&scenario, &Rule::Limit(1)), (8.0, 1, false));
}

#[test]
fn spray_hands_over_half_of_the_tokens_that_are_left() {
    // Of four tokens, relay 1 gets one and the source keeps two. The destination gets none.
    let links =
        [(1, 1, 0, 1), (2, 2, 1, 2), (3, 3, 1, 3), (4, 4, 3, 7), (5, 5, 2, 7), (6, 6, 7, 4)];
    assert_eq!(outcome(&fixed(&links, 0, 100), &Rule::spray(4)), (5.0, 2, false));
    assert_eq!(outcome(&fixed(&links, 0, 100), &Rule::spray(5)), (4.0, 3, false));
}

#[test]
fn an_adaptive_holder_goes_by_the_counts_of_nodes_that_it_has_met_and_no_others() {
    // τ* is 0 from a rate of 0.005 on, and long below. Two nodes that count 7 peers for 21 s
    // reach it with one and a half meetings, and not with half of one.
    let timers = TimerCurve { cutoff: 0.005, scaled_timers: vec![100.0, 100.0] };
    let rule = Rule::Adaptive { history: 5.0, timers };
    let copies = |earlier| outcome(&fixed(&[earlier, (21, 21, 0, 1)], 20, 50), &rule).1;
    assert_eq!([(3, 3, 0, 2), (3, 3, 1, 2), (3, 3, 2, 3)].map(copies), [0, 0, 1]);
}

#[test]
fn drawn_roles_and_starts_are_uniform() {
    // Only the pair (0, 1) ever meets, at time 60. It is the source and the destination in one draw
    // of 28, and a start from 10 to 50 of 0 to 50 has it within the horizon.
    let scenario = drawn(trace(&[(60, 60, 0, 1)]), network([1, 7, 1], 1.0, 0.01, 1.0));
    let reached = moments(&samples(&scenario, &Rule::NEVER, 100_000), |s| f64::from(!s.missed));
    assert!(agrees(reached, 0.8 / 28.0));
    assert!(!agrees(reached, 0.8 / 32.0));
}

#[test]
fn roles_that_do_not_fit_the_network_are_refused() {
    for sources in [vec![7], vec![8], vec![0, 1]] {
        let mut scenario = fixed(&[], 0, 100);
        if let Some(Contacts::Trace(replay)) = scenario.contacts.as_mut().map(Arc::make_mut) {
            replay.sources = Some(sources);
        }
        assert!(Replicator::new(&scenario, &Rule::NEVER, Method::Replay).is_err());
    }
}

/// The rules as the manual states them, second by second.
fn brute_force(links: &[Link], times: [u32; 4], limit: u64, forwards: bool) -> Sample {
    let [start, horizon, timer, deadline] = times;
    let mut holds = [false; NODES as usize];
    holds[0] = true;
    let mut sample = Sample { delay: horizon.into(), missed: true, ..Sample::default() };
    for time in 0..=horizon {
        let up = || links.iter().filter(|link| (link.0..=link.1).contains(&(start + time)));
        let takes = |holds: &[bool], node: u32| {
            let gives = |from: u32| {
                holds[from as usize] && (forwards || node >= 6 || from == 0 || from >= 6)
            };
            !holds[node as usize]
                && up().any(|&(_, _, a, b)| a == node && gives(b) || b == node && gives(a))
        };
        while let Some(node) = [6, 7, 1, 2, 3, 4, 5].into_iter().find(|&node| takes(&holds, node)) {
            if node >= 6 {
                sample.served += u64::from(time <= deadline);
                sample.delay = sample.delay.min(time.into());
                sample.missed = false;
            } else if time <= timer && sample.relay_copies < limit {
                sample.relay_copies += 1;
                sample.last_copy = time.into();
            } else {
                break;
            }
            holds[node as usize] = true;
        }
    }
    sample
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(SEED),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_replay_is_what_brute_force_finds(
        links in prop::collection::vec((0..40u32, 0..12u32, 0..NODES, 1..NODES), 0..30),
        times in [0..20u32, 0..40u32, 0..30u32, 0..30u32],
        limit in prop::option::of(0..5u64),
        forwards: bool,
    ) {
        let links: Vec<Link> = links
            .iter()
            .map(|&(start, length, a, shift)| (start, start + length, a, (a + shift) % NODES))
            .collect();
        let [start, horizon, timer, deadline] = times;
        let mut scenario =
            Scenario { deadline: Some(deadline.into()), ..fixed(&links, start, horizon) };
        if !forwards {
            scenario.network = two_hop(scenario.network);
        }
        let (rule, timer) =
            limit.map_or((Rule::Until(timer.into()), timer), |most| (Rule::Limit(most), u32::MAX));
        let expected = brute_force(
            &links,
            [start, horizon, timer, deadline],
            limit.unwrap_or(u64::MAX),
            forwards,
        );
        prop_assert_eq!(samples(&scenario, &rule, 1)[0], expected);
    }
}
