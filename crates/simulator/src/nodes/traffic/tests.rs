//! Small random cases, on which the invariants hold and the tuned code does what the plain does.

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use relaylab_model::contacts::{Contact, Replay, Trace};
use relaylab_model::expression::Expression;
use relaylab_model::scenario::Contacts;
use relaylab_model::traffic::{PacketList, Packets, Traffic};
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Method, Relaying, Rule, Scenario, fixture};

use super::TrafficReplicator;
use super::births::Births;
use super::exchange::Exchange;
use super::plain::{Plain, TICK};
use crate::nodes::draws::below;
use crate::nodes::pace::Pace;
use crate::stream::{Purpose, Stream, Streams};

const RULES: [&str; 4] = [
    "n < 3 or t > 6",
    "hops < 2 and holder_copies < 2 and t <= 9",
    "relay_meetings > holder_meetings or m > 0",
    "relay_destinations >= holder_destinations + n - 1",
];

struct Case {
    scenario: Scenario,
    traffic: Traffic,
    list: PacketList,
    contacts: Vec<Contact>,
    rule: Rule,
    stream: Stream,
}

/// Few nodes and coarse times, so that much happens at once.
fn case(seed: u64) -> Case {
    let network = |counts: [usize; 3], target, relaying| {
        fixture::network(counts.map(|count| count as u64), [target, 0.05, 0.5], relaying)
    };
    let any = network([1; 3], 1.0, Relaying::Epidemic);
    let mut stream = Streams::new(seed, &any, Purpose::Report).replicate(0);
    let mut draw = |count| below(count, &mut stream);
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
    let traffic = Traffic {
        packets: Packets::Listed(list.clone().into()),
        ttl: 2.0 + draw(20) as f64,
        transfer_time: [0.0, 0.25, 0.75, 2.0][draw(4)],
        sample_length: 0.0,
        capacity: [None, Some(1), Some(2), Some(5)][draw(4)],
        acknowledge: draw(3) == 0,
    };
    let trace = Trace::new((0..nodes).map(|id| id.to_string()).collect(), contacts.clone(), 60.0);
    let scenario = Scenario {
        contacts: Some(Contacts::Trace(Replay::new(trace.into(), [0.0; 2], traffic.ttl)).into()),
        traffic: Some(Arc::new(traffic.clone())),
        ..network.into()
    };
    let rule = match draw(8) {
        0 => Rule::ALWAYS,
        1 => Rule::Limit(draw(4) as u64),
        2 => Rule::Until(draw(10) as f64),
        3 => Rule::Spray(draw(8) as u64),
        4 => Rule::Threshold(network),
        5 => Rule::Prophet { time_unit: 0.37 },
        _ => Rule::Custom(Expression::parse(RULES[draw(RULES.len())]).unwrap().bind(&scenario)),
    };
    Case { scenario, traffic, list, contacts, rule, stream }
}

/// Each packet's tokens, in buffers and on their way, with one for each copy that was made.
fn tokens(exchange: &Exchange, nodes: u32) -> Vec<u64> {
    let mut tokens: Vec<u64> = exchange.sample.packets.iter().map(|it| it.relay_copies).collect();
    for held in (0..nodes).flat_map(|node| &exchange.buffers.of(node).queue) {
        tokens[held.packet as usize] += held.tokens;
    }
    for transfer in exchange.transfers.queue.iter().filter(|it| it.copy.is_at_relay) {
        tokens[transfer.copy.packet as usize] += transfer.copy.tokens + 1;
    }
    tokens
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_tuned_code_does_what_the_plain_version_does(seed: u64) {
        let Case { scenario, traffic, list, contacts, rule, mut stream } = case(seed);
        let plain = Plain::run(&scenario.network, (&traffic, &list), &contacts, &rule);
        let mut tuned = TrafficReplicator::new(&scenario, &rule, Method::Replay).unwrap();
        // The second replicate shows that nothing is left over from the first.
        for _ in 0..2 {
            prop_assert_eq!(tuned.sample(&mut stream, UNWATCHED).unwrap(), &plain, "{:?} {:?}", rule, traffic);
        }
    }

    #[test]
    fn buffers_radios_lifetimes_and_tokens_are_never_exceeded(seed: u64) {
        let Case { scenario, traffic, list, contacts, rule, mut stream } = case(seed);
        let births = Births::new(&traffic.packets, &scenario.network, None).unwrap();
        let mut exchange = Exchange::new(&scenario, traffic.clone(), births, &rule, None).unwrap();
        exchange.begin(0.0, &mut stream);
        let nodes = scenario.network.nodes() as u32;
        let mut most = vec![if let Rule::Spray(total) = rule { total } else { 0 }; list.births.len()];
        for now in (0..=(traffic.span() / TICK) as u32).map(|tick| f64::from(tick) * TICK) {
            exchange.move_to(now);
            for &contact in contacts.iter().filter(|contact| contact.start == now) {
                exchange.forwarding.note(contact);
                exchange.connect(contact);
            }
            exchange.play_until(now + TICK, &mut Pace::new(UNWATCHED)).unwrap();

            for node in 0..nodes {
                let held = exchange.buffers.of(node).queue.len() as u64;
                prop_assert!(held <= traffic.capacity.unwrap_or(u64::MAX));
            }
            let mut busy = BTreeSet::new();
            for transfer in &exchange.transfers.queue {
                prop_assert!(busy.insert(transfer.from) && busy.insert(transfer.to));
                let birth = list.births[transfer.copy.packet as usize];
                prop_assert!(transfer.complete.time <= birth + traffic.ttl);
            }
            if let Rule::Spray(_) = rule {
                for (packet, tokens) in tokens(&exchange, nodes).into_iter().enumerate() {
                    prop_assert!(tokens <= most[packet]);
                    if list.births[packet] <= now {
                        most[packet] = tokens;
                    }
                }
            }
        }
    }
}

#[test]
fn the_random_cases_lose_transfers_drop_copies_and_miss_targets() {
    let (mut aborted, mut dropped, mut outcomes) = (0, 0, [0; 2]);
    for seed in 0..100 {
        let Case { scenario, traffic, list, contacts, rule, .. } = case(seed);
        let sample = Plain::run(&scenario.network, (&traffic, &list), &contacts, &rule);
        (aborted, dropped) = (aborted + sample.aborted, dropped + sample.dropped);
        sample.packets.iter().for_each(|it| outcomes[usize::from(it.latency.is_some())] += 1);
    }
    assert!([aborted, dropped, outcomes[0], outcomes[1]].iter().all(|&count| count > 100));
}
