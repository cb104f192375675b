//! `relaylab plan`, through the program.
//!
//! The reference values were computed with NumPy and SciPy, by dense recursions and matrix
//! exponentials.

use std::fmt::Write;
use std::path::PathBuf;

use insta_cmd::assert_cmd_snapshot;
use relaylab::{PlanRequest, Relaying, Runner};
use serde_json::Value;

use crate::support::Folder;

/// The network of the paper's policy map, less its target.
const PAPER: &str = "--destinations 15 --relays 50 --sources 10 --meeting-rate 0.001";
/// The reference values for timers and for the fluid limit are good to this.
const REFERENCE: f64 = 1e-7;
/// A search ends within 1e-7 of the timer, and the reference's chance adds its own error.
const SEARCHED: f64 = 1e-6;

#[track_caller]
fn text(folder: &Folder, arguments: &str) -> String {
    folder.expect(0, &format!("plan {arguments}")).out
}

#[track_caller]
fn json(folder: &Folder, arguments: &str) -> Value {
    folder.json(&format!("plan {arguments}"))
}

/// The message of a command that must exit with status 2.
#[track_caller]
fn refusal(folder: &Folder, arguments: &str) -> String {
    let printed = folder.expect(2, &format!("plan {arguments}"));
    assert_eq!(printed.out, "", "{arguments}");
    printed.err
}

fn row<'a>(advice: &'a Value, policy: &str) -> &'a Value {
    let mut rows = advice["policies"].as_array().unwrap().iter();
    rows.find(|row| row["policy"] == policy).unwrap_or_else(|| panic!("no {policy} in {advice:#}"))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((number(found) / expected - 1.0).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn the_recommended_timer_has_the_least_cost_of_the_reference() {
    let small = "--destinations 3 --relays 47 --sources 1 --meeting-rate 0.001 --copy-cost 2";
    for (network, relaying, cost) in [
        (format!("{PAPER} --copy-cost 1"), "epidemic", 85.85932353515),
        (format!("{PAPER} --copy-cost 1"), "two-hop", 87.20020776175),
        (small.to_owned(), "epidemic", 209.79738485),
        (small.to_owned(), "two-hop", 262.2428730786),
    ] {
        let advice = json(&Folder::new(), &format!("{network} --target 0.8 --relaying {relaying}"));
        let best = row(&advice, "best-timer");
        assert_near(&best["cost"], cost, REFERENCE);
        assert_eq!((&advice["stop_time"], &advice["recommended"]), (&best["stop_time"], best));
        assert!(number(&row(&advice, "optimal")["cost"]) < cost);
        for policy in ["timer", "never", "always"] {
            assert!(number(&row(&advice, policy)["cost"]) > cost, "{policy}");
        }
    }
}

#[test]
fn a_huge_network_gets_the_fluid_times_and_is_told_so() {
    let counts =
        PlanRequest::new().destinations(2e11 as u64).relays(8e11 as u64).sources(2e11 as u64);
    let request =
        counts.target(0.8).meeting_rate(5e-14).copy_cost(5e-11).relaying(Relaying::TwoHop);
    let plan = Runner::new().plan(&request).unwrap();
    let advice: Value = serde_json::from_str(&plan.json()).unwrap();
    for key in ["stop_time", "fluid_stop_time"] {
        assert_near(&advice[key], 41.1284056278, REFERENCE);
    }
    for key in ["discard_time", "fluid_delay"] {
        assert_near(&advice[key], 70.0836989454, REFERENCE);
    }
    assert_eq!(advice["discard_time_is_lower_bound"], true);
    let words = plan.to_string();
    assert!(words.contains("so this is τ*") && words.contains("add a margin"), "{words}");
}

#[test]
fn the_discard_time_is_the_99th_percentile_and_never_before_the_timer() {
    // One source and one destination meet after an exponential time.
    let pair =
        "--destinations 1 --relays 1 --sources 1 --target 1 --meeting-rate 0.01 --copy-cost 1";
    assert_near(&json(&Folder::new(), pair)["discard_time"], 100f64.ln() / 0.01, REFERENCE);

    let advice = json(&Folder::new(), &format!("{PAPER} --target 0.8 --copy-cost 1e-6"));
    assert_eq!(advice["discard_time"], advice["stop_time"]);
}

#[test]
fn a_deadline_gives_the_timer_that_the_reference_has_on_time_that_often() {
    for (relaying, on_time, stop_time) in [
        ("epidemic", 0.1892809948054, 17.92613779751),
        ("two-hop", 0.1690352632832, 23.49937217472),
    ] {
        let aim = format!("--deadline 45 --confidence {on_time} --relaying {relaying}");
        let advice = json(&Folder::new(), &format!("{PAPER} --target 0.8 {aim}"));
        assert_near(&advice["stop_time"], stop_time, SEARCHED);
        assert_near(&advice["recommended"]["relay_copies"], 10.0, SEARCHED);
        // Ten copies are on time 16.9% and 15.4% of the time, which is too seldom.
        assert!(number(&row(&advice, "copy-limit")["policy_value"]) > 10.0);
        assert!(advice["recommended"]["cost"].is_null());
    }
}

#[test]
fn a_deadline_out_of_reach_gives_no_timer_but_the_best_that_can_be_had() {
    let advice = json(&Folder::new(), &format!("{PAPER} --target 0.8 --deadline 45"));
    assert!(advice["stop_time"].is_null() && advice["aim_met"] == false);
    assert_near(&row(&advice, "always")["on_time"], 0.3844171746552, REFERENCE);

    let sooner = format!("{PAPER} --target 0.8 --deadline 10 --confidence 0.3844171746552");
    assert_near(&json(&Folder::new(), &sooner)["earliest_deadline"], 45.0, REFERENCE);
}

#[test]
fn with_no_aim_longer_timers_buy_less_delay_with_more_copies() {
    let advice = json(&Folder::new(), &format!("{PAPER} --target 0.8"));
    let rows = advice["policies"].as_array().unwrap();
    let never = (0..12).map(|served| 1.0 / (0.001 * f64::from((10 + served) * (15 - served))));
    assert_near(&rows[0]["delay"], never.sum(), REFERENCE);
    assert!(rows.len() > 5 && advice["stop_time"].is_null());
    for pair in rows.windows(2) {
        assert!(number(&pair[0]["delay"]) > number(&pair[1]["delay"]));
        assert!(number(&pair[0]["relay_copies"]) < number(&pair[1]["relay_copies"]));
    }
}

#[test]
fn a_target_of_one_free_copies_and_dear_copies_each_get_their_own_words() {
    let ask = |aim: &str| {
        let arguments = format!("{PAPER} {aim}");
        (json(&Folder::new(), &arguments), text(&Folder::new(), &arguments))
    };
    let (advice, words) = ask("--target 1 --copy-cost 1");
    assert!(advice["fluid_stop_time"].is_null() && advice["fluid_delay"].is_null());
    assert!(number(&advice["stop_time"]) > 0.0 && words.contains("no τ* for a target of 1"));

    let (advice, words) = ask("--target 0.8 --copy-cost 0");
    assert!(advice["stop_time"].is_null() && advice["recommended"]["relay_copies"] == 40.0);
    assert!(words.contains("copy to every relay"), "{words}");

    let (advice, words) = ask("--target 0.8 --copy-cost 100");
    assert!(advice["stop_time"] == 0.0 && advice["fluid_stop_time"] == 0.0);
    assert!(words.contains("Copy to no relay"), "{words}");
}

#[test]
fn each_aim_is_answered_in_words_with_units_only_where_one_was_given() {
    for (name, aim) in [
        ("least_cost", "--copy-cost 1"),
        ("deadline", "--deadline 1.5min"),
        ("deadline_out_of_reach", "--deadline 45"),
        ("trade_off", ""),
    ] {
        // A busy machine takes long enough for a line of progress.
        insta::with_settings!({ filters => vec![(r"(?m)^\d+% done.*\n?", "")] }, {
            assert_cmd_snapshot!(
                name,
                Folder::new().command(&format!("plan {PAPER} --target 0.8 {aim}"))
            );
        });
    }
}

#[test]
fn bad_options_exit_2_and_are_named() {
    for (options, named) in [
        ("", "--target"),
        ("--target 80", "for 80% write 0.8"),
        ("--target 0.8 --copy-cost -1", "`--copy-cost`"),
        ("--target 0.8 --deadline 3weeks", "`--deadline` cannot be `3weeks`"),
        ("--target 0.8 --deadline 45 --confidence 90", "0.9 for 90%"),
        ("--target 0.8 --deadline 45 --copy-cost 1", "cannot be used with"),
        ("--target 0.8 --confidence 0.5", "--deadline"),
        ("--target 0.8 --relaying twohop", "did you mean `two-hop`?"),
        ("--target 0.8 --horizon 1h", "--trace"),
        ("--target 0.8 --trace missing.dat", "--trace missing.dat"),
    ] {
        let message = refusal(&Folder::new(), &format!("{PAPER} {options}"));
        assert!(message.contains(named), "{message}");
    }
}

/// The destination can be reached only through the relay, which the source meets at 100.
const ONE_WAY: &str = "start,end,a,b\n0,0,x,y\n100,100,s,r\n200,200,r,d\n1000,1000,x,y\n";
const ROLES: &str = "--trace trace.csv --source-ids s --destination-ids d --target 1 --start 0";

#[test]
fn a_policy_that_gives_up_is_not_recommended_although_it_looks_cheapest() {
    let folder = Folder::with_trace(ONE_WAY);
    let dear = format!("{ROLES} --copy-cost 5000");
    let advice = json(&folder, &dear);
    assert_eq!(row(&advice, "never")["cost"], 1000.0 + 5000.0);
    assert_eq!(advice["recommended"]["cost"], 200.0 + 2.0 * 5000.0);
    assert!(number(&advice["stop_time"]) >= 100.0);
    assert_cmd_snapshot!("gives_up", folder.command(&format!("plan {dear}")));

    let advice = json(&folder, &format!("{dear} --min-reached 0"));
    assert!(advice["stop_time"] == 0.0 && advice["discard_time_is_lower_bound"] == true);
}

#[test]
fn no_timer_is_recommended_if_none_reaches_the_target() {
    let folder = Folder::with_trace(ONE_WAY);
    for aim in ["--copy-cost 1", "--copy-cost 0", "--deadline 300"] {
        let arguments = format!("{ROLES} --horizon 150 {aim}");
        let advice = json(&folder, &arguments);
        assert!(advice["aim_met"] == false && advice["discard_time"].is_null(), "{aim}");
        assert!(text(&folder, &arguments).contains("No timer can meet this aim"));
    }
}

#[test]
fn the_shortest_timer_on_a_trace_ends_at_the_contact_that_it_needs() {
    let advice = json(&Folder::with_trace(ONE_WAY), &format!("{ROLES} --deadline 5min"));
    assert!(advice["stop_time"] == 100.0 && advice["discard_time"] == 200.0, "{advice:#}");
}

/// Ten days in which each pair of 12 nodes meets as a Poisson process, in the first hours of a day.
fn random_contacts(hours: f64) -> Folder {
    let mut state = 1u64;
    let mut uniform = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((state >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    };
    let (mut time, mut trace) = (0.0, "start,end,a,b\n".to_owned());
    while time < 864_000.0 {
        time -= 100.0 * uniform().ln();
        let [a, b] = [uniform(), uniform()].map(|draw| (12.0 * draw) as u8);
        if a != b && time % 86_400.0 < 3600.0 * hours {
            writeln!(trace, "{time},{time},{a},{b}").unwrap();
        }
    }
    Folder::with_trace(&trace)
}

const DRAWN: &str = "--trace trace.csv --destinations 4 --sources 1 --target 0.75 --copy-cost 2min \
                     --horizon 2d --replicates 500";

#[test]
fn the_model_is_trusted_on_poisson_contacts_and_not_on_ones_with_nights() {
    let advice = json(&random_contacts(24.0), DRAWN);
    assert_eq!(advice["model"]["trusted"], true, "{advice:#}");

    let folder = random_contacts(8.0);
    assert_eq!(json(&folder, DRAWN)["model"]["trusted"], false);
    assert!(text(&folder, DRAWN).contains("Do not trust the model"));
}

#[test]
fn the_seed_and_the_window_of_starts_decide_the_replays() {
    let folder = random_contacts(8.0);
    let delay = |options: &str| {
        number(&row(&json(&folder, &format!("{DRAWN} {options}")), "always")["delay"])
    };
    let at_night = delay("--start 9h..10h");
    assert!(at_night > 14.0 * 3600.0 && delay("--start 0..1h") < 8.0 * 3600.0);
    assert_eq!(delay("--start 9h..10h --seed 1"), at_night);
    assert_ne!(delay("--start 9h..10h --seed 2"), at_night);
}

#[test]
fn a_list_of_instant_meetings_is_planned_as_its_intervals_are() {
    let folder = random_contacts(24.0);
    let intervals = folder.read("trace.csv");
    let timer = |folder: &Folder, options: &str| {
        number(&json(folder, &format!("{DRAWN} {options}"))["stop_time"])
    };
    let list: String =
        intervals.lines().map(|row| format!("{}\n", row.split_once(',').unwrap().1)).collect();
    let list = Folder::with_trace(&list.replace("end", "t"));
    assert_eq!([timer(&list, ""), timer(&list, "--step 0")], [timer(&folder, ""); 2]);
}

#[test]
fn a_time_with_a_unit_needs_a_trace_in_seconds() {
    let folder = Folder::with_trace(
        "t,a,b\n1600000000000,x,y\n1600000100000,s,r\n1600000200000,r,d\n1600001000000,x,y\n",
    );
    for (options, named) in [
        ("--deadline 5min", "`--deadline` has a unit"),
        ("--copy-cost 1s", "`--copy-cost` has a unit"),
        ("--horizon 5min", "`--horizon` has a unit"),
        ("--step 1s", "`--step` has a unit"),
    ] {
        let message = refusal(&folder, &format!("{ROLES} {options}"));
        assert!(message.contains(named) && message.contains("--time-unit"), "{message}");
    }
    let timer = |options| json(&folder, &format!("{ROLES} {options}"))["stop_time"].clone();
    assert_eq!(timer("--deadline 5min --time-unit ms"), 100.0);
    assert_eq!(timer("--deadline 300000"), 100_000.0);
}

#[test]
fn nodes_and_rows_can_be_left_out_and_roles_drawn_from_pools() {
    let folder = Folder::with_trace(&format!("{ONE_WAY}10,10,s,-1\n20,20,d,-1\n50,40,s,d\n"));
    let pools = "--trace trace.csv --source-pool s --destination-pool d --sources 1 --destinations 1 \
                 --target 1 --start 0 --deadline 5min --skip-broken";
    for nodes in ["--drop-ids -1", "--keep-ids s,r,d,x,y"] {
        let advice = json(&folder, &format!("{pools} {nodes}"));
        assert!(advice["stop_time"] == 100.0 && advice["recommended"]["delay"] == 200.0);
    }
    for (options, named) in [
        ("--drop-ids -1,q", "--drop-ids -1,q"),
        ("--drop-ids -1 --time-unit weeks", "--time-unit weeks"),
        ("--drop-ids -1 --horizon [100,200]", "one horizon"),
    ] {
        let message = refusal(&folder, &format!("{pools} {options}"));
        assert!(message.contains(named), "{message}");
    }
}

#[test]
#[ignore = "needs the public traces, in the folder that RELAYLAB_TRACES names"]
fn on_each_public_trace_the_tuned_timer_reaches_the_target_and_the_model_is_refused() {
    let (traces, folder) =
        (PathBuf::from(std::env::var_os("RELAYLAB_TRACES").unwrap()), Folder::new());
    for file in ["workplace_InVS_tij.dat.zip", "workplace_InVS15_tij.dat.gz", "SFHH_tij.dat.gz"] {
        folder.write(file, std::fs::read(traces.join(file)).unwrap());
        let arguments =
            format!("--trace {file} --destinations 10 --sources 3 --target 0.5 --copy-cost 10min");
        let advice = json(&folder, &arguments);
        assert!(number(&advice["recommended"]["reached"]) >= 0.9, "{file}");
        assert_eq!(advice["model"]["trusted"], false, "{file}");
    }
}

#[test]
fn a_fault_in_one_end_of_a_window_names_the_option_that_was_typed() {
    let folder = Folder::new();
    folder.write("trace.csv", "start,end,a,b\n0,5,1,2\n10,15,2,3\n20,25,1,3\n");
    let message =
        refusal(&folder, "--trace trace.csv --sources 1 --destinations 1 --target 1 --start 5..x");
    assert!(
        message.contains("`--start` cannot be `x`") && message.contains("--> --start 5..x"),
        "{message}"
    );
    let message = refusal(
        &folder,
        "--destinations 1 --relays 2 --sources 1 --target 1 --meeting-rate 1 --step 5",
    );
    assert!(message.contains("`--trace` is missing"), "{message}");
}

/// The reference is a pass that steps at the greatest rate of the whole network, K²/4.
#[test]
fn one_destination_among_a_million_relays_gets_its_best_timer() {
    let network = "--destinations 1 --relays 1000000 --sources 1 --target 1 --meeting-rate 1e-6";
    let advice = json(&Folder::new(), &format!("{network} --copy-cost 100"));
    assert_near(&row(&advice, "best-timer")["stop_time"], 5.345452510968973, REFERENCE);
    assert_near(&row(&advice, "best-timer")["cost"], 46580.932555446925, REFERENCE);
}
