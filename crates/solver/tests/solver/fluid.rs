//! The numerical fluid path against closed forms.

use crate::common::*;
use proptest::prelude::*;
use relaylab_model::{Relaying, Rule};
use relaylab_solver::fluid;

/// The solver's tolerance per step, over some hundreds of steps.
const INTEGRATION: f64 = 1e-9;

/// The time for s′ = Λs(group − s) to go from one share to another.
fn logistic_time(rate: f64, group: f64, from: f64, to: f64) -> f64 {
    (to / from * (group - from) / (group - to)).ln() / (rate * group)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_epidemic_path_is_logistic_and_stops_where_phi_is_zero(network in networks(5000)) {
        let network = network.with(|network| {
            network.relaying = Relaying::Epidemic;
            network.target = network.target.min(0.99);
        });
        let (network, scaled) = (network.unwrap(), network.unwrap().scaled());
        let path = fluid::path(&network, 8).unwrap();
        let (stop, rate) = (path.stop, scaled.meeting_rate);
        if stop.t > 0.0 {
            assert_close(stop.t, logistic_time(rate, 1.0, scaled.sources, stop.x + stop.y), INTEGRATION);
            prop_assert!(scaled.phi(stop.x, stop.y).abs() <= INTEGRATION * (scaled.copy_cost + 1.0 / rate));
        } else {
            prop_assert!(scaled.phi(0.0, scaled.sources) <= 0.0);
        }
        let waiting = logistic_time(rate, scaled.destinations + stop.y, stop.x + stop.y, scaled.needed + stop.y);
        assert_close(path.delivery.t, stop.t + waiting, INTEGRATION);
    }
}

#[test]
fn the_simple_policies_follow_their_logistic_curves() {
    let network = paper(100, Relaying::Epidemic);
    let limit = |rule| fluid::limit(&network, &rule).unwrap();
    assert_close(limit(Rule::NEVER).delay, logistic_time(0.05, 0.4, 0.2, 0.36), INTEGRATION);
    // Copying serves both kinds alike, so x = 0.16 when x + y = 0.84, and y = 0.5 when x = 0.1.
    let always = logistic_time(0.05, 1.0, 0.2, 0.84);
    let half = logistic_time(0.05, 1.0, 0.2, 0.6);
    let after_half = half + logistic_time(0.05, 0.7, 0.6, 0.66);
    for (rule, delay, copies) in [
        (Rule::ALWAYS, always, 60.0),
        (Rule::Until(1e30), always, 60.0),
        (Rule::Until(logistic_time(0.05, 1.0, 0.2, 0.92)), always, 54.0),
        (Rule::Limit(30), after_half, 30.0),
        (Rule::Until(half), after_half, 30.0),
    ] {
        let found = limit(rule);
        assert_close(found.delay, delay, INTEGRATION);
        assert_close(found.relay_copies, copies, INTEGRATION);
    }
}

#[test]
fn tiny_shares_and_extreme_targets_keep_their_digits() {
    for target in [1e-9, 0.5, 1.0 - 0.5f64.powi(40)] {
        let sparse = network([10, 999_999_990, 1], [target, 1e-9, 0.0], Relaying::Epidemic);
        // With every relay copied, e^(Λt) − 1 = α / ((1 − α)·Y0).
        let expected = (target / (1.0 - target) / 1e-9).ln_1p();
        assert_close(fluid::limit(&sparse, &Rule::ALWAYS).unwrap().delay, expected, INTEGRATION);
    }
}

#[test]
fn the_timer_curve_follows_the_stop_time_across_meeting_rates() {
    for network in RELAYINGS.map(|relaying| paper(200, relaying)) {
        let curve = fluid::timer_curve(&network).unwrap();
        for factor in [1e-3, 0.1, 1.0, 4.0, 100.0] {
            let other = network.with(|network| network.meeting_rate *= factor).unwrap();
            assert_close(
                curve.stop_time(other.meeting_rate),
                fluid::stop_time(&other).unwrap(),
                1e-3,
            );
        }
    }
}

#[test]
fn the_costate_at_time_zero_is_the_slope_of_the_cost_in_the_sources() {
    // Under epidemic relaying a further source is a further unit of y, and also takes Γ off the copies.
    let limit = |sources| {
        let network = network([200_000, 800_000, sources], [0.8, 5e-8, 5e-5], Relaying::Epidemic);
        let limit = fluid::limit(&network, &Rule::Until(25.0)).unwrap();
        (network, network.cost(limit.delay, limit.relay_copies))
    };
    let slope = (limit(200_010).1 - limit(199_990).1) / 2e-5 + 50.0;
    assert_close(fluid::costates(&limit(200_000).0, 25.0).unwrap()[0].p2, slope, 1e-6);
}
