//! Many packets, set against what one packet does and against cases that can be worked out by hand.

use std::sync::Arc;

use relaylab_model::PolicyKind;
use relaylab_model::contacts::{Contact, Replay, Trace};
use relaylab_model::expression::Expression;
use relaylab_model::mobility::{Movement, Square};
use relaylab_model::scenario::Contacts;
use relaylab_model::statistics::Interval;
use relaylab_model::traffic::{PacketList, Packets, Traffic};
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Method, Network, Relaying, Rule, Scenario};
use relaylab_simulator::nodes::{
    Replicator, TrafficReplicator, TrafficSample, mobility_trace, poisson_trace,
};

use crate::stream;

const SQUARE: Square = Square {
    movement: Movement::RandomWaypoint,
    side: 1000.0,
    range: 70.0,
    speeds: Interval { low: 4.0, high: 10.0 },
};

fn network(counts: [u64; 3], target: f64, relaying: Relaying) -> Network {
    crate::network(counts, target, 1.0, 0.0).with(|values| values.relaying = relaying).unwrap()
}

fn scenario(network: Network, contacts: Contacts, traffic: Option<Traffic>) -> Scenario {
    Scenario { contacts: Some(contacts.into()), traffic: traffic.map(Arc::new), ..network.into() }
}

/// Packets from node 0 to node 1, which are born at time 0, over these contacts of three nodes.
fn by_hand(
    count: usize,
    contacts: &[(f64, f64, u32, u32)],
    change: impl Fn(&mut Traffic),
) -> TrafficSample {
    let contacts =
        contacts.iter().map(|&(start, end, a, b)| Contact { start, end, a, b }).collect();
    let trace = Trace::new(["0", "1", "2"].map(String::from).into(), contacts, 2e6);
    let list = PacketList {
        births: vec![0.0; count],
        sources: vec![0; count],
        destinations: vec![1; count],
        sizes: vec![],
    };
    let mut traffic = Traffic::plentiful(Packets::Listed(list.into()), 2e6);
    traffic.packet_size = Interval::at(1.0);
    change(&mut traffic);
    let network = network([1, 2, 1], 1.0, Relaying::Epidemic);
    let replay = Replay::new(trace.into(), [0.0; 2], traffic.ttl());
    let scenario = scenario(network, Contacts::Trace(replay), Some(traffic));
    let mut replicator = TrafficReplicator::new(&scenario, &Rule::ALWAYS, Method::Replay).unwrap();
    replicator.sample(&mut stream(&network, 0), UNWATCHED).unwrap().clone()
}

fn latencies(sample: &TrafficSample) -> Vec<Option<f64>> {
    sample.packets.iter().map(|packet| packet.latency).collect()
}

#[test]
fn with_nothing_scarce_each_packet_does_what_a_single_replay_from_its_birth_does() {
    const TTL: f64 = 150.0;
    for relaying in Relaying::ALL {
        let network = network([4, 21, 2], 0.75, relaying);
        let trace = mobility_trace(&SQUARE.into(), 25, 3000.0, &mut stream(&network, 0), UNWATCHED)
            .unwrap();
        let replay = Replay::new(trace.into(), [0.0; 2], TTL);
        let traffic = Traffic::plentiful(Packets::drawn(200, 2500.0), TTL);
        let loaded = scenario(network, Contacts::Trace(replay.clone()), Some(traffic));
        for rule in [0.0, 40.0, 1e9].map(Rule::Until) {
            let mut many = TrafficReplicator::new(&loaded, &rule, Method::Replay).unwrap();
            let sample = many.sample(&mut stream(&network, 0), UNWATCHED).unwrap().clone();
            let missed = sample.packets.iter().filter(|it| it.latency.is_none()).count();
            assert!((1..200).contains(&missed), "{missed}");
            for ((birth, sources, destinations), outcome) in many.packets().zip(sample.packets) {
                let [sources, destinations] = [sources, destinations].map(|ids| Some(ids.to_vec()));
                let alone = Replay { sources, destinations, start: [birth; 2], ..replay.clone() };
                let alone = scenario(network, Contacts::Trace(alone), None);
                let mut one = Replicator::new(&alone, &rule, Method::Replay).unwrap();
                let single = one.sample(&mut stream(&network, 0), UNWATCHED).unwrap();
                assert_eq!(outcome.latency, (!single.missed).then_some(single.delay));
                assert_eq!(outcome.relay_copies, single.relay_copies);
            }
        }
    }
}

/// Where one link is up at a time, the order in which ties are settled plays no part.
#[test]
fn on_contacts_of_no_length_the_kernel_does_what_the_shortcut_does_under_every_router() {
    const TTL: f64 = 3000.0;
    for relaying in Relaying::ALL {
        let network = network([3, 12, 2], 0.6, relaying);
        let network = network.with(|it| (it.meeting_rate, it.copy_cost) = (3e-4, 20.0)).unwrap();
        let mut draws = stream(&network, 0);
        let trace = poisson_trace(&network, 1.0, 1e4, &mut draws, UNWATCHED).unwrap();
        let replay = Replay { history: Some(2e4), ..Replay::new(trace.into(), [0.0; 2], TTL) };
        let traffic = Traffic::plentiful(Packets::drawn(50, 5000.0), TTL);
        let loaded = scenario(network, Contacts::Trace(replay.clone()), Some(traffic));
        let own = |text| Rule::Custom(Expression::parse(text).unwrap().bind(&loaded));
        for rule in [
            Rule::Threshold(network),
            Rule::Until(200.0),
            Rule::Limit(4),
            Rule::spray(5),
            Rule::Protocol(PolicyKind::Prophet, 100.0),
            own("relay_meetings > holder_meetings and hops < 3"),
            own("relay_destinations > 1 and t >= 30 * n"),
        ] {
            let mut many = TrafficReplicator::new(&loaded, &rule, Method::Replay).unwrap();
            let sample = many.sample(&mut stream(&network, 0), UNWATCHED).unwrap().clone();
            assert!(sample.packets.iter().any(|it| it.relay_copies > 0), "{rule:?}");
            for ((birth, sources, destinations), outcome) in many.packets().zip(sample.packets) {
                let [sources, destinations] = [sources, destinations].map(|ids| Some(ids.to_vec()));
                let alone = Replay { sources, destinations, start: [birth; 2], ..replay.clone() };
                let alone = scenario(network, Contacts::Trace(alone), None);
                let mut one = Replicator::new(&alone, &rule, Method::Replay).unwrap();
                let single = one.sample(&mut stream(&network, 0), UNWATCHED).unwrap();
                assert_eq!(outcome.latency, (!single.missed).then_some(single.delay), "{rule:?}");
                assert_eq!(outcome.relay_copies, single.relay_copies, "{rule:?}");
            }
        }
    }
}

#[test]
fn a_transfer_is_lost_only_if_its_link_goes_down_first() {
    let sample = by_hand(4, &[(10.0, 15.0, 0, 1), (20.0, 22.0, 0, 1)], |it| it.bandwidths[0] = 0.5);
    assert_eq!(latencies(&sample), [Some(12.0), Some(14.0), Some(22.0), None]);
    assert_eq!(sample.aborted, 1);
}

#[test]
fn rounding_does_not_lose_the_transfer_that_just_fits() {
    for start in [0.0, 7.3, 987_620.0] {
        let sample = by_hand(3000, &[(start, start + 20.0, 0, 1)], |it| it.bandwidths[0] = 100.0);
        assert_eq!((latencies(&sample).iter().flatten().count(), sample.aborted), (2000, 0));
    }
}

#[test]
fn a_full_buffer_drops_what_it_received_first() {
    let sample = by_hand(3, &[(5.0, 5.0, 0, 1)], |it| it.equipment[0].buffer = 2.0);
    assert_eq!((latencies(&sample), sample.dropped), (vec![None, Some(5.0), Some(5.0)], 1));
}

#[test]
fn an_acknowledgement_frees_the_buffers_that_it_reaches() {
    let contacts = [(1.0, 1.0, 0, 2), (3.0, 3.0, 1, 2), (7.0, 7.0, 0, 2)];
    let held = |acknowledge| {
        by_hand(1, &contacts, |it| (it.equipment[0].ttl, it.acknowledge) = (100.0, acknowledge))
            .time_held
    };
    assert_eq!([held(false), held(true)], [100.0 + 99.0, 7.0 + 2.0]);
}

/// Two nodes that are always in range keep their link for many windows of generated movement.
#[test]
fn a_transfer_goes_on_from_one_window_of_movement_to_the_next() {
    let network = network([1, 1, 1], 1.0, Relaying::Epidemic);
    let traffic = Traffic {
        bandwidths: vec![0.0002],
        packet_size: Interval::at(1.0),
        ..Traffic::plentiful(Packets::drawn(1, 1.0), 1e4)
    };
    let scenario = scenario(
        network,
        Contacts::Mobility(Square { range: 2000.0, ..SQUARE }.into()),
        Some(traffic),
    );
    let mut replicator = TrafficReplicator::new(&scenario, &Rule::NEVER, Method::Replay).unwrap();
    let sample = replicator.sample(&mut stream(&network, 0), UNWATCHED).unwrap();
    assert_eq!(sample.aborted, 0);
    assert!((sample.packets[0].latency.unwrap() - 5000.0).abs() < 1e-9);
}
