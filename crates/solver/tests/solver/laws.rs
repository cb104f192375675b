//! What must hold in every network, and in the edge cases.

use crate::common::*;
use proptest::prelude::*;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Halt, Network, Relaying, Rule};
use relaylab_solver::{exact, fluid};

/// One plus the rounding that two exact costs may differ by.
const SLACK: f64 = 1.0 + 1e-11;

fn best_timer(network: &Network) -> Rule {
    exact::best_timer(network, UNWATCHED).unwrap().map_or(Rule::ALWAYS, Rule::Until)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_policy_costs_less_than_the_optimum(network in networks(40), limit in 0..45u64, share in 0.0..2.0) {
        let optimum = cost(&network, &Rule::Threshold(network));
        let timer = Rule::Until(share * solve(&network, &Rule::ALWAYS).delay);
        for rule in [Rule::NEVER, Rule::ALWAYS, Rule::Limit(limit), timer, best_timer(&network)] {
            prop_assert!(optimum <= cost(&network, &rule) * SLACK, "{:?}", rule);
        }
        let bellman = exact::bellman(&network, |state| network.worth_copying(state), UNWATCHED).unwrap();
        assert_close(optimum, bellman.optimal_cost, 1e-11);
        prop_assert_eq!(bellman.disagreements, 0);
    }

    #[test]
    fn the_best_timer_costs_no_more_than_any_other(network in networks(25)) {
        let best = best_timer(&network);
        let scale = solve(&network, &Rule::ALWAYS).delay;
        let mut times: Vec<f64> = (0..30).map(|step| f64::from(step) / 6.0 * scale).collect();
        times.extend(fluid::stop_time(&network));
        if let Rule::Until(time) = best {
            times.extend([time * 0.999, time * 1.001]);
        }
        let least = cost(&network, &best);
        for time in times {
            prop_assert!(least <= cost(&network, &Rule::Until(time)) * SLACK, "{:?} loses to {}", best, time);
        }
    }

    #[test]
    fn the_best_copy_limit_costs_no_more_than_any_other(network in networks(25)) {
        let least = cost(&network, &Rule::Limit(exact::best_copy_limit(&network, UNWATCHED).unwrap()));
        prop_assert!((0..=25).all(|limit| least <= cost(&network, &Rule::Limit(limit)) * SLACK));
    }

    #[test]
    fn the_epidemic_optimum_costs_no_more_than_the_two_hop_one(network in networks(60)) {
        let [epidemic, two_hop] = RELAYINGS.map(|relaying| {
            let network = network.with(|network| network.relaying = relaying).unwrap();
            cost(&network, &Rule::Threshold(network))
        });
        prop_assert!(epidemic <= two_hop * SLACK);
    }

    #[test]
    fn a_new_unit_of_time_scales_the_delays_and_changes_no_copy(network in networks(30), log_unit in -12.0..12.0) {
        let unit = f64::exp(log_unit);
        let rescaled = network.with(|network| {
            network.meeting_rate /= unit;
            network.copy_cost *= unit;
        });
        let answers = |network: Network| {
            let optimal = Rule::Threshold(network);
            let timer = fluid::stop_time(&network).map(Rule::Until);
            let exact = [optimal.clone(), Rule::Limit(3)].into_iter().chain(timer).map(|rule| solve(&network, &rule));
            let fluid = fluid::limit(&network, &optimal).map(|limit| (limit.delay, limit.relay_copies));
            exact.map(|solution| (solution.delay, solution.relay_copies)).chain(fluid).collect::<Vec<_>>()
        };
        for (before, after) in answers(network).into_iter().zip(answers(rescaled.unwrap())) {
            assert_close(after.0, before.0 * unit, 1e-9);
            assert_close(after.1, before.1, 1e-9);
        }
    }
}

#[test]
fn one_destination_and_no_copies_wait_for_the_first_source_to_meet_it() {
    let solution = solve(&network([1, 9, 4], [1.0, 0.5, 1.0], Relaying::Epidemic), &Rule::NEVER);
    assert_eq!((solution.delay, solution.delay_sd), (0.5, Some(0.5)));
}

#[test]
fn a_target_of_one_has_a_best_timer_but_no_fluid_limit() {
    let everyone = network([5, 20, 2], [1.0, 0.01, 1.0], Relaying::Epidemic);
    assert!(matches!(fluid::stop_time(&everyone), Err(Halt::Unsupported(_))));
    assert!(cost(&everyone, &best_timer(&everyone)) < cost(&everyone, &Rule::NEVER));
}

#[test]
fn with_every_relay_a_source_all_policies_are_alike() {
    for full in RELAYINGS.map(|relaying| network([6, 5, 5], [0.5, 0.01, 1.0], relaying)) {
        let expected = 100.0 * (1.0 / 30.0 + 1.0 / 30.0 + 1.0 / 28.0) + 6.0;
        for rule in [Rule::Threshold(full), Rule::ALWAYS, Rule::Until(4.0), best_timer(&full)] {
            assert_close(cost(&full, &rule), expected, 1e-14);
        }
    }
}

#[test]
fn with_free_copies_the_optimum_is_as_fast_as_always_copying() {
    for free in RELAYINGS.map(|relaying| network([15, 50, 10], [0.8, 0.001, 0.0], relaying)) {
        assert_close(cost(&free, &Rule::Threshold(free)), cost(&free, &Rule::ALWAYS), 1e-14);
        assert_eq!(best_timer(&free), Rule::ALWAYS);
        let limit = fluid::limit(&free, &Rule::Threshold(free)).unwrap();
        assert_close(limit.stop_time.unwrap(), limit.delay, 1e-12);
    }
}

#[test]
fn with_dear_copies_the_timer_is_zero() {
    let dear = network([10, 40, 10], [0.8, 0.05, 0.5], Relaying::Epidemic);
    assert_eq!(fluid::stop_time(&dear), Ok(0.0));
    assert_eq!(cost(&dear, &Rule::Until(0.0)), cost(&dear, &Rule::Threshold(dear)));
}

#[test]
fn nothing_is_copied_at_the_tie() {
    for tie in RELAYINGS.map(|relaying| network([2, 3, 1], [0.5, 0.25, 1.0], relaying)) {
        assert_eq!(solve(&tie, &Rule::Threshold(tie)).relay_copies, 0.0);
    }
}

#[test]
fn the_delay_ends_at_the_ceiling_of_the_decimal() {
    for (target, destinations, needed) in [(0.28, 25, 7), (0.14, 50, 7), (0.55, 100, 55)] {
        let lone = network([destinations, 1, 1], [target, 1.0, 1.0], Relaying::Epidemic);
        let waits = (0..needed).map(|m| 1.0 / ((m + 1) * (destinations - m)) as f64);
        assert_close(solve(&lone, &Rule::NEVER).delay, waits.sum(), 1e-14);
    }
}

#[test]
fn extreme_meeting_rates_give_the_papers_example_in_another_unit() {
    for rate in [1e-9, 1e6] {
        let unit = 0.001 / rate;
        let example = network([15, 50, 10], [0.8, rate, unit], Relaying::Epidemic);
        let timer = fluid::stop_time(&example).unwrap();
        assert_close(timer, 24.07442266387 * unit, 1e-9);
        assert_close(cost(&example, &Rule::Threshold(example)), 84.9150636629 * unit, 1e-11);
        assert_close(cost(&example, &Rule::Until(timer)), 85.85984397575 * unit, 1e-9);
        assert_close(cost(&example, &best_timer(&example)), 85.85932353515 * unit, 1e-9);
    }
}

#[test]
fn the_timers_gap_at_100_000_nodes_is_about_54_and_a_half_over_k() {
    let large = paper(100_000, Relaying::Epidemic);
    let timer = Rule::Until(fluid::stop_time(&large).unwrap());
    let gap = 1e5 * (cost(&large, &timer) - cost(&large, &Rule::Threshold(large)));
    assert!((54.3..54.7).contains(&gap), "{gap}");
}

#[test]
fn a_watch_stops_a_long_solve() {
    let large = paper(1_000_000, Relaying::TwoHop);
    for rule in [Rule::Threshold(large), Rule::Until(40.0)] {
        assert_eq!(
            exact::solve(&large, &rule, relaylab_model::Watch::new(&|_| Err(Halt::Cancelled))),
            Err(Halt::Cancelled)
        );
    }
}
