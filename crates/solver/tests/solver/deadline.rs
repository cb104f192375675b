//! Deadlines, quantiles and budgets.

use crate::common::*;
use proptest::prelude::*;
use relaylab_model::expression::Expression;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Network, Relaying, Rule};
use relaylab_solver::exact::{self, Delivery};

fn by(deadline: f64, network: &Network, rule: &Rule) -> Delivery {
    exact::delivery(network, rule, Some(deadline), &[], UNWATCHED).unwrap()
}

#[test]
fn a_lone_destination_has_exponential_quantiles() {
    let lone = network([1, 9, 4], [1.0, 0.5, 1.0], Relaying::Epidemic);
    let levels = [1e-6, 0.5, 0.999_999];
    for rule in [Rule::NEVER, Rule::Until(0.0)] {
        let found = exact::delivery(&lone, &rule, Some(0.3), &levels, UNWATCHED).unwrap();
        assert_close(found.on_time.unwrap(), -(-0.6f64).exp_m1(), 1e-12);
        for (quantile, level) in found.quantiles.into_iter().zip(levels) {
            assert_close(quantile, -(-level).ln_1p() / 2.0, 1e-9);
        }
    }
}

#[test]
fn the_area_above_the_distribution_is_the_mean_delay() {
    for network in RELAYINGS.map(|relaying| paper(50, relaying)) {
        for rule in [Rule::Threshold(network), Rule::Until(30.0), Rule::Until(1e30)] {
            // The trapezoid rule converges very fast on a function that is flat at both ends.
            let late =
                (0..800).map(|time| 1.0 - by(f64::from(time), &network, &rule).on_time.unwrap());
            assert_close(late.sum::<f64>() - 0.5, solve(&network, &rule).delay, 1e-7);
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_quantile_is_the_deadline_that_is_met_that_often(network in networks(20), share in 0.0..9.0, level in 0.01..0.999) {
        let timer = Rule::Until(share * share * solve(&network, &Rule::ALWAYS).delay / 4.0);
        for rule in [Rule::Threshold(network), timer] {
            let quantile = exact::delivery(&network, &rule, None, &[level], UNWATCHED).unwrap().quantiles[0];
            assert_close(by(quantile, &network, &rule).on_time.unwrap(), level, 1e-9);
        }
    }

    #[test]
    fn no_policy_within_the_budget_delivers_more_than_the_bound(network in networks(10), budget in 0..8u64, share in 0.1..3.0) {
        /// The accuracy that the bound claims.
        const ACCURACY: f64 = 1e-7;
        let deadline = share * solve(&network, &Rule::ALWAYS).delay;
        let bound = exact::most_delivered(&network, budget as f64, deadline, UNWATCHED).unwrap();
        let time = exact::budget_timer(&network, budget as f64, deadline, UNWATCHED).unwrap();
        let spent = solve(&network, &Rule::Until(time)).relay_copies;
        prop_assert!(spent <= budget as f64 + 1e-9 && (time == deadline || spent >= budget as f64 - 1e-9));
        for rule in [Rule::Until(time), Rule::Limit(budget)] {
            prop_assert!(by(deadline, &network, &rule).delivered.unwrap() <= bound + ACCURACY);
        }
        prop_assert!(bound <= by(deadline, &network, &Rule::ALWAYS).delivered.unwrap() + ACCURACY);
    }
}

#[test]
fn a_rule_that_copies_little_takes_few_steps_however_many_relays_there_are() {
    // Stepping at the rate of flooding would pass the limit on steps. The first copy comes almost at
    // once, and then the destination meets one of two holders.
    let crowded = network([1, 20_000, 1], [1.0, 1.0, 1.0], Relaying::Epidemic);
    let rule = Rule::Custom(Expression::parse("n < 2").unwrap().bind(&crowded.into()));
    for rule in [Rule::Limit(1), rule] {
        assert_close(by(1.0, &crowded, &rule).on_time.unwrap(), -(-2f64).exp_m1(), 1e-4);
    }
}
