//! The vector code against the scalar code, bit for bit.

use std::ops::Range;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use relaylab_model::expression::Expression;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Method, Network, Parameters, Relaying, Rule, Scenario};
use relaylab_simulator::{Purpose, Sample, Simulation, Vectors};

fn samples(
    scenario: &Scenario,
    rule: &Rule,
    seed: u64,
    run: Range<u64>,
    vectors: Vectors,
) -> Vec<Sample> {
    let simulation = Simulation {
        scenario,
        method: Method::Simulate,
        seed,
        keeps_delays: false,
        rule,
        paired: None,
        purpose: Purpose::Report,
        vectors,
        recordings: None,
    };
    simulation.samples(&run, UNWATCHED).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn every_vector_width_gives_the_bits_of_the_scalar_code(
        (destinations, empty, sources) in (1..200u64, 0..400u64, 1..60u64),
        (percent, copy_cost, two_hop) in (1..=100u32, 0.0..2.0, any::<bool>()),
        (time, limit, deadline) in (0.0..60.0, 0..100u64, proptest::option::of(0.0..90.0)),
        (seed, first, count) in (any::<u64>(), 0..1_000_000u64, 1..75u64),
    ) {
        let network = Network::new(Parameters {
            destinations,
            relays: sources + empty,
            sources,
            target: f64::from(percent) / 100.0,
            meeting_rate: 0.0004,
            copy_cost,
            relaying: if two_hop { Relaying::TwoHop } else { Relaying::Epidemic },
        })
        .unwrap();
        let scenario = Scenario { deadline, ..network.into() };
        let custom = |text| Rule::Custom(Expression::parse(text).unwrap().bind(&scenario));
        for rule in [
            Rule::Threshold(network),
            Rule::Until(time),
            Rule::Until(0.0),
            Rule::Limit(limit),
            Rule::ALWAYS,
            custom("m < 2 or n < 3 * m"),
            custom("t < 9 or m > 5"),
        ] {
            let on = |vectors| samples(&scenario, &rule, seed, first..first + count, vectors);
            let scalar = on(Vectors::Off);
            for bits in Vectors::widths() {
                prop_assert_eq!(&on(Vectors::AtMost(bits)), &scalar, "{:?} at {} bits", rule, bits);
            }
        }
    }
}

/// Past 65,536 destinations the staircase is no longer a table, and the lanes ask Φ near it.
#[test]
fn they_agree_where_the_threshold_is_found_on_the_way() {
    let network = Network::new(Parameters {
        destinations: 100_000,
        relays: 400_000,
        sources: 1,
        target: 0.8,
        meeting_rate: 1e-7,
        copy_cost: 1e-4,
        relaying: Relaying::Epidemic,
    })
    .unwrap();
    let on = |vectors| samples(&network.into(), &Rule::Threshold(network), 1, 0..3, vectors);
    let scalar = on(Vectors::Off);
    assert!(scalar.iter().all(|sample| (1..399_999).contains(&sample.relay_copies)));
    for bits in Vectors::widths() {
        assert_eq!(on(Vectors::AtMost(bits)), scalar, "{bits} bits");
    }
}
