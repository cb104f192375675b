//! The fast solvers give what the dense one gives.

use crate::common::*;
use proptest::prelude::*;
use relaylab_model::expression::{Expression, Kind, Scope};
use relaylab_model::{Network, OwnRule, Parameters, Relaying, Rule};
use relaylab_solver::exact::dense;

/// Both sides are exact, so only rounding in some thousands of steps lies between them.
const ROUNDING: f64 = 1e-10;

fn assert_matches_dense(network: &Network, rule: &Rule) {
    let (fast, dense) = (solve(network, rule), dense::solve(network, rule).unwrap());
    assert_close(fast.delay, dense.delay, ROUNDING);
    assert_close(fast.relay_copies, dense.relay_copies, ROUNDING);
    assert_close(fast.delay_sd.unwrap_or(0.0), dense.delay_sd.unwrap_or(0.0), ROUNDING);
    assert!(fast.left_out < 1e-12, "{fast:?}");
}

fn custom(text: &str, network: Network) -> Rule {
    Rule::Custom(Expression::parse(text).unwrap().bind(&network.into()))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn rules_of_the_state_match(network in networks(150), limit in 0..160u64, misjudged in 0.2..5.0) {
        let planned = network.with(|network| network.meeting_rate *= misjudged).unwrap();
        let patchy = custom("m < 2 or (m > 4 and n < 20 + m)", network);
        for rule in [Rule::Threshold(network), Rule::Threshold(planned), Rule::Limit(limit), Rule::ALWAYS, patchy] {
            assert_matches_dense(&network, &rule);
        }
    }

    #[test]
    fn rules_that_draw_or_go_on_after_the_target_match(network in networks(60), sees_target in any::<bool>()) {
        let probability = Some(Expression::parse_as("1.2 - n / 30", Kind::Number, &Scope::of(&[])).unwrap());
        let plain = OwnRule::new("patchy", Expression::parse("m < 2 or (m > 4 and n < 9 + m)").unwrap());
        for rule in [OwnRule { sees_target, ..plain.clone() }, OwnRule { probability, sees_target, ..plain }] {
            assert_matches_dense(&network, &Rule::Custom(rule.bind(&network.into(), None)));
        }
    }

    #[test]
    fn timers_match(network in networks(14), share in 0.0..3.0) {
        assert_matches_dense(&network, &Rule::Until(share * solve(&network, &Rule::ALWAYS).delay));
    }
}

#[test]
fn they_match_where_the_windows_leave_most_states_out() {
    for relaying in RELAYINGS {
        let large = paper(5000, relaying);
        for rule in [Rule::Threshold(large), Rule::Limit(900), Rule::ALWAYS] {
            assert_matches_dense(&large, &rule);
        }
        assert!(solve(&large, &Rule::Threshold(large)).left_out > 0.0);
        for time in [20.0, 70.0] {
            assert_matches_dense(&paper(250, relaying), &Rule::Until(time));
        }
    }
}

#[test]
fn a_rule_that_spells_out_the_threshold_is_the_optimal_policy() {
    for network in RELAYINGS.map(|relaying| paper(300, relaying)) {
        assert_close(
            cost(&network, &custom("phi > 0", network)),
            cost(&network, &Rule::Threshold(network)),
            1e-13,
        );
    }
}

#[test]
fn a_timer_that_never_ends_copies_always() {
    for network in RELAYINGS.map(|relaying| paper(100, relaying)) {
        assert_close(cost(&network, &Rule::Until(1e30)), cost(&network, &Rule::ALWAYS), ROUNDING);
    }
}

#[test]
fn a_timer_that_ends_while_few_hold_the_packet_matches() {
    let few = |it: &mut Parameters| (it.destinations, it.relays, it.sources) = (2, 1500, 1);
    let network = paper(1500, Relaying::Epidemic).with(few).unwrap();
    // By then each holder has met one node, so the solver steps at the rate of 155 holders.
    assert_matches_dense(&network, &Rule::Until(1.0 / (1502.0 * network.meeting_rate)));
}
