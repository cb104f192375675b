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
