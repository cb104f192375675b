//! What the kernel does at the moments between contacts, and with jobs that could grow out of bounds.

use crate::support::{Folder, column, run};

#[test]
fn a_buffer_never_drops_what_it_is_sending() {
    // The second packet is born while the first is on its way, and only it could reach node 2.
    let folder = Folder::with(
        "trace.path = 'contacts.csv'\nrun.policies = ['never']
        traffic = { packets = 'packets.csv', ttl = 100, packet_size = 2, bandwidth = 1, buffer = 2 }",
    );
    folder.write("experiments/contacts.csv", "start,end,a,b\n0,3,0,1\n50,60,0,2\n900,901,2,3\n");
    folder.write("experiments/packets.csv", "time,source,destination\n0,0,1\n1,0,2\n");
    let results = folder.results();
    let found = ["reached", "latency", "dropped"].map(|name| column(&results, name)[0]);
    assert_eq!(found, [0.5, 2.0, 1.0]);
}

#[test]
fn a_rule_is_asked_at_the_moment_when_it_becomes_true() {
    let rules = "run.policies = [
        { name = 'wait', copy_if = 't >= 20' },
        { name = 'strictly', copy_if = 't > 20.1' },
        { name = 'briefly', copy_if = 't >= 300 and t <= 300.5' },
        { name = 'late', copy_if = 't > 1000' },
    ]";
    for scenario in [
        "trace = { path = 'contacts.csv', source_ids = [1], destination_ids = [3], start = 0 }
        network = { target = 1, copy_cost = 0 }",
        "trace.path = 'contacts.csv'\ntraffic = { packets = 'packets.csv', ttl = 5005 }",
    ] {
        let folder = Folder::with(format!("{scenario}\n{rules}"));
        folder.write(
            "experiments/contacts.csv",
            "start,end,a,b\n0,1000,1,2\n1500,1510,2,3\n5000,5010,1,3\n",
        );
        folder.write("experiments/packets.csv", "time,source,destination\n0,1,3\n");
        assert_eq!(
            column(&folder.results(), "delay"),
            [1500.0, 1500.0, 1500.0, 5000.0],
            "{scenario}"
        );
    }
}

/// The rule holds so briefly that no contact begins in that time.
#[test]
fn a_rule_becomes_true_in_a_later_window_of_movement() {
    for traffic in ["", "traffic = { packets = 1, duration = 1, ttl = 1e6 }"] {
        let results = run(&format!(
            "mobility = {{ model = 'random-waypoint', side = 100, radio_range = 49, speed = 5 }}
            network = {{ destinations = 1, relays = 6, sources = 1, target = 1, copy_cost = 0 }}
            run.policies = [{{ name = 'briefly', copy_if = 't >= 5000 and t <= 5000.001' }}]
            run.replicates = 50\n{traffic}"
        ));
        assert!(column(&results, "relay_copies")[0] > 1.0, "{traffic}");
    }
}

#[test]
fn prophet_runs_for_a_single_packet() {
    // Node 2 has met the destination, and node 4 has not.
    let folder = Folder::with(
        "trace = { path = 'contacts.csv', source_ids = [1], destination_ids = [3], start = 100 }
        network = { target = 1, copy_cost = 0 }
        run.policies = ['prophet', 'always']",
    );
    folder.write(
        "experiments/contacts.csv",
        "start,end,a,b\n0,1,2,3\n110,111,1,4\n120,121,1,2\n150,151,3,4\n200,201,2,3\n",
    );
    let results = folder.results();
    assert_eq!(column(&results, "delay"), [100.0, 50.0]);
    assert_eq!(column(&results, "relay_copies"), [1.0, 2.0]);

    let results = run(
        "network = { destinations = 1, relays = 9, sources = 1, target = 1, meeting_rate = 0.001, copy_cost = 0 }
        run = { policies = ['always', 'prophet', { prophet = 'best' }, 'never'], methods = 'simulate', replicates = 400 }",
    );
    let delays = column(&results, "delay");
    assert!(delays[1..3].iter().all(|delay| (delays[0]..delays[3]).contains(delay)), "{delays:?}");
}

#[test]
fn time_in_which_no_packet_is_alive_is_not_played() {
    let folder = Folder::with(
        "network = { nodes = 10, meeting_rate = 0.001 }
        traffic = { packets = 'packets.csv', ttl = 1000 }
        run = { policies = ['never'], replicates = 2000 }",
    );
    folder.write(
        "experiments/packets.csv",
        "time,source,destination\n1700000000,1,2\n3400000000,2,3\n",
    );
    // A source meets its destination within one mean time between meetings with the chance 1 − 1/e.
    let results = folder.results();
    let [reached, error] = ["reached", "reached_se"].map(|name| column(&results, name)[0]);
    assert!((reached - 0.632_12).abs() < 4.0 * error, "{reached} ± {error}");
}

#[test]
fn packets_whose_destinations_would_not_fit_in_memory_are_refused() {
    let folder = Folder::with(
        "network = { nodes = 1000, meeting_rate = 1e-7, destinations = 900 }
        traffic = { packets = 1000000, ttl = 600, duration = 864000 }
        run.policies = ['never']",
    );
    let message = folder.expect(2, "run").err;
    assert!(message.contains("sources and destinations of packets"), "{message}");
}

#[test]
fn buffers_that_swap_packets_without_end_are_foreseen_with_a_hint() {
    let spec = "mobility = { model = 'random-waypoint', side = 1265, radio_range = 100, speed = 7 }
        network.nodes = 200
        run = { policies = ['always'], replicates = 10 }
        [traffic]\npackets = 100\nttl = 300\nduration = 300\npacket_size = 1\nbuffer = 10\n";
    assert!(Folder::with(spec).succeed("run --dry-run").contains("set `bandwidth`"));
    let limited = Folder::with(format!("{spec}bandwidth = 1")).succeed("run --dry-run");
    assert!(!limited.contains("bandwidth"), "{limited}");
}
