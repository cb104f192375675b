//! With default settings, a spec gives the right number.

use crate::support::{Folder, TRACE, column, run};

const MOVEMENT: &str =
    "mobility = { model = 'random-waypoint', side = 2000, radio_range = 50, speed = 5 }";
const COUNTS: &str =
    "network = { destinations = 2, relays = 8, sources = 1, target = 0.5, copy_cost = 60 }";

fn on_trace(more: &str) -> String {
    format!(
        "trace = {{ path = '{TRACE}', source_ids = 1, destination_ids = '6..8', start = 0 }}\n\
         network = {{ target = 1, copy_cost = 1 }}\n{more}"
    )
}

#[test]
fn a_trace_or_movement_is_replayed_unless_the_methods_say_otherwise() {
    for methods in ["", ", methods = 'auto'"] {
        let results =
            run(&on_trace(&format!("run = {{ policies = ['never', 'always']{methods} }}")));
        assert_eq!(column(&results, "delay"), [4820.0, 2620.0]);
        let results = run(&format!("{MOVEMENT}\n{COUNTS}\nrun = {{ replicates = 2{methods} }}"));
        assert!(results.rows().all(|row| row.text("method") == Some("replay")));
    }
}

#[test]
fn whatever_shows_the_model_beside_a_trace_says_so() {
    let outputs = "run = { policies = ['never', 'always'], methods = ['exact', 'replay'] }
        table = [
            { name = 'both', rows = ['policy', 'method'], values = 'delay' },
            { name = 'model', caption = 'Mine', rows = 'policy', values = 'delay', where.method = 'exact' },
            { name = 'played', rows = 'policy', values = 'delay', where.method = 'replay' },
        ]
        figure = { name = 'model', x = 'relay_copies', y = 'delay', series = 'policy', where.method = 'exact' }
        macro = { name = 'Model', value = 'delay', where = { method = 'exact', policy = 'never' } }";
    let folder = Folder::with(on_trace(outputs));
    let printed = folder.succeed("run");
    let (all, some) =
        ("This is the Poisson model's answer", "by exact is the Poisson model's answer");
    assert!(printed.contains(&format!("model: Mine. {all}, and not the trace's.")), "{printed}");
    let says = |file: &str, words| folder.read(&format!("reports/spec/{file}")).contains(words);
    assert!(says("tables/both.tex", some) && says("tables/model.tex", all));
    assert!(says("figures/model.tex", all) && says("macros.tex", all));
    assert!(!says("tables/played.tex", "Poisson"));
}

#[test]
fn only_a_rule_that_counts_the_destinations_stops_at_the_target() {
    let results = run("network = { nodes = 30, meeting_rate = 1e-4 }
        traffic = { packets = 300, ttl = 1800, duration = 7200, packet_size = 1, buffer = 10 }
        [run]
        replicates = 20
        policies = [
            'always',
            { name = 'flood', probability = 1 },
            { name = 'counts', copy_if = 'm >= 0' },
            { name = 'told', probability = 1, sees_target = true },
        ]");
    for name in ["reached", "relay_copies"] {
        let found = column(&results, name);
        assert!(found[0] == found[1] && found[1] != found[2] && found[2] == found[3], "{found:?}");
    }
}

#[test]
fn prophet_has_learnt_from_the_contacts_before_the_start() {
    // Only the contact of 1 and 2 that ends at 5 tells the source that 1 is a good relay.
    let contacts = "start,end,a,b\n0,5,1,2\n100,105,0,1\n150,155,1,2\n2000,2005,3,4\n";
    for (history, reached) in [("", 1.0), (", history = 45", 1.0), (", history = 44", 0.0)] {
        let spec = format!(
            "trace = {{ path = 'contacts.csv', start = 50, source_ids = 0, destination_ids = 2{history} }}
             traffic = {{ packets = 1, duration = 0.001, ttl = 1000 }}
             run = {{ policies = 'prophet' }}"
        );
        let results = Folder::with_files(&spec, &[("contacts.csv", contacts)]).results();
        assert_eq!(column(&results, "reached"), [reached], "{history}");
        assert!(reached == 0.0 || (column(&results, "delay")[0] - 100.0).abs() < 0.001);
    }
}

#[test]
fn a_swept_key_that_no_row_uses_is_refused_and_the_remedy_works() {
    let traffic = "traffic = { packets = 5, duration = 100, ttl = 100 }\nnetwork = { nodes = 9 }";
    let always = "run = { policies = 'always', replicates = 2 }";
    let with = |run: &str| format!("{MOVEMENT}\n{COUNTS}\nrun = {{ {run}, replicates = 2 }}");
    for (key, refused, accepted) in [
        (
            "meeting_rate",
            format!("{MOVEMENT}\n{traffic}\n{always}"),
            format!(
                "{MOVEMENT}\n{traffic}\nrun = {{ policies = 'always', methods = ['replay', 'simulate'] }}"
            ),
        ),
        (
            "meeting_rate",
            with("policies = ['always', { spray = 2 }]"),
            with("policies = 'optimal'"),
        ),
        (
            "assumed_meeting_rate",
            with("policies = 'never', methods = 'exact'"),
            with("policies = 'timer'"),
        ),
        (
            "copy_budget",
            with("policies = 'optimal'"),
            with("policies = { name = 'mine', copy_if = 'n <= copy_budget' }"),
        ),
        (
            "packet_size",
            format!("{MOVEMENT}\n{traffic}\n{always}"),
            format!("{MOVEMENT}\n{}\n{always}", traffic.replace("ttl", "buffer = 1, ttl")),
        ),
    ] {
        let swept = |spec| Folder::with(format!("sweep.{key} = [1e-5, 1e-3]\n{spec}"));
        let printed = swept(refused).expect(2, "run").all();
        assert!(printed.contains(&format!("`{key}` is swept, but no row uses it")), "{printed}");
        swept(accepted).succeed("run");
    }
}

#[test]
fn the_last_moment_counts_when_the_times_are_decimals() {
    // Each pair of times is 60 apart, and in floating point the first three are a little more.
    for (birth, last) in [("4.4", "64.4"), ("68.3", "128.3"), ("196.04", "256.04"), ("4.1", "64.1")]
    {
        let contacts =
            format!("start,end,a,b\n0,1,3,4\n{last},{last},0,1\n{last},{last},1,2\n900,901,3,4\n");
        let packets = format!("time,source,destination\n{birth},0,2\n");
        let single = format!(
            "trace = {{ path = 'contacts.csv', source_ids = 0, destination_ids = 2, start = {birth}, horizon = 60 }}"
        );
        let many = "trace.path = 'contacts.csv'\ntraffic = { packets = 'packets.csv', ttl = 60 }";
        for workload in [&single, many] {
            let spec = format!(
                "{workload}
                 network = {{ deadline = 60, target = 1, copy_cost = 0 }}
                 run.policies = [
                     'always',
                     {{ fixed_timer = 60 }},
                     {{ name = 'until', copy_if = 't <= 60' }},
                     {{ name = 'before', copy_if = 't < 60' }},
                 ]"
            );
            let files = [("contacts.csv", &*contacts), ("packets.csv", &packets)];
            let results = Folder::with_files(&spec, &files).results();
            for name in ["reached", "on_time", "delivered"] {
                assert_eq!(column(&results, name), [1.0, 1.0, 1.0, 0.0], "{name} of {spec}");
            }
            assert_eq!(column(&results, "delay"), [60.0; 4]);
        }
    }
}

#[test]
fn a_transfer_may_end_at_the_last_moment_of_a_packets_life() {
    let spec = "trace.path = 'contacts.csv'
        traffic = { packets = 'packets.csv', ttl = 0.3, packet_size = 1, bandwidth = 10 }
        run.policies = 'always'";
    let contacts = "start,end,a,b\n0,9,0,1\n0,9,1,2\n0,9,2,3\n";
    let files = [("contacts.csv", contacts), ("packets.csv", "time,source,destination\n4.4,0,3\n")];
    let results = Folder::with_files(spec, &files).results();
    assert_eq!([column(&results, "reached"), column(&results, "latency")], [[1.0], [0.3]]);
}

#[test]
fn a_capped_delay_is_only_a_bound_if_the_trace_ends_before_the_horizon() {
    let spec = |horizon| {
        format!(
            "trace = {{ path = 'contacts.csv', source_ids = 0, destination_ids = 2, start = 0, horizon = {horizon}, cap_delay = true }}
             network = {{ target = 1, copy_cost = 0 }}
             run.policies = 'never'"
        )
    };
    let contacts = [("contacts.csv", "start,end,a,b\n0,1,0,1\n99,100,1,2\n")];
    let is_bound =
        |horizon| Folder::with_files(&spec(horizon), &contacts).succeed("run").contains("≥ 100");
    assert!(is_bound(200) && !is_bound(100));
}
