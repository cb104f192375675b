//! Routers that a user writes in Rust.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use relaylab::{Cache, HookResult, Packet, Results, Router, Routers, Runner, Shard, Spec, Start};
use serde_json::json;

use super::known_answers::{as_toml, reference};
use crate::support::{CAMPUS, Folder, column};

#[derive(Default)]
struct Delegation {
    met: Vec<u32>,
    bars: BTreeMap<[usize; 2], u32>,
}

impl Router for Delegation {
    fn begin(&mut self, start: &Start) -> HookResult<()> {
        self.met = vec![0; start.ids.len()];
        Ok(())
    }

    fn on_contact(&mut self, _: f64, a: usize, b: usize) -> HookResult<()> {
        [a, b].into_iter().for_each(|node| self.met[node] += 1);
        Ok(())
    }

    fn on_birth(&mut self, _: f64, packet: &Packet, source: usize) -> HookResult<()> {
        self.bars.insert([packet.id, source], self.met[source]);
        Ok(())
    }

    fn choose(
        &mut self,
        _: f64,
        holder: usize,
        relay: usize,
        packets: &[Packet],
    ) -> HookResult<Vec<usize>> {
        Ok((0..packets.len())
            .filter(|&at| self.met[relay] > self.bars[&[packets[at].id, holder]])
            .collect())
    }

    fn on_copy(&mut self, _: f64, packet: &Packet, from: usize, to: usize) -> HookResult<bool> {
        self.bars.extend([from, to].map(|node| ([packet.id, node], self.met[to])));
        Ok(true)
    }
}

#[derive(Default)]
struct Spray {
    copies: u32,
    tokens: BTreeMap<[usize; 2], u32>,
}

impl Router for Spray {
    fn begin(&mut self, start: &Start) -> HookResult<()> {
        self.copies = start.parameters["copies"] as u32;
        Ok(())
    }

    fn on_birth(&mut self, _: f64, packet: &Packet, source: usize) -> HookResult<()> {
        self.tokens.insert([packet.id, source], self.copies);
        Ok(())
    }

    fn choose(
        &mut self,
        _: f64,
        holder: usize,
        _: usize,
        packets: &[Packet],
    ) -> HookResult<Vec<usize>> {
        Ok((0..packets.len()).filter(|&at| self.tokens[&[packets[at].id, holder]] > 0).collect())
    }

    fn on_copy(&mut self, _: f64, packet: &Packet, from: usize, to: usize) -> HookResult<bool> {
        let left = self.tokens[&[packet.id, from]] - 1;
        self.tokens.extend([([packet.id, to], left / 2), ([packet.id, from], left - left / 2)]);
        Ok(true)
    }
}

/// Hands each packet on, the newest first, and drops the newest.
struct Contrary;

impl Router for Contrary {
    fn choose(&mut self, _: f64, _: usize, _: usize, packets: &[Packet]) -> HookResult<Vec<usize>> {
        let mut places = Vec::from_iter(0..packets.len());
        places.sort_by_key(|&at| std::cmp::Reverse(packets[at].id));
        Ok(places)
    }

    fn on_copy(&mut self, _: f64, _: &Packet, _: usize, _: usize) -> HookResult<bool> {
        Ok(false)
    }

    fn drop(&mut self, _: f64, _: usize, packets: &[Packet]) -> HookResult<usize> {
        Ok((0..packets.len()).max_by_key(|&at| packets[at].id).unwrap())
    }
}

/// Makes the choice that a function makes of the time and the number of packets.
struct Choosing<F>(F);

impl<F: Fn(f64, usize) -> HookResult<Vec<usize>>> Router for Choosing<F> {
    fn choose(
        &mut self,
        now: f64,
        _: usize,
        _: usize,
        packets: &[Packet],
    ) -> HookResult<Vec<usize>> {
        self.0(now, packets.len())
    }
}

/// Copies only the packets of at most 5 bytes.
struct Small;

impl Router for Small {
    fn choose(&mut self, _: f64, _: usize, _: usize, packets: &[Packet]) -> HookResult<Vec<usize>> {
        Ok((0..packets.len()).filter(|&place| packets[place].size <= 5.0).collect())
    }
}

fn spec(text: &str) -> Spec {
    let routers = Routers::new()
        .with("delegation", Delegation::default)
        .with("spray", Spray::default)
        .with("contrary", || Contrary)
        .with("small", || Small)
        .with("flood", || Choosing(|_, count| Ok((0..count).collect())))
        .with("beyond", || Choosing(|_, count| Ok(vec![count])))
        .with("failing", || {
            Choosing(|now, _| if now > 100.0 { Err("too late".into()) } else { Ok(Vec::new()) })
        });
    Spec::parse_with("spec", text, &routers).unwrap()
}

#[track_caller]
fn assert_same_rows(results: &Results, columns: &[&str]) {
    for name in columns {
        let values = column(results, name);
        assert!(
            values.chunks(2).all(|pair| pair[0] == pair[1] && pair[0] > 0.0),
            "{name}: {values:?}"
        );
    }
}

#[test]
fn delegation_gives_the_exact_answers() {
    for case in reference()["cases"].as_array().unwrap() {
        let mut trace = case["trace"].clone();
        trace["path"] = json!(CAMPUS);
        let rest = "network = { target = 1, copy_cost = 0 }\nrun = { policies = { name = 'mine', router = 'delegation' }, replicates = 2 }";
        let results = spec(&format!("trace = {}\n{rest}", as_toml(&trace))).run().unwrap();
        for (name, value) in case["expect"]["delegation"].as_object().unwrap() {
            assert_eq!(Some(column(&results, name)[0]), value.as_f64(), "{name} in {trace}");
        }
    }
}

const PAIRS: &str = "run.replicates = 12\nrun.policies = ['always', { name = 'a', router = 'flood' }, \
                     { spray = 5 }, { name = 'b', router = 'spray', parameters.copies = 5 }]";

#[test]
fn flooding_and_spray_equal_the_built_in_ones_when_all_is_scarce() {
    let load = "packets = 150, duration = 3000, ttl = 2000, packet_size = { from = 1, to = 3 }, buffer = 9";
    let moving = "network.nodes = 20\nmobility = { model = 'random-waypoint', side = 500, radio_range = 60, speed = 3 }";
    for scenario in [
        format!(
            "trace = {{ path = {CAMPUS:?}, step = 30 }}\ntraffic = {{ {load}, bandwidth = 0.1 }}"
        ),
        format!("trace.path = {CAMPUS:?}\ntraffic = {{ {load} }}"),
        format!(
            "{moving}\ntraffic = {{ {load}, bandwidth = 0.3, reserve_room = true, acknowledge = true }}"
        ),
        format!("network = {{ nodes = 12, meeting_rate = 0.001 }}\ntraffic = {{ {load} }}"),
    ] {
        let results = spec(&format!("{PAIRS}\n{scenario}")).run().unwrap();
        assert_same_rows(&results, &["reached", "latency", "transfers", "dropped", "hops"]);
    }
}

#[test]
fn on_contacts_that_never_end_they_make_the_same_copies() {
    let network = "network = { destinations = 1, relays = 15, sources = 1, target = 1, meeting_rate = 0.01, copy_cost = 1, rate_spread = 0.1 }";
    let results = spec(&format!("{PAIRS}\nrun.methods = 'simulate'\n{network}")).run().unwrap();
    assert_same_rows(&results, &["delay", "relay_copies"]);
    assert!(results.notes().iter().any(|note| note.contains("`b` is the router `spray`")));
}

#[test]
fn a_router_orders_discards_and_drops_as_the_same_rule_does() {
    let rule =
        "{ name = 'rule', send_first = '-t', drop_first = '-t', discard_if = 'holder_copies > 0' }";
    let text = format!(
        "network = {{ nodes = 12, meeting_rate = 0.001 }}\nrun = {{ replicates = 12, policies = [{rule}, {{ name = 'code', router = 'contrary' }}] }}\n\
         traffic = {{ packets = 150, duration = 3000, ttl = 2000, packet_size = 1, buffer = 4 }}"
    );
    assert_same_rows(&spec(&text).run().unwrap(), &["reached", "transfers", "dropped"]);
}

const LOAD: &str = "network = { nodes = 10, meeting_rate = 0.001, copy_cost = 20 }\ntraffic = { packets = 20, duration = 500, ttl = 900 }\n";

#[test]
fn a_parameter_is_tuned_alike_on_any_threads() {
    let tuned = [spec(&format!(
        "{LOAD}run.policies = {{ name = 'mine', router = 'spray', parameters.copies.best = [0, 9] }}"
    ))];
    let [one, many] =
        [1, 3].map(|threads| Runner::new().threads(threads).run(&tuned).unwrap().remove(0));
    assert!((1.0..8.0).contains(&column(&one, "param_copies")[0]));
    assert_eq!(column(&one, "cost"), column(&many, "cost"));
}

#[test]
fn a_size_that_only_the_router_reads_can_be_swept() {
    let text = format!(
        "{LOAD}sweep.packet_size = [1, 9]\nrun = {{ replicates = 3, policies = {{ name = 'mine', router = 'small' }} }}"
    );
    let copies = column(&spec(&text).run().unwrap(), "relay_copies");
    assert!(copies[0] > 1.0 && copies[1] == 0.0, "{copies:?}");
}

#[test]
fn its_rows_are_never_cached_and_never_split_into_shards() {
    let (folder, made) = (Folder::new(), Arc::new(AtomicUsize::new(0)));
    let (cache, count) = (Cache::of(folder.path("reports")), made.clone());
    let routers = Routers::new().with("mine", move || {
        count.fetch_add(1, Relaxed);
        Contrary
    });
    let text = format!(
        "{LOAD}run = {{ replicates = 5, policies = ['always', {{ name = 'own', router = 'mine' }}] }}"
    );
    let (specs, runner) =
        ([Spec::parse_with("spec", &text, &routers).unwrap()], Runner::new().cache(&cache));
    for runs in 1..=2 {
        runner.run(&specs).unwrap();
        assert_eq!((made.load(Relaxed), runner.forecast(&specs, None).cached), (5 * runs, 1));
    }
    let refusal = runner.run_shard(&specs, Shard::new(1, 2).unwrap()).unwrap_err().to_string();
    assert!(refusal.contains("`own` is the router `mine`"), "{refusal}");
    assert!(Folder::with(text).expect(2, "run").err.contains("plain data"));
}

#[test]
fn a_hook_that_fails_ends_the_run_and_says_when() {
    let error = |name: &str| {
        let failing = spec(&format!(
            "{LOAD}run = {{ replicates = 1, policies = {{ name = 'own', router = '{name}' }} }}"
        ));
        failing.run().unwrap_err()
    };
    assert!(error("failing").cause().contains("`choose` failed in replicate 0 at the time 1"));
    assert_eq!(std::error::Error::source(&error("failing")).unwrap().to_string(), "too late");
    assert!(error("beyond").cause().contains("the packets on offer have the places 0 to"));
}
