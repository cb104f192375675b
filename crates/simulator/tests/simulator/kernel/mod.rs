//! Small random cases, on which the invariants hold and the tuned code does what the plain does.

mod plain;
mod random_rules;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use relaylab_model::contacts::{Clock, Contact, Replay, Trace};
use relaylab_model::expression::Expression;
use relaylab_model::scenario::Contacts;
use relaylab_model::traffic::{Equipment, PacketList, Packets, Traffic};
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Halt, Method, OwnRule, PolicyKind, Relaying, Rule, Scenario, Watch, fixture};

use relaylab_simulator::nodes::{Conditions, Packet, TrafficReplicator, TrafficSample, Workload};
use relaylab_simulator::{Purpose, Stream, Streams};

use self::plain::Plain;

const RULES: [&str; 6] = [
    "n < 3 or t >= 6",
    "t >= 1.5 + hops and t <= 9",
    "t >= n + holder_copies - m",
    "hops < 2 and holder_copies < 2 and t <= 9",
    "relay_meetings > holder_meetings or m > 0",
    "relay_destinations >= holder_destinations + n - 1",
];

/// Rules that can turn false again after they were true, and then true again by time alone.
const WAVERING_RULES: [&str; 5] = [
    "n < 3 or t >= 6",
    "t <= 3 or t >= 6",
    "t >= 2 * n",
    "n > 2 and t <= 4 or t >= 8 - m",
    "t <= n or t >= 5 and t <= 7 or t >= 6 + 2 * n",
];

struct Case {
    scenario: Scenario,
    conditions: Conditions,
    workload: Workload,
    contacts: Vec<Contact>,
    rule: Rule,
    stream: Stream,
}

impl Case {
    fn kernel(&self) -> TrafficReplicator {
        TrafficReplicator::under(
            self.conditions.clone(),
            &self.scenario,
            &self.rule,
            Method::Replay,
        )
        .unwrap()
    }

    fn tuned(&self, stream: &mut Stream) -> TrafficSample {
        self.kernel().carry(self.workload.clone(), stream, UNWATCHED).unwrap().clone()
    }

    fn plain(&self) -> TrafficSample {
        Plain::run(&self.conditions, &self.workload, &self.contacts, &self.rule)
    }
}

/// The scenario that replays these contacts. Of its traffic, a router only needs to know whether
/// copies can be lost.
fn scenario(
    conditions: &Conditions,
    list: PacketList,
    usual: Packet,
    contacts: &[Contact],
) -> Scenario {
    let traffic = Traffic {
        packet_size: relaylab_model::statistics::Interval::at(usual.size),
        equipment: conditions.nodes.clone(),
        acknowledge: conditions.acknowledge,
        ..Traffic::plentiful(Packets::Listed(list.into()), usual.ttl)
    };
    let names = (0..conditions.nodes.len()).map(|id| id.to_string()).collect();
    let trace = Trace::new(names, contacts.to_vec(), 60.0);
    Scenario {
        contacts: Some(Contacts::Trace(Replay::new(trace.into(), [0.0; 2], usual.ttl)).into()),
        traffic: Some(Arc::new(traffic)),
        ..conditions.network.into()
    }
}

/// Few nodes and coarse times, so that much happens at once. In half of the cases the nodes differ, and
/// so do the packets.
fn case(seed: u64) -> Case {
    let network = |counts: [usize; 3], target, relaying| {
        fixture::network(counts.map(|count| count as u64), [target, 0.05, 0.5], relaying)
    };
    let any = network([1; 3], 1.0, Relaying::Epidemic);
    let mut stream = Streams::new(seed, &any, Purpose::Report).replicate(0);
    let mut draw = |count: usize| ((u128::from(stream.bits()) * count as u128) >> 64) as usize;
    let counts @ [destinations, relays, sources] = [1 + draw(3), 3 + draw(4), 1 + draw(2)];
    let network = network(counts, [0.5, 1.0][draw(2)], Relaying::ALL[draw(3) / 2]);
    let nodes = destinations + relays;

    let mut contacts = Vec::new();
    for (a, b) in (0..nodes as u32).flat_map(|a| (a + 1..nodes as u32).map(move |b| (a, b))) {
        let mut start = draw(25) as f64;
        while start < 40.0 {
            let end = start + draw(12) as f64 / 2.0;
            contacts.push(Contact { start, end, a, b });
            start = end.ceil() + 1.0 + draw(30) as f64;
        }
    }
    contacts.sort_by(|x, y| x.start.total_cmp(&y.start));

    // Some cases have more packets than a word has bits.
    let mut list = PacketList::default();
    for _ in 0..1 + draw([12, 12, 12, 90][seed as usize % 4]) {
        let mut order: Vec<u32> = (0..nodes as u32).collect();
        (0..nodes).for_each(|place| order.swap(place, place + draw(nodes - place)));
        order[..sources].sort_unstable();
        list.births.push(draw(60) as f64 / 2.0);
        list.sources.extend(&order[..sources]);
        list.destinations.extend(&order[sources..][..destinations]);
    }
    list.births.sort_by(f64::total_cmp);
    let mut equipment = || Equipment {
        buffer: [f64::INFINITY, 2.0, 4.0, 10.0][draw(4)],
        radios: (draw(4)..4).collect(),
        ..Equipment::plentiful(60.0)
    };
    let (all_differ, usual) = (seed % 8 >= 4, equipment());
    let equipment =
        Vec::from_iter((0..nodes).map(|_| if all_differ { equipment() } else { usual }));
    let mut packet =
        |birth| Packet { birth, ttl: 2.0 + draw(20) as f64, size: [1.0, 2.0, 2.0, 3.0][draw(4)] };
    let usual = Packet { size: 2.0, ..packet(0.0) };
    let packets = list.births.iter();
    let packets =
        packets.map(|&birth| if all_differ { packet(birth) } else { Packet { birth, ..usual } });
    let workload = Workload::new(packets.collect(), list.clone());
    let conditions = Conditions {
        network,
        nodes: equipment,
        deadline: -1.0,
        clock: Clock::decimal(60.0),
        sample_length: 0.0,
        acknowledge: draw(3) == 0,
        bandwidths: vec![f64::INFINITY, 4.0, 2.0, 1.0],
        is_shuffled: false,
        draws_turns: false,
        reserves_room: seed.is_multiple_of(3),
    };
    let scenario = scenario(&conditions, list, usual, &contacts);
    let rule = match draw(20) {
        0 => Rule::ALWAYS,
        1 => Rule::Limit(draw(4) as u64),
        2 => Rule::Until(draw(10) as f64),
        3 => Rule::spray(draw(8) as u64),
        4 => Rule::Threshold(network),
        5 => Rule::Protocol(PolicyKind::Prophet, 0.37),
        6..10 => Rule::Custom(Expression::parse(RULES[draw(RULES.len())]).unwrap().bind(&scenario)),
        _ => Rule::Custom(random_rules::rule(&mut draw).bind(&scenario, None)),
    };
    Case { scenario, conditions, workload, contacts, rule, stream }
}

proptest! {
    #![proptest_config(Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_tuned_code_does_what_the_plain_version_does(seed: u64) {
        let mut case = case(seed);
        let (plain, mut kernel) = (case.plain(), case.kernel());
        // The second replicate shows that nothing is left over from the first.
        for _ in 0..2 {
            let tuned = kernel.carry(case.workload.clone(), &mut case.stream, UNWATCHED).unwrap();
            prop_assert_eq!(tuned, &plain, "{:?} {:?}", case.rule, case.conditions);
        }
    }

    #[test]
    fn a_rule_that_wavers_is_asked_whenever_time_makes_it_true(seed: u64, text in prop::sample::select(&WAVERING_RULES[..])) {
        let mut case = case(seed);
        case.rule = Rule::Custom(Expression::parse(text).unwrap().bind(&case.scenario));
        prop_assert_eq!(case.tuned(&mut case.stream.clone()), case.plain(), "{:?}", case.conditions);
    }

    /// With finite buffers and transfers that take no time, a loop would go on at one instant.
    #[test]
    fn no_rule_sends_a_packet_to_a_node_twice_at_one_instant(seed: u64) {
        let mut case = case(seed);
        case.conditions.nodes.fill(Equipment { buffer: 4.0, ..Equipment::plentiful(60.0) });
        let pairs = (0..case.conditions.nodes.len() as u32).flat_map(|b| (0..b).map(move |a| (a, b)));
        let contacts = pairs.map(|(a, b)| Contact { start: 30.0, end: 30.0, a, b }).collect();
        let names = (0..case.conditions.nodes.len()).map(|id| id.to_string()).collect();
        let replay = Replay::new(Trace::new(names, contacts, 60.0).into(), [0.0; 2], 60.0);
        case.scenario.contacts = Some(Contacts::Trace(replay).into());
        let reports = AtomicU32::new(0);
        let give_up = |_| if reports.fetch_add(1, Relaxed) < 100 { Ok(()) } else { Err(Halt::Cancelled) };
        let (mut kernel, relays) = (case.kernel(), case.conditions.network.relays);
        let sample = kernel.carry(case.workload, &mut case.stream, Watch::new(&give_up));
        prop_assert!(sample.unwrap().packets.iter().all(|it| it.relay_copies <= relays));
    }
}

#[test]
fn the_random_cases_lose_transfers_drop_copies_and_miss_targets() {
    let (mut aborted, mut dropped, mut outcomes) = (0, 0, [0; 2]);
    for seed in 0..100 {
        let sample = case(seed).plain();
        (aborted, dropped) = (aborted + sample.aborted, dropped + sample.dropped);
        sample.packets.iter().for_each(|it| outcomes[usize::from(it.latency.is_some())] += 1);
    }
    assert!([aborted, dropped, outcomes[0], outcomes[1]].iter().all(|&count| count > 100));
}

/// A case with the relays 0 to 6 and the destination 7. Each packet is given by its
/// birth and its sources, has 1 byte, and lives for 10. A contact is its start, its end and its nodes.
fn by_hand(
    copy_if: &str,
    packets: &[(f64, &[u32])],
    contacts: &[(f64, f64, u32, u32)],
    bandwidth: f64,
) -> Case {
    let sources = packets[0].1.len() as u64;
    let network = fixture::network([1, 7, sources], [1.0, 0.05, 0.5], Relaying::Epidemic);
    let list = PacketList {
        births: packets.iter().map(|it| it.0).collect(),
        sources: packets.iter().flat_map(|it| it.1).copied().collect(),
        destinations: vec![7; packets.len()],
        sizes: Vec::new(),
    };
    let packet = |birth| Packet { birth, ttl: 10.0, size: 1.0 };
    let workload = Workload::new(packets.iter().map(|it| packet(it.0)).collect(), list.clone());
    let mut conditions = Conditions {
        network,
        nodes: vec![Equipment::plentiful(10.0); 8],
        deadline: -1.0,
        clock: Clock::decimal(60.0),
        sample_length: 0.0,
        acknowledge: false,
        bandwidths: vec![bandwidth],
        is_shuffled: false,
        draws_turns: false,
        reserves_room: false,
    };
    // Node 1 has room for just one packet.
    conditions.nodes[1].buffer = 1.0;
    let contacts =
        Vec::from_iter(contacts.iter().map(|&(start, end, a, b)| Contact { start, end, a, b }));
    let scenario = scenario(&conditions, list, packet(0.0), &contacts);
    let rule = OwnRule::new("by hand", Expression::parse(copy_if).unwrap());
    let rule = Rule::Custom(OwnRule { sees_target: false, ..rule }.bind(&scenario, None));
    let stream = Streams::new(1, &network, Purpose::Report).replicate(0);
    Case { scenario, conditions, workload, contacts, rule, stream }
}

/// The first packet's copies and the age at the last copy, from the plain simulator and from the kernel.
fn copies_and_last(case: &Case) -> [(u64, f64); 2] {
    [case.plain(), case.tuned(&mut case.stream.clone())]
        .map(|sample| (sample.packets[0].relay_copies, sample.last_copy))
}

/// At time 0, node 0 copies the first packet to the nodes 1 and 2, and it stays linked to node 1. At
/// time 1 a second packet pushes the first out of node 1, so n = 2. Both rules would now copy it again,
/// but no node has cause to look. The first rule turns false at time 2, when node 3 gets a copy, and
/// the second after time 3. At time 6 both turn true, and node 1 gets the packet's fourth copy.
#[test]
fn a_copy_that_was_allowed_and_not_made_is_made_when_time_allows_it_again() {
    let contacts = [(0.0, 20.0, 0, 1), (0.0, 0.0, 0, 2), (2.0, 2.0, 2, 3)];
    let outcomes = ["n < 3 or t >= 6", "t <= 3 or t >= 6"].map(|copy_if| {
        let case = by_hand(copy_if, &[(0.0, &[0]), (1.0, &[1])], &contacts, f64::INFINITY);
        copies_and_last(&case)
    });
    assert_eq!(outcomes, [[(4, 6.0); 2]; 2]);
}

/// Node 1 is the only empty relay. The rule turns true for node 0 at time 2, while node 2 is sending to
/// node 1. That transfer is lost at time 2.25, and node 0 then makes the copy.
#[test]
fn a_copy_to_the_last_empty_relay_is_made_after_another_to_it_is_lost() {
    let contacts = [(0.5, 0.5, 2, 3), (1.0, 20.0, 0, 1), (1.5, 2.25, 1, 2)];
    let packets: [(f64, &[u32]); 1] = [(0.0, &[0, 2, 3, 4, 5, 6])];
    let case = by_hand("t >= 2 or holder_meetings > 0", &packets, &contacts, 1.0);
    assert_eq!(copies_and_last(&case), [(1, 2.25); 2]);
}

/// Two of the three sources hear of the delivery, at the times 1 and 2. So n falls to 1 at time 2, just
/// when the rule turns true for that n, and node 0 copies to node 1.
#[test]
fn a_rule_that_turns_true_just_as_an_acknowledgement_lowers_n_copies_then() {
    let contacts = [(0.0, 20.0, 0, 1), (1.0, 1.0, 2, 7), (2.0, 2.0, 3, 7)];
    let mut case = by_hand("t >= 2 * n", &[(0.0, &[0, 2, 3])], &contacts, f64::INFINITY);
    case.conditions.acknowledge = true;
    assert_eq!(copies_and_last(&case), [(1, 2.0); 2]);
}

/// Node 0 has three packets. The rule refuses them for node 1, which has met somebody before. The link
/// to node 2 has time for two of them, so each gets across with a chance of 2/3. Meanwhile node 3 tries
/// to send the first packet, which changes its n. If that put it into the draw twice, its chance would
/// be 7/9. The bound is 4.5 standard errors, so a false alarm has a chance of 7 in a million.
#[test]
fn a_copy_that_is_asked_about_again_is_no_likelier_to_go_first() {
    const REPLICATES: u64 = 2000;
    let packets: [(f64, &[u32]); 3] = [(0.0, &[0, 3]), (0.0, &[0, 6]), (0.0, &[0, 6])];
    let contacts = [(1.0, 1.0, 1, 5), (2.0, 3.0, 0, 1), (4.0, 6.0, 0, 2), (4.25, 4.5, 3, 4)];
    let mut case = by_hand("n < 6 and relay_meetings == 0", &packets, &contacts, 1.0);
    case.conditions.is_shuffled = true;
    let streams = Streams::new(1, &case.conditions.network, Purpose::Report);
    let copies = |replicate| case.tuned(&mut streams.replicate(replicate)).packets[0].relay_copies;
    let share = (0..REPLICATES).map(copies).sum::<u64>() as f64 / REPLICATES as f64;
    assert!((share - 2.0 / 3.0).abs() < 4.5 * (2.0 / 9.0 / REPLICATES as f64).sqrt(), "{share}");
}

/// A contact teaches the nodes enough to allow a copy, which the relay then drops. The alarm that was set
/// before that contact must not have it sent again.
#[test]
fn an_alarm_is_void_once_a_contact_has_allowed_the_copy() {
    let case = case(107_191);
    assert_eq!(case.tuned(&mut case.stream.clone()), case.plain());
}
