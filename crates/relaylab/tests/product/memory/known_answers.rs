//! Against a program in which each rule is written out, and against the built-in policies.

use relaylab::{Results, Spec};
use serde_json::{Value, json};

use crate::support::{CAMPUS, Folder, STANDARD_ERRORS, agree, column, run};

const SPRAY: &str = r#"{ name = "tokens", header = { tokens = 5 }, copy_if = "holder.tokens > 0", on_copy = [
    "relay.tokens = floor((holder.tokens - 1) / 2)", "holder.tokens = holder.tokens - 1 - relay.tokens"] }"#;

/// 0.98 to the power of 34.31 is a half.
const PROPHET: &str = r#"{ name = "predictions", on_contact = [
    "node.p[peer] = node.p[peer] + (1 - node.p[peer]) * 0.75",
    "node.p[other] = node.p[other] + (1 - node.p[other]) * node.p[peer] * peer.p[other] * 0.25",
], node_memory.p = { for_each_node = true, half_life = "30 * log(0.5) / log(0.98)" }, send_first = "relay.p[destination]", copy_if = "relay.p[destination] > holder.p[destination]" }"#;

pub(super) fn reference() -> Value {
    serde_json::from_str(include_str!("../../data/memory.json")).unwrap()
}

pub(super) fn as_toml(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            format!("[{}]", Vec::from_iter(items.iter().map(as_toml)).join(", "))
        }
        Value::Object(table) => {
            let pairs = table.iter().map(|(key, value)| format!("{key} = {}", as_toml(value)));
            format!("{{ {} }}", Vec::from_iter(pairs).join(", "))
        }
        other => other.to_string(),
    }
}

#[track_caller]
fn assert_as_expected(results: &Results, case: &Value) {
    let policies = reference()["policies"].as_array().unwrap().clone();
    assert_eq!(results.rows().count(), policies.len());
    for (row, policy) in results.rows().zip(policies) {
        for (name, value) in case["expect"][policy["name"].as_str().unwrap()].as_object().unwrap() {
            assert_eq!(
                row.number(name),
                value.as_f64(),
                "{name} of {} in {}",
                policy["name"],
                case["trace"]
            );
        }
    }
}

#[test]
fn six_rules_give_the_exact_answers_for_one_packet_and_as_traffic() {
    let reference = reference();
    let policies = format!("run.policies = {}", as_toml(&reference["policies"]));
    for case in reference["cases"].as_array().unwrap() {
        let mut trace = case["trace"].clone();
        trace["path"] = json!(CAMPUS);
        let network = "network = { target = 1, copy_cost = 0 }";
        assert_as_expected(
            &run(&format!("{network}\ntrace = {}\n{policies}", as_toml(&trace))),
            case,
        );

        let ids = |key: &str| as_toml(&trace[key]).replace(['[', ']', ','], "");
        let packets = format!(
            "time,source,destination\n{},{},{}\n",
            trace["start"],
            ids("source_ids"),
            ids("destination_ids")
        );
        let spec = format!(
            "trace.path = '{CAMPUS}'\ntraffic = {{ packets = 'packets.csv', ttl = {} }}\n{policies}",
            trace["horizon"]
        );
        assert_as_expected(
            &Folder::with_files(&spec, &[("packets.csv", &packets)]).results(),
            case,
        );
    }
}

/// One packet and many, on each source of contacts.
fn scenarios() -> [String; 6] {
    let moving =
        "mobility = { model = 'random-waypoint', side = 1000, radio_range = 50, speed = 5 }";
    let one = "network = { destinations = 3, relays = 20, sources = 1, target = 1, copy_cost = 1";
    let many = "traffic = { packets = 60, duration = 2000, ttl = 900, packet_size = 4, buffer = 24";
    [
        format!("{one}, meeting_rate = 0.001, rate_spread = 1 }}"),
        format!("{one} }}\n{moving}"),
        format!(
            "network = {{ destinations = 3, sources = 1, target = 1, copy_cost = 1 }}\ntrace = {{ path = '{CAMPUS}', horizon = 6000 }}"
        ),
        format!("network = {{ nodes = 20, meeting_rate = 0.0003 }}\n{many} }}"),
        format!("network.nodes = 20\n{moving}\n{many}, bandwidth = 1, acknowledge = true }}"),
        format!("trace = {{ path = '{CAMPUS}', start = {{ from = 0, to = 9000 }} }}\n{many} }}"),
    ]
}

#[test]
fn spray_written_as_a_rule_is_the_built_in_one_on_the_same_draws() {
    for scenario in scenarios() {
        let results = run(&format!(
            "{scenario}\n[run]\nmethods = 'auto'\nreplicates = 100\npolicies = [{{ spray = 5 }}, {SPRAY}]"
        ));
        for name in ["delay", "delay_se", "relay_copies"] {
            let values = column(&results, name);
            assert!(values[0] > 0.0 && values[0] == values[1], "{name}: {values:?} in {scenario}");
        }
    }
}

/// The rule learns from what its peer knew before the contact, so the two are not the same. With several
/// destinations they differ more, since the built-in one compares each on its own.
#[test]
fn prophet_written_as_a_rule_agrees_with_the_built_in_one_and_flooding_does_not() {
    for scenario in &scenarios()[2..] {
        let scenario = scenario.replace("destinations = 3", "destinations = 1");
        let results = run(&format!(
            "{scenario}\n[run]\nreplicates = 300\npolicies = ['prophet', {PROPHET}, 'always']"
        ));
        for name in ["delay", "relay_copies"] {
            assert!(
                agree(&results, name, [0, 1]),
                "{name}: {:?} in {scenario}",
                column(&results, name)
            );
        }
        assert!(!agree(&results, "relay_copies", [0, 2]), "{scenario}");
    }
}

/// With a `history` of the trace's length, the checkpoints are shared. Just short of it they are not,
/// although nothing is forgotten that matters, since the first contact is between two outsiders.
#[test]
fn starting_from_a_checkpoint_changes_no_number() {
    let contacts =
        std::fs::read_to_string(CAMPUS).unwrap().replacen('\n', "\n-30000,-30000,98,99\n", 1);
    let [shared, alone] = ["", ", history = 44000"].map(|history| {
        let spec = format!(
            "network = {{ destinations = 2, sources = 1, target = 1, copy_cost = 1 }}
            trace = {{ path = 'contacts.csv', horizon = 6000, start = {{ from = 31000, to = 44010 }}{history} }}
            run = {{ replicates = 300, policies = ['prophet', {PROPHET}] }}"
        );
        let results = Folder::with_files(&spec, &[("contacts.csv", &contacts)]).results();
        ["delay", "relay_copies"].map(|name| column(&results, name))
    });
    assert_eq!(shared, alone);
}

/// A single copy that is handed to each new relay meets the destination at the rate λ all the same,
/// and has visited all 9 other relays in the end.
#[test]
fn on_endless_meetings_a_copy_that_is_handed_on_visits_each_relay_once() {
    let results = run(
        "network = { destinations = 1, relays = 10, sources = 1, target = 1, meeting_rate = 0.01, copy_cost = 1 }
        run = { methods = 'simulate', policies = { name = 'first', discard_if = 'holder_copies > 0' } }",
    );
    let [delay, error, copies] =
        ["delay", "delay_se", "relay_copies"].map(|it| column(&results, it)[0]);
    assert!((delay - 100.0).abs() < STANDARD_ERRORS * error && error < 1.1, "{delay}");
    assert_eq!(copies, 9.0);
}

#[test]
fn a_half_life_is_tuned_to_the_same_bytes_on_any_threads_and_comes_from_the_cache() {
    let spec = format!(
        "network = {{ destinations = 1, sources = 1, target = 1, copy_cost = 100 }}
        trace = {{ path = '{CAMPUS}', horizon = 6000, cap_delay = true }}
        [run]
        replicates = 200
        min_reached = 0
        [[run.policies]]
        name = 'busy'
        parameters = {{ h = {{ best = ['1min', '3h'] }}, more = [1, 2] }}
        node_memory.busy.half_life = 'h'
        on_contact = 'node.busy = node.busy + 1'
        copy_if = 'relay.busy > more * holder.busy'"
    );
    let [one, two] = ["1", "2"].map(|threads| {
        let folder = Folder::with(&spec);
        folder.succeed(&format!("run --threads {threads}"));
        assert_eq!(folder.tasks_left(), 0);
        folder.files("reports")
    });
    assert_eq!(one, two);
    let tuned = column(&Spec::parse("spec", &spec).unwrap().run().unwrap(), "param_h");
    assert!(tuned.len() == 2 && tuned.iter().all(|it| (60.0..=10_800.0).contains(it)), "{tuned:?}");
}

#[test]
fn if_and_units_can_be_solved_exactly_and_a_parameter_may_bear_a_new_name() {
    let results = run(&format!(
        "{}[run]\npolicies = [
            {{ name = 'plain', copy_if = 'n < 30 and (m < 2 or n < 20)' }},
            {{ name = 'chosen', copy_if = 'n < if(m < 2, 0.5min, 20s)' }},
            {{ name = 'guarded', copy_if = 'if(m < 2, n < 30, n / (m - 1) < 20 / (m - 1))' }},
            {{ name = 'named', copy_if = 'n < size and (m < if or n < now)', parameters = {{ size = 30, if = 2, now = 20 }} }},
        ]",
        crate::support::EXAMPLE
    ));
    let costs = column(&results, "cost");
    assert!(costs[0] > 0.0 && costs == [costs[0]; 4], "{costs:?}");
}
