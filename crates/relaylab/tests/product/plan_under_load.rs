//! `relaylab plan` with many packets.

use relaylab::{PlanRequest, Runner};

use crate::support::{Folder, column, run};

const POISSON: &str = "plan --relays 11 --meeting-rate 0.01 --packets 60 --duration 200 --ttl 60";

#[test]
fn the_recommended_value_gives_the_stated_numbers_and_the_stated_loss_in_a_spec() {
    let advice = Folder::new().json(&format!("{POISSON} --packet-size 1 --buffer 2"));
    let best = &advice["recommended"];
    let policy = match best["policy"].as_str().unwrap() {
        "best-timer" => format!("fixed_timer = {}", advice["stop_time"]),
        name => format!("{name} = {}", best["policy_value"]),
    };
    let results = run(&format!(
        "network = {{ nodes = 12, meeting_rate = 0.01 }}\n\
         traffic = {{ packets = 60, duration = 200, ttl = 60, packet_size = 1, buffer = 2 }}\n\
         run = {{ policies = [{{ {policy} }}, 'always'] }}"
    ));
    let [reached, delay] = ["reached", "delay"].map(|name| column(&results, name));
    assert_eq!(
        [best["reached"].as_f64(), best["delay"].as_f64()],
        [Some(reached[0]), Some(delay[0])]
    );
    let lost = |name: &str| advice["flooding_loses"][name].as_f64().unwrap();
    assert!((lost("reached") - (reached[0] - reached[1])).abs() < 1e-12);
    assert!((lost("delay") - (delay[1] - delay[0])).abs() < 1e-9);
    assert!(lost("reached") > 5.0 * lost("reached_se"));
    let rows = advice["policies"].as_array().unwrap();
    assert!(rows.len() == 5 && rows.iter().all(|row| row["delay"].as_f64() >= Some(delay[0])));
}

#[test]
fn with_nothing_scarce_it_recommends_flooding_and_says_why() {
    let request =
        PlanRequest::new().relays(11).meeting_rate(0.01).packets(20).duration(200.0).ttl(60.0);
    let plan = Runner::new().plan(&request).unwrap();
    assert_eq!(
        (plan.recommended().unwrap().text("policy"), plan.stop_time()),
        (Some("always"), None)
    );
    assert!(plan.to_string().contains("note: Nothing is scarce"), "{plan}");
}

#[test]
fn it_takes_a_file_of_packets_on_a_trace() {
    let folder = Folder::with_trace("start,end,a,b\n0,20,a,r\n30,35,r,d\n90,100,a,d\n");
    folder.write("packets.csv", "1,a,d\n2,a,d\n3,a,d\n4,a,d\n");
    let text = folder.succeed(
        "plan --trace trace.csv --packets packets.csv --ttl 50 --packet-size 2 --bandwidth 1",
    );
    assert!(
        text.contains("It brings 50.00% of the packets")
            && text.contains("tuned on the very packets"),
        "{text}"
    );
}

#[test]
fn bad_options_exit_with_2_and_are_named() {
    for (options, words) in [
        ("--packet-size 2 --buffer 1", "--> --buffer 1"),
        ("--packet-size 2 --bandwidth 1", "Poisson meetings take no time"),
        ("--buffer 1", "--packet-size"),
        ("--deadline 30", "--> --deadline 30"),
    ] {
        let message = Folder::new().expect(2, &format!("{POISSON} {options}")).err;
        assert!(message.contains(words), "{options}: {message}");
    }
}

#[test]
fn policies_that_cost_the_same_are_named_as_a_tie() {
    // No relay ever meets the destination, so every policy has the same delay.
    let folder = Folder::with_trace("start,end,a,b\n0,20,a,r\n30,40,a,d\n90,100,a,d\n");
    folder.write("packets.csv", "1,a,d\n2,a,d\n");
    let plan =
        "plan --trace trace.csv --packets packets.csv --ttl 50 --packet-size 2 --bandwidth 1";
    let text = folder.succeed(plan);
    assert!(text.contains("It ties with") && !text.contains("Flooding brings"), "{text}");
    assert_eq!(folder.json(plan)["ties"].as_array().unwrap().len(), 4);
}
