//! Checks and reports on specs that have classes, traffic or rules with parameters.

use relaylab::Verdict;

use crate::support::{Folder, assert_verdicts, column, run};

const CLASSES: &str = "\
network = { target = 0.8, meeting_rate = 0.002, copy_cost = 1 }
class = [
  { name = 'walkers', destinations = 4, relays = 8, sources = 1 },
  { name = 'Buses', relays = 3, activity = 4 },
]
";

/// The two fixed timers differ in `stop_time_Buses` alone, so that column tells rows apart.
const TIMERS: &str = "run.policies = ['timer', \
{ fixed_timer = [{ walkers = 3, Buses = 40 }, { walkers = 3, Buses = 20 }] }]\n";

#[test]
fn a_trend_follows_a_timer_whose_stop_times_differ_from_point_to_point() {
    // Dearer copies shorten `timer`, and leave the fixed timers as they are.
    let spec = format!("{CLASSES}{TIMERS}sweep.copy_cost = [0.5, 1, 2]");
    let copies = column(&run(&spec), "relay_copies");
    assert!(copies[0] > copies[3] && copies[3] > copies[6], "{copies:?}");
    let trend = |direction: &str| {
        format!("kind = 'trend', column = 'relay_copies', over = 'copy_cost', {direction}")
    };
    assert_verdicts(
        &spec,
        &[
            (&trend("direction = 'increasing'"), Verdict::Fail),
            (&trend("direction = 'decreasing'"), Verdict::Pass),
            (
                &trend("direction = 'decreasing', strict = true, where.policy = 'timer'"),
                Verdict::Pass,
            ),
        ],
    );
}

/// The cells of a Markdown table's row, counted from its header.
fn cells(table: &str, row: usize) -> Vec<&str> {
    let line = table.lines().filter(|line| line.starts_with('|')).nth(row).unwrap();
    line.trim_matches('|').split('|').map(str::trim).collect()
}

/// The Markdown of one table of a spec.
fn table(spec: &str, name: &str) -> String {
    let folder = Folder::with(spec);
    folder.succeed("run");
    folder.read(&format!("reports/spec/tables/{name}.md"))
}

#[test]
fn a_setting_that_is_both_a_key_and_a_value_has_two_different_headers() {
    assert_eq!(
        cells(&table(&format!("{CLASSES}{TIMERS}"), "results"), 0),
        [
            "Policy",
            "Stop time for Buses",
            "Delay",
            "Relay copies",
            "Cost",
            "Stop time for walkers",
            "Stop time for Buses, as used"
        ]
    );
    let rule =
        "run.policies = { name = 'r', copy_if = 'n < a', parameters.a = [2, { best = [1, 9] }] }";
    assert_eq!(
        cells(&table(&format!("{CLASSES}{rule}"), "results"), 0),
        ["Policy", "a", "Delay", "Relay copies", "Cost", "a, as used"]
    );
}

#[test]
fn the_stop_time_of_a_class_can_tell_the_rows_of_a_table_apart_as_the_remedy_says() {
    let spec =
        |rows| format!("{CLASSES}{TIMERS}table = {{ name = 't', rows = {rows}, values = 'cost' }}");
    let refusal = Folder::with(spec("['policy']")).expect(2, "run").err;
    assert!(refusal.contains("add `stop_time_Buses` to `rows`"), "{refusal}");
    let table = table(&spec("['policy', 'stop_time_Buses']"), "t");
    assert_eq!(
        [2, 3, 4].map(|row| cells(&table, row)[..2].join(" ")),
        ["timer ", "fixed-timer 40", "fixed-timer 20"]
    );
}

#[test]
fn a_swept_key_of_a_class_is_named_with_its_class() {
    let keys = "sweep = { Buses.activity = [1, 2], walkers.activity = 3 }
        run.policies = 'always'
        table = { name = 't', columns = ['Buses.activity'], rows = ['walkers.activity'], values = 'cost' }";
    let table = table(&format!("{CLASSES}{keys}"), "t");
    assert!(table.starts_with("Cost by activity of walkers and activity of Buses."), "{table}");
    assert_eq!(cells(&table, 0)[2], "Cost: activity of Buses 2");
}

#[test]
fn agreement_under_traffic_is_refused_because_of_the_traffic() {
    let spec = "network = { nodes = 12, meeting_rate = 0.01 }
        traffic = { packets = 5, duration = 200, ttl = 60 }
        check.kind = 'agreement'";
    let refusal = Folder::with(spec).expect(2, "run").err;
    assert!(refusal.contains("under [traffic]") && !refusal.contains("rate_spread"), "{refusal}");
}

#[test]
fn a_page_states_the_checksum_of_a_file_of_packets_and_no_horizon() {
    let lines = |packets: &str| {
        let folder = Folder::with(
            "trace.path = 'contacts.csv'\ntraffic = { packets = 'packets.csv', ttl = 50 }\n\
             run.policies = 'always'",
        );
        folder
            .write("experiments/contacts.csv", "start,end,a,b\n0,20,a,r\n30,35,r,d\n90,100,a,d\n");
        folder.write("experiments/packets.csv", format!("time,source,destination\n{packets}"));
        folder.succeed("run");
        let page = folder.read("reports/spec/README.md");
        ["| Trace contacts", "| File of packets on contacts"].map(|start| {
            let line = page.lines().find(|line| line.starts_with(start));
            line.unwrap_or_else(|| panic!("no {start} in {page}")).to_owned()
        })
    };
    let [trace, packets] = lines("1,a,d\n2,a,d\n");
    assert!(trace.contains("checksum") && !trace.contains("horizon"), "{trace}");
    assert!(packets.contains("2 packets, checksum "), "{packets}");
    assert_eq!(lines("1.0,a,d\n2.0,a,d\n")[1], packets);
    assert_ne!(lines("1,a,d\n3,a,d\n")[1], packets);
}

#[test]
fn the_terminal_says_what_a_figure_of_classes_leaves_out() {
    let keys = "sweep.assumed_meeting_rate = 0.004\nfigure = { name = 'f', kind = 'evolution' }";
    let printed = Folder::with(format!("{CLASSES}{keys}")).succeed("run");
    assert!(
        printed.contains("About `f`: The figure leaves out assumed_meeting_rate."),
        "{printed}"
    );
}

#[test]
fn a_solved_gap_to_a_simulated_baseline_with_a_heavy_tail_is_marked_as_rough() {
    // The rule usually floods. About once in a hundred times the source meets nobody before it
    // stops, and must then find a destination by itself.
    let spec = "network = { destinations = 2, relays = 200, sources = 1, target = 0.5, meeting_rate = 0.01, copy_cost = 0 }
        table = { name = 't', rows = 'policy', values = ['method', 'cost', 'cost_gap'] }
        [run]
        methods = 'auto'
        replicates = 1000
        baseline = 'late'
        policies = ['always', { name = 'late', copy_if = 'n > 1 or t < 2.3', sees_target = false }]";
    let table = table(spec, "t");
    let [solved, baseline] = [2, 3].map(|row| cells(&table, row));
    assert_eq!([solved[1], baseline[1]], ["exact", "simulate"]);
    assert!(baseline[2].starts_with('≈') && solved[3].starts_with('≈'), "{table}");
    assert!(!solved[2].starts_with('≈'), "{table}");
}
