//! `plan`: the best policy that real nodes can follow, and tuning on other days than those shown.

use relaylab::{PlanRequest, Runner, Trace, TraceOptions};

use crate::support::Folder;

/// The relay `r` meets the destination at 300. Before the source meets it, it meets `a`, which meets
/// three others that lead nowhere.
const CROWD: &str = "start,end,a,b\n0,0,x,y\n100,100,s,a\n110,110,a,b\n120,120,a,c\n130,130,a,e\n\
                     200,200,s,r\n300,300,r,d\n1000,1000,x,y\n";
const ROLES: &str = "plan --trace trace.csv --step 0 --source-ids s --destination-ids d --target 1";

#[test]
fn a_policy_is_named_where_it_spares_copies_that_a_timer_must_make() {
    let folder = Folder::with_trace(CROWD);
    let drawn = format!("{ROLES} --copy-cost 10 --horizon 500 --start 0..50");
    let advice = folder.json(&drawn);
    let (best, timer) = (&advice["best_practical"], &advice["recommended"]);
    assert!(timer["policy"] == "best-timer" && timer["relay_copies"] == 5.0);
    assert!(best["policy"]["relay_copies"] == 2.0 && best["beyond_noise"] == true, "{best:#}");
    let saved = best["gain"].as_f64().unwrap() * timer["cost"].as_f64().unwrap();
    assert!((saved - 30.0).abs() < 1e-9);
    let hop_limit = advice["policies"]
        .as_array()
        .unwrap()
        .iter()
        .find(|row| row["policy"] == "hop-limit")
        .unwrap();
    assert!(hop_limit["param_max_hops"] == 1.0 && hop_limit["relay_copies"] == 2.0);
    let words = folder.succeed(&drawn);
    assert!(words.contains("beyond the noise") && words.contains("no bound"), "{words}");

    let once = folder.json(&format!("{ROLES} --copy-cost 10 --start 0"));
    assert!(once["best_practical"]["beyond_noise"].is_null());
}

#[test]
fn no_gain_is_claimed_where_the_timer_is_as_good_as_any() {
    // Copies are so dear that every policy makes none, though simulated costs differ from exact ones.
    let network = "plan --destinations 2 --relays 6 --sources 2 --target 1 --meeting-rate 0.01 --copy-cost 1000";
    let verdicts = (1..=6).map(|seed| {
        Folder::new().json(&format!("{network} --seed {seed}"))["best_practical"].clone()
    });
    let verdicts: Vec<_> = verdicts.collect();
    assert!(
        verdicts
            .iter()
            .all(|best| best["beyond_noise"] == false && best["policy"]["policy"] == "best-timer"),
        "{verdicts:#?}"
    );
}

/// The source meets the relay at 100 on the first day, and at 150 on the second.
const TWO_DAYS: &str = "start,end,a,b\n0,0,x,y\n100,100,s,r\n200,200,r,d\n\
                        1150,1150,s,r\n1200,1200,r,d\n2000,2000,x,y\n";

#[test]
fn a_timer_is_chosen_on_the_first_day_and_judged_on_the_second() {
    let folder = Folder::with_trace(TWO_DAYS);
    for aim in ["--deadline 300", "--copy-cost 1"] {
        let second_day = format!("{ROLES} {aim} --horizon 500 --start 1000");
        assert_eq!(folder.json(&second_day)["aim_met"], true);
        let advice = folder.json(&format!("{second_day} --tune-start 0"));
        assert!((100.0..150.0).contains(&advice["stop_time"].as_f64().unwrap()), "{advice:#}");
        assert!(advice["recommended"]["reached"] == 0.0 && advice["aim_met"] == false);
        assert!(advice["notes"].to_string().contains("but does not on those that are shown"));
    }
    let message = folder.expect(2, &format!("{ROLES} --horizon 500 --tune-start 1900..1950")).err;
    assert!(message.contains("`--tune-start` leaves no start"), "{message}");

    let trace = Trace::read(folder.path("trace.csv"), &TraceOptions::new()).unwrap();
    let request =
        PlanRequest::new().trace(&trace).source_ids(["s"]).destination_ids(["d"]).target(1.0);
    let request =
        request.deadline(300.0, 0.9).horizon(500.0).start(0.0, 0.0).tune_start(1000.0, 1000.0);
    assert_eq!(Runner::new().plan(&request).unwrap().stop_time(), Some(150.0));
}
