//! Laws that the solvers for classes must obey, on seeded random networks.

use crate::common::{self, RELAYINGS, assert_close, networks, seeded};
use proptest::prelude::*;
use relaylab_model::classes::{Class, ClassNetwork, ClassRule, Classes, MAX_CLASSES, PerClass};
use relaylab_model::expression::Expression;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Network, Rule, Scenario};
use relaylab_solver::{brent, exact, fluid};

/// The class with the counts M, N and N0.
fn class([destinations, relays, sources]: [u64; 3], activity: f64) -> Class {
    Class { name: String::new(), destinations, relays, sources, activity }
}

/// The network of these classes, with the values α, λ and γ.
fn build(classes: Vec<Class>, mixing: f64, values: [f64; 3], relaying: usize) -> ClassNetwork {
    let classes = Classes::new(classes, mixing).unwrap();
    ClassNetwork::new(&common::network(classes.totals(), values, RELAYINGS[relaying]), &classes)
}

/// Up to `most` classes, with a copy cost at which some copies pay and others do not.
fn class_networks(most: usize) -> impl Strategy<Value = ClassNetwork> {
    let one = (0..4u64, 0..6u64, 0..2u64, -1.5..1.5).prop_map(|(wanting, empty, sources, log)| {
        class([wanting, empty + sources, sources], f64::exp(log))
    });
    let values = (-3.0..1.5, 10..=95u32, -6.0..-1.0, 0..2usize);
    (prop::collection::vec(one, 2..=most), values).prop_map(|(mut classes, values)| {
        let (mixing, percent, cost, relaying) = values;
        (classes[0].sources, classes[0].relays) = (classes[0].sources + 1, classes[0].relays + 1);
        classes[1].destinations += 1;
        let values = [f64::from(percent) / 100.0, 0.01, 100.0 * f64::exp(cost)];
        build(classes, f64::exp(mixing), values, relaying)
    })
}

/// A network of equal nodes, as two classes.
fn split(network: &Network, share: f64) -> ClassNetwork {
    let whole = [network.destinations, network.empty_relays(), network.sources];
    let first = whole.map(|count| (count as f64 * share) as u64);
    let parts = [first, [0, 1, 2].map(|at| whole[at] - first[at])];
    let classes =
        parts.map(|[wanting, empty, sources]| class([wanting, empty + sources, sources], 1.0));
    ClassNetwork::new(network, &Classes::new(classes.into(), 1.0).unwrap())
}

fn optimum(network: &ClassNetwork) -> Rule {
    Rule::ByClass(ClassRule::ByState(exact::classes::optimum(network, UNWATCHED).unwrap().into()))
}

fn until(times: PerClass<f64>) -> Rule {
    Rule::ByClass(ClassRule::Until(times))
}

fn solve(network: &ClassNetwork, rule: &Rule) -> exact::classes::ClassSolution {
    exact::classes::solve(network, rule, UNWATCHED).unwrap()
}

fn cost(network: &ClassNetwork, rule: &Rule) -> f64 {
    let found = solve(network, rule).totals;
    network.totals().cost(found.delay, found.relay_copies)
}

fn fluid_cost(network: &ClassNetwork, rule: &Rule) -> f64 {
    let found = fluid::classes::limit(network, rule).unwrap();
    network.totals().cost(found.delay, found.relay_copies.iter().sum())
}

fn stop_times(network: &ClassNetwork) -> PerClass<f64> {
    fluid::classes::stop_times(network, UNWATCHED).unwrap()
}

/// Every way to give each class one of some times.
fn grid(classes: usize, times: &[f64]) -> impl Iterator<Item = Rule> {
    (0..times.len().pow(classes as u32)).map(|index| {
        until(std::array::from_fn(|class| {
            times[index / times.len().pow(class as u32) % times.len()]
        }))
    })
}

fn own(network: &Network, text: &str) -> Rule {
    Rule::Custom(Expression::parse(text).unwrap().bind(&Scenario::from(*network)))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn equal_classes_change_no_exact_answer(network in networks(9), share in 0.0..1.0, part in 0.0..2.0) {
        let classes = split(&network, share);
        let time = part * common::solve(&network, &Rule::ALWAYS).delay;
        let same = [Rule::NEVER, Rule::ALWAYS, Rule::Limit(3), Rule::Until(time), own(&network, "n + m < 9")];
        let pairs = same.map(|rule| (rule.clone(), rule)).into_iter();
        for (plain, rule) in pairs.chain([(Rule::Threshold(network), optimum(&classes))]) {
            let (expected, found) = (common::solve(&network, &plain), solve(&classes, &rule));
            assert_close(found.totals.delay, expected.delay, 1e-10);
            assert_close(1.0 + found.relay_copies.iter().sum::<f64>(), 1.0 + expected.relay_copies, 1e-10);
            assert_close(found.totals.delay_sd.unwrap_or(0.0), expected.delay_sd.unwrap_or(0.0), 1e-9);

            let (deadline, levels) = (Some(expected.delay), [0.1, 0.95]);
            let expected = exact::delivery(&network, &plain, deadline, &levels, UNWATCHED).unwrap();
            let found = exact::classes::delivery(&classes, &rule, deadline, &levels, UNWATCHED).unwrap();
            let numbers = |it: exact::Delivery| it.quantiles.into_iter().chain(it.on_time).chain(it.delivered);
            numbers(found).zip(numbers(expected)).for_each(|(found, expected)| assert_close(found, expected, 1e-9));
        }
        let limit = exact::classes::best_copy_limit(&classes, UNWATCHED).unwrap();
        prop_assert_eq!(limit, exact::best_copy_limit(&network, UNWATCHED).unwrap());
        if let Some(best) = exact::best_timer(&network, UNWATCHED).unwrap() {
            let found = exact::classes::best_single_timer(&classes, UNWATCHED).unwrap();
            assert_close(cost(&classes, &Rule::Until(found)), common::cost(&network, &Rule::Until(best)), 1e-8);
        }
    }

    #[test]
    fn equal_classes_change_no_fluid_answer(network in networks(1000), share in 0.0..1.0, part in 0.0..2.0) {
        prop_assume!(network.target < 1.0);
        let classes = split(&network, share);
        let delay = fluid::limit(&network, &Rule::ALWAYS).unwrap().delay;
        for rule in [Rule::NEVER, Rule::ALWAYS, Rule::Limit(30), Rule::Until(part * delay)] {
            let (expected, found) = (fluid::limit(&network, &rule), fluid::classes::limit(&classes, &rule));
            let (expected, found) = (expected.unwrap(), found.unwrap());
            assert_close(found.delay, expected.delay, 1e-9);
            assert_close(1.0 + found.relay_copies.iter().sum::<f64>(), 1.0 + expected.relay_copies, 1e-9);
        }
        let (times, expected) = (stop_times(&classes), fluid::stop_time(&network).unwrap());
        for (_, group) in classes.relay_groups() {
            assert_close(delay + times[group.class], delay + expected, 1e-8);
        }
    }

    #[test]
    fn the_order_of_the_classes_does_not_matter(network in class_networks(3)) {
        let count = network.classes().len();
        let classes = Classes::new(network.classes().iter().rev().cloned().collect(), network.classes().mixing());
        let reversed = ClassNetwork::new(network.totals(), &classes.unwrap());
        let (times, others) = (stop_times(&network), stop_times(&reversed));
        let rules = [(optimum(&network), optimum(&reversed)), (until(times), until(others)), (Rule::Limit(2), Rule::Limit(2))];
        for (rule, other) in rules {
            let (found, other) = (solve(&network, &rule), solve(&reversed, &other));
            assert_close(found.totals.delay, other.totals.delay, 1e-8);
            for class in 0..count {
                assert_close(1.0 + found.relay_copies[class], 1.0 + other.relay_copies[count - 1 - class], 1e-8);
            }
        }
    }

    #[test]
    fn no_policy_beats_the_optimum(network in class_networks(3), times in prop::array::uniform8(0.0..50.0)) {
        let least = cost(&network, &optimum(&network));
        let rules = [until(times), until(stop_times(&network)), own(network.totals(), "relay_activity > 1 and m < 2")];
        for rule in (0..=network.most_copies()).map(Rule::Limit).chain(rules) {
            prop_assert!(cost(&network, &rule) >= least * (1.0 - 1e-11), "{rule:?}");
        }
    }

    #[test]
    fn no_grid_beats_the_fluid_stop_times(network in class_networks(3)) {
        let least = fluid_cost(&network, &until(stop_times(&network)));
        let delay = fluid::classes::limit(&network, &Rule::ALWAYS).unwrap().delay;
        for rule in grid(network.classes().len(), &[0.0, 0.3, 0.7, 1.2].map(|part| part * delay)) {
            prop_assert!(fluid_cost(&network, &rule) >= least * (1.0 - 1e-9), "{rule:?}");
        }
    }

    #[test]
    fn no_grid_beats_the_best_timers(network in class_networks(2)) {
        let least = cost(&network, &until(exact::classes::best_timers(&network, UNWATCHED).unwrap()));
        let single = exact::classes::best_single_timer(&network, UNWATCHED).unwrap();
        let single = cost(&network, &Rule::Until(single));
        prop_assert!(least <= single * (1.0 + 1e-8));
        let delay = solve(&network, &Rule::ALWAYS).totals.delay;
        let times = [0.0, 0.05, 0.15, 0.4, 0.8, 1.5, 3.0, 8.0].map(|part| part * delay);
        for rule in grid(2, &times) {
            prop_assert!(cost(&network, &rule) >= least * (1.0 - 1e-8), "{rule:?}");
        }
        prop_assert!(times.iter().all(|&time| cost(&network, &Rule::Until(time)) >= single * (1.0 - 1e-8)));
    }
}

fn walkers_and_buses() -> ClassNetwork {
    build(vec![class([20, 70, 10], 1.0), class([0, 10, 0], 5.0)], 1.0, [0.8, 0.0005, 1.0], 0)
}

#[test]
fn the_best_single_timer_has_its_reference_cost_in_the_limit() {
    let network = walkers_and_buses();
    let cost = |time| Ok::<_, ()>(fluid_cost(&network, &Rule::Until(time)));
    assert_close(brent::minimum(cost, [0.0, 60.0], 1e-6).unwrap().1, 94.2956, 1e-6);
}

#[test]
fn eight_classes_have_stop_times_that_no_small_change_improves() {
    let one = |at: u32| {
        class([10 + u64::from(at), 40, u64::from(at == 0) * 5], 0.6 + 0.3 * f64::from(at))
    };
    let network = build((0..MAX_CLASSES as u32).map(one).collect(), 0.2, [0.8, 1e-4, 0.1], 0);
    let times = stop_times(&network);
    for (class, change) in (0..MAX_CLASSES).flat_map(|class| [(class, -0.1), (class, 0.1)]) {
        let mut moved = times;
        moved[class] = f64::max(moved[class] + change, 0.0);
        assert!(fluid_cost(&network, &until(moved)) >= fluid_cost(&network, &until(times)));
    }
}

#[test]
fn relays_that_meet_nobody_are_never_copied_to() {
    let alone = build(vec![class([20, 70, 10], 1.0)], 1.0, [0.8, 0.0005, 1.0], 0);
    for (activity, mixing) in [(0.0, 1.0), (5.0, 0.0)] {
        let classes = vec![class([20, 70, 10], 1.0), class([0, 10, 0], activity)];
        let network = build(classes, mixing, [0.8, 0.0005, 1.0], 0);
        for rule in [Rule::ALWAYS, Rule::Limit(65), Rule::Until(1e9)] {
            assert_close(cost(&network, &rule), common::cost(alone.totals(), &Rule::ALWAYS), 1e-10);
        }
    }
}
