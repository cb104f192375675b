//! Tuning a rule's parameters, and tuning honestly on a trace.

use relaylab::{Results, Spec, Verdict};

use crate::support::{EXAMPLE, Folder, SPEC, column, run};

/// The paper's network at 100 nodes.
const HUNDRED: &str = "network = { destinations = 20, relays = 80, sources = 20, target = 0.8, meeting_rate = 0.0005, copy_cost = 0.5 }\n";

#[test]
fn no_grid_beats_two_exactly_tuned_parameters() {
    for (rule, [a, b]) in [
        ("copy_if = 'n + a * m < b'", [[0, 10], [10, 100]]),
        ("copy_if = 'n + a * m < b', sees_target = false", [[-3, 7], [0, 300]]),
        ("copy_if = 'n < b * exp(-m / a)'", [[0, 40], [10, 200]]),
        ("copy_if = 'abs(n - a) < b and m < 7'", [[-500, 500], [0, 40]]),
        ("copy_if = 'n < b', probability = 'a / (1 + m)'", [[0, 8], [20, 80]]),
        ("probability = 'a - n / b'", [[0, 3], [10, 80]]),
    ] {
        let best = |[low, high]: [i32; 2]| format!("{{ best = [{low}, {high}] }}");
        let grid =
            |[low, high]: [i32; 2]| format!("{{ from = {low}.001, to = {high}, points = 47 }}");
        let policy = |name, a, b| {
            format!("{{ name = '{name}', {rule}, parameters = {{ a = {a}, b = {b} }} }}")
        };
        let (tuned, all) = (policy("tuned", best(a), best(b)), policy("grid", grid(a), grid(b)));
        let costs = column(&run(&format!("{HUNDRED}run.policies = [{tuned}, {all}]")), "cost");
        let least = costs[1..].iter().copied().fold(f64::INFINITY, f64::min);
        assert!(costs[0] <= least * (1.0 + 1e-10), "{rule}: {} against {least}", costs[0]);
    }
}

#[test]
fn a_step_too_narrow_for_any_grid_is_found() {
    // Only within a ten-thousandth of these three values does the rule copy, and then optimally.
    let rule =
        "copy_if = 'phi > 0 and abs(a - 3.14159) + abs(b + 27.1828) + abs(c - 0.5772) < 1e-4'";
    let parameters = "a.best = [0, 10], b.best = [-50, 50], c.best = [0, 1]";
    let results = run(&format!(
        "{HUNDRED}run.policies = ['optimal', {{ name = 'needle', {rule}, parameters = {{ {parameters} }} }}]"
    ));
    let costs = column(&results, "cost");
    assert!((costs[1] / costs[0] - 1.0).abs() < 1e-12, "{costs:?}");
}

#[test]
fn a_sampled_search_finds_about_the_best_timer() {
    let rule =
        "{ name = 'mine', copy_if = 't <= s', parameters.s.best = [0, 1000], sees_target = false }";
    let results = run(&format!("{EXAMPLE}[run]\npolicies = {rule}\nmethods = 'simulate'"));
    let found = column(&results, "param_s")[0];
    let timers =
        run(&format!("{EXAMPLE}[run]\npolicies = ['best-timer', {{ fixed_timer = {found} }}]"));
    let costs = column(&timers, "cost");
    assert!(costs[1] < 1.005 * costs[0], "{found}: {costs:?}");
}

/// On each of two days the source meets `a` at 10 and `b` at 20, and the destination at 90. On the
/// first it is `a` that meets the destination at 30, and on the second it is `b`.
const TWO_DAYS: &str = "start,end,a,b\n0,1,a,b\n10,11,s,a\n20,21,s,b\n30,31,a,x\n90,91,s,x\n\
                        1010,1011,s,a\n1020,1021,s,b\n1030,1031,b,x\n1090,1091,s,x\n1200,1201,a,b\n";

fn two_days(keys: &str, rest: &str) -> Folder {
    let folder = Folder::with(format!(
        "network = {{ target = 1, copy_cost = 1 }}\n\
         [trace]\npath = 'days.csv'\nstep = 0\nsource_ids = 's'\ndestination_ids = 'x'\n{keys}\n\
         [run]\nmethods = 'replay'\n{rest}"
    ));
    folder.write("experiments/days.csv", TWO_DAYS);
    folder
}

fn results(folder: &Folder) -> Results {
    Spec::load(folder.path(SPEC), &[]).unwrap().run().unwrap()
}

#[test]
fn values_are_chosen_on_one_window_and_reported_on_the_other() {
    let policies = "policies = ['best-timer', { copy_limit = 'best' }, { name = 'mine', copy_if = 'holder_copies < c', parameters.c.best = [0, 5] }]";
    let tuned_on =
        |keys: &str| results(&two_days(&format!("start = 1000\nhorizon = 100\n{keys}"), policies));
    let has_note =
        |results: &Results, words| results.notes().iter().any(|note| note.contains(words));

    let hindsight = tuned_on("");
    assert_eq!(column(&hindsight, "delay"), [30.0; 3]);
    assert!(has_note(&hindsight, "tuned on the one replicate"));
    for window in ["0", "{ from = 0, to = 2 }"] {
        let honest = tuned_on(&format!("tune_start = {window}"));
        assert_eq!(column(&honest, "delay"), [90.0; 3]);
        assert_eq!(column(&honest, "relay_copies"), [1.0; 3]);
        assert!(!has_note(&honest, "tuned on") && !has_note(&honest, "share contacts"));
    }
    assert!(has_note(&tuned_on("tune_start = { from = 0, to = 950 }"), "share contacts"));
    let late = two_days("start = 0\nhorizon = 100\ntune_start = 1150", policies);
    assert!(late.expect(2, "run").all().contains("`trace.tune_start` leaves no start"));
}

#[test]
fn a_capped_delay_is_no_bound_and_can_be_checked() {
    let rest = "policies = ['never', 'always']\n[[check]]\nkind = 'compare'\npolicy = 'always'\nis = 'lower'\nthan = 'never'";
    for (caps, verdict) in [(false, Verdict::Inconclusive), (true, Verdict::Pass)] {
        let folder = two_days(
            &format!("start = {{ from = 0, to = 5 }}\nhorizon = 86\ncap_delay = {caps}"),
            rest,
        );
        let found = results(&folder);
        assert_eq!(found.checks()[0].verdict, verdict);
        // From a start before 4, which is four in five, the source meets the destination too late.
        assert!((column(&found, "reached")[0] - 0.2).abs() < 0.02);
        assert!((column(&found, "delay")[0] - 85.9).abs() < 0.01);
        assert_eq!(
            folder
                .command("run")
                .output()
                .unwrap()
                .stdout
                .windows(3)
                .any(|it| it == "≥".as_bytes()),
            !caps
        );
    }
}
