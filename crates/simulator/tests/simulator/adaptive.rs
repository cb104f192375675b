//! `adaptive`, against the timer that knows λ.

use relaylab_model::rule::TimerCurve;
use relaylab_model::{Network, Rule, Scenario};

use crate::{ERRORS, moments, network, samples};

const REPLICATES: u64 = 2000;

/// τ* under epidemic relaying. The holders s = x + y grow logistically, and the destinations are a
/// fixed share of those that are added.
fn stop_time(network: &Network, meeting_rate: f64) -> f64 {
    let scaled = network.with(|values| values.meeting_rate = meeting_rate).unwrap().scaled();
    let first = scaled.sources;
    let (mut low, mut high) = (first, 1.0);
    for _ in 0..60 {
        let holders = (low + high) / 2.0;
        let x = scaled.destinations * (holders - first) / (1.0 - first);
        *(if scaled.phi(x, holders - x) > 0.0 { &mut low } else { &mut high }) = holders;
    }
    (low * (1.0 - first) / (first * (1.0 - low))).ln() / scaled.meeting_rate
}

pub(crate) fn adaptive(network: &Network, history: f64) -> Rule {
    let scaled = network.scaled();
    let cutoff = network.meeting_rate * (scaled.phi(0.0, scaled.sources) / scaled.copy_cost + 1.0);
    let rates = (0..=64).map(|step| cutoff * (f64::from(step) / 64.0).powi(4).max(1e-15));
    let scaled_timers = rates.map(|rate| rate * stop_time(network, rate)).collect();
    Rule::Adaptive { history, timers: TimerCurve { cutoff, scaled_timers } }
}

/// An upper confidence bound on the share by which a rule costs more than the timer that knows λ,
/// from paired replicates.
fn greatest_gap(network: Network, rule: &Rule) -> f64 {
    let scenario = Scenario::from(network);
    let timer =
        samples(&scenario, &Rule::Until(stop_time(&network, network.meeting_rate)), REPLICATES);
    let cost = |s: &relaylab_simulator::Sample| network.cost(s.delay, s.relay_copies as f64);
    let tried = samples(&scenario, rule, REPLICATES);
    let excess = relaylab_model::moments::Moments::of(
        tried.iter().zip(&timer).map(|(x, y)| cost(x) - cost(y)),
    );
    (excess.mean() + ERRORS * excess.standard_error()) / moments(&timer, cost).mean()
}

fn networks() -> [Network; 3] {
    [2.5e-5, 2.5e-4, 2.5e-3].map(|rate| network([40, 160, 40], 0.8, rate, 0.25))
}

#[test]
fn the_logistic_gives_the_known_stop_time() {
    assert!((stop_time(&networks()[1], 2.5e-4) - 34.41055167728).abs() < 1e-8);
}

#[test]
fn with_ten_meetings_of_history_it_costs_at_most_two_percent_more() {
    let gaps = networks().map(|network| greatest_gap(network, &adaptive(&network, 10.0)));
    assert!(gaps.iter().all(|&gap| gap <= 0.02), "{gaps:?}");
}

#[test]
fn from_a_cold_start_it_costs_at_most_seven_percent_more() {
    let gaps = networks().map(|network| greatest_gap(network, &adaptive(&network, 0.0)));
    assert!(gaps.iter().all(|&gap| gap <= 0.07), "{gaps:?}");
}

#[test]
fn one_timer_for_all_three_rates_misses_those_bounds() {
    let [slow, middle, fast] = networks();
    let timer = Rule::Until(stop_time(&middle, middle.meeting_rate));
    assert!(greatest_gap(slow, &timer) > 0.07 && greatest_gap(fast, &timer) > 0.07);
}
