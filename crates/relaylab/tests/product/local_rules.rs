//! What a node knows, on histories small enough to follow by hand and against known policies.

use relaylab::{Results, Spec};

use crate::support::{Folder, SPEC, STANDARD_ERRORS, agree, column, run};

/// The source `s` meets `a`, `b` and `c`, and `a` meets `e`. The packet is born at 100, and the
/// destinations `x` and `y` get it only at the very end.
const HISTORY: &str = "start,end,a,b
0,1,b,x
10,11,b,y
20,21,b,y
30,31,s,x
40,41,c,y
110,111,s,a
120,121,a,e
130,131,s,b
140,141,s,c
200,201,a,x
210,211,b,x
220,221,c,x
230,231,e,x
300,301,s,x
310,311,s,y
";

fn replay(contacts: &str, keys: &str, rule: &str) -> Results {
    let folder = Folder::with(format!(
        "network = {{ target = 0.5, copy_cost = 1 }}\n\
         [trace]\npath = 'contacts.csv'\nstep = 0\nsource_ids = 's'\ndestination_ids = ['x', 'y']\n{keys}\n\
         [run]\nmethods = 'replay'\npolicies = {{ name = 'mine', {rule} }}"
    ));
    folder.write("experiments/contacts.csv", contacts);
    Spec::load(folder.path(SPEC), &[]).unwrap().run().unwrap()
}

#[test]
fn each_name_counts_what_it_says() {
    // The delay tells the first relay that holds the packet: 100 for a, 110 for b, 120 for c, 130
    // for e, and 200 for none.
    for (condition, history, delay, copies) in [
        ("hops == 0", 0, 100, 3),
        ("hops == 1", 0, 200, 0),
        ("hops == 1 or t == 10", 0, 100, 2),
        ("holder_copies < 1", 0, 100, 2),
        ("holder_copies < 2 and t > 25", 0, 110, 2),
        ("holder_meetings == 0", 0, 100, 1),
        ("holder_meetings == 2", 0, 120, 1),
        ("holder_meetings == 2", 100, 110, 1),
        ("relay_meetings == 0", 0, 100, 4),
        ("relay_meetings == 3", 100, 110, 1),
        ("relay_meetings == 2", 95, 110, 1),
        ("relay_meetings == 1", 65, 120, 1),
        ("relay_destinations > 0", 0, 200, 0),
        ("relay_destinations == 2", 100, 110, 1),
        ("relay_destinations == 1", 95, 110, 2),
        ("holder_destinations == 1", 65, 200, 0),
        ("holder_destinations == 1", 75, 100, 3),
        ("relay_destinations > holder_destinations", 100, 110, 1),
    ] {
        let keys = format!("start = 100\nhistory = {history}");
        let results =
            replay(HISTORY, &keys, &format!("copy_if = '{condition}', sees_target = true"));
        let found = ["delay", "relay_copies"].map(|name| column(&results, name)[0]);
        assert_eq!(found, [delay, copies].map(f64::from), "{condition} after {history}");
    }
}

#[test]
fn a_destination_passes_the_packet_on_one_hop_further() {
    let contacts = "start,end,a,b\n0,1,s,x\n10,11,x,a\n20,21,a,b\n30,31,s,y\n";
    let copies = |condition| {
        let rule = format!("copy_if = '{condition}', sees_target = false");
        column(&replay(contacts, "start = 0", &rule), "relay_copies")[0]
    };
    assert_eq!(["hops == 0", "hops == 1", "1 <= hops <= 2"].map(copies), [0.0, 1.0, 2.0]);
    // Serving a destination is no copy to a relay, and a contact at the very start counts.
    assert_eq!(copies("holder_copies == 0 and holder_meetings == 1"), 2.0);
}

#[test]
fn a_long_contact_gets_one_draw_however_often_it_is_looked_at() {
    // Each of the short contacts with `b` has the link to `a` looked at again.
    let short: String = (1..20).map(|tens| format!("{tens}0,{tens}1,s,b\n")).collect();
    let contacts = format!("start,end,a,b\n0,250,s,a\n{short}300,301,a,x\n400,401,s,y\n");
    let results =
        replay(&contacts, "start = 0", "copy_if = 'relay_meetings == 0', probability = 0.25");
    let [delay, error] = ["delay", "delay_se"].map(|name| column(&results, name)[0]);
    assert!((delay - (0.25 * 300.0 + 0.75 * 400.0)).abs() < STANDARD_ERRORS * error, "{delay}");
}

#[test]
fn with_one_destination_no_hop_is_two_hop_relaying() {
    let results = run(
        "network = { destinations = 1, relays = 30, sources = 2, target = 1, meeting_rate = 0.01, copy_cost = 1 }\n\
         sweep = { relaying = ['epidemic', 'two-hop'] }\n\
         run = { methods = 'auto', replicates = 40_000, policies = [{ name = 'first', copy_if = 'hops == 0' }, { name = 'all', probability = 1 }] }",
    );
    for name in ["delay", "relay_copies"] {
        assert!(agree(&results, name, [0, 3]) && !agree(&results, name, [0, 1]), "{name}");
    }
}

#[test]
fn moving_nodes_count_and_draw_once_for_each_contact() {
    // The relay is copied to only at its first contact, which is with the source about half the time.
    let results = run(
        "network = { destinations = 1, relays = 2, sources = 1, target = 1, copy_cost = 1 }\n\
         mobility = { model = 'random-direction', side = 100, radio_range = 20, speed = 1 }\n\
         [run]\nmethods = 'replay'\nreplicates = 4000\n\
         policies = { name = 'first', copy_if = 'relay_meetings == 0 and hops == 0', probability = 'p', parameters = { p = [0.3, 1] }, sees_target = false }",
    );
    let (copies, errors) = (column(&results, "relay_copies"), column(&results, "relay_copies_se"));
    assert!((0.4..0.7).contains(&copies[1]), "{copies:?}");
    assert!((copies[0] - 0.3 * copies[1]).abs() < STANDARD_ERRORS * errors[0], "{copies:?}");
}
