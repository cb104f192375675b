//! The limit on the transfers that are kept.

use std::sync::Arc;

use relaylab_model::logbook::Parts;
use relaylab_model::traffic::{Packets, Traffic};
use relaylab_model::watch::{UNWATCHED, Unsupported};
use relaylab_model::{Halt, Method, Relaying, Rule, Scenario, fixture};
use relaylab_simulator::{Purpose, Simulation, Vectors};

const ALL: Parts = Parts { packets: true, transfers: true };
const TOO_MANY: Option<Halt> = Some(Halt::Unsupported(Unsupported::TooManyTransfers));

/// Each of two packets floods 3 empty relays and a destination, so a replicate has 8 transfers.
fn flood() -> Scenario {
    let network = fixture::network([1, 4, 1], [1.0, 1.0, 1.0], Relaying::Epidemic);
    let traffic = Traffic::plentiful(Packets::drawn(2, 1.0), 100.0);
    Scenario { traffic: Some(Arc::new(traffic)), ..network.into() }
}

fn simulation(scenario: &Scenario) -> Simulation<'_> {
    Simulation {
        scenario,
        method: Method::Simulate,
        seed: 1,
        keeps_delays: false,
        rule: &Rule::ALWAYS,
        paired: None,
        purpose: Purpose::Report,
        vectors: Vectors::Off,
        recordings: None,
    }
}

#[test]
fn the_logbooks_of_a_run_share_the_limit_on_transfers() {
    let scenario = flood();
    let within =
        |most, parts| simulation(&scenario).logbooks_within(most, &(5..8), parts, UNWATCHED);
    let logbooks = within(24, ALL).unwrap();
    let counts = Vec::from_iter(logbooks.iter().map(|it| (it.replicate, it.transfers.len())));
    assert_eq!(counts, [(5, 8), (6, 8), (7, 8)]);
    assert_eq!(within(23, ALL).err(), TOO_MANY);
    assert!(within(0, Parts { transfers: false, ..ALL }).is_ok());
}
