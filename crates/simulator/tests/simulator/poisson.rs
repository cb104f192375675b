//! On Poisson meetings, against exact solutions.

use std::collections::BTreeMap;

use relaylab_model::expression::Expression;
use relaylab_model::scenario::Nodes;
use relaylab_model::watch::RuleFault;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Halt, Method, Network, Rule, Scenario, Watch};
use relaylab_simulator::nodes::{MAX_NODES, Replicator, poisson_trace};

use crate::{agrees, moments, network, replicator, samples, stream, two_hop};

const REPLICATES: u64 = 4000;

/// A row of reference values, which come from dense recursions and matrix exponentials.
struct Row(BTreeMap<&'static str, &'static str>);

impl Row {
    fn all(table: &'static str) -> impl Iterator<Item = Self> {
        let mut lines = table.lines().map(|line| line.split(','));
        let header = lines.next().unwrap();
        lines.map(move |cells| Self(header.clone().zip(cells).collect()))
    }

    fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }

    fn network(&self) -> Network {
        let counts = ["destinations", "relays", "sources"].map(|column| self.number(column) as u64);
        let [target, rate, cost] = ["target", "meeting_rate", "copy_cost"].map(|c| self.number(c));
        let epidemic = network(counts, target, rate, cost);
        if self.0["relaying"] == "two-hop" { two_hop(epidemic) } else { epidemic }
    }

    fn rule(&self) -> Rule {
        match self.0["policy"] {
            "optimal" => Rule::Threshold(self.network()),
            "never" => Rule::NEVER,
            "always" => Rule::ALWAYS,
            "copy-limit" => Rule::Limit(self.number("policy_value") as u64),
            _ => Rule::Until(self.number("stop_time")),
        }
    }
}

fn example() -> Network {
    network([15, 50, 10], 0.8, 0.001, 1.0)
}

fn custom(text: &str, scenario: &Scenario) -> Rule {
    Rule::Custom(Expression::parse(text).unwrap().bind(scenario))
}

#[test]
fn every_basic_policy_has_the_exact_delay_and_copies() {
    for row in Row::all(include_str!("../data/nodes/costs.csv")) {
        let samples = samples(&row.network().into(), &row.rule(), REPLICATES);
        assert!(agrees(moments(&samples, |s| s.delay), row.number("delay")), "{:?}", row.0);
        let copies = moments(&samples, |s| s.relay_copies as f64);
        assert!(agrees(copies, row.number("relay_copies")), "{:?}", row.0);
    }
}

#[test]
fn a_rate_that_is_three_percent_off_is_noticed() {
    let faster = example().with(|values| values.meeting_rate *= 1.03).unwrap();
    let samples = samples(&faster.into(), &Rule::ALWAYS, REPLICATES);
    assert!(!agrees(moments(&samples, |s| s.delay), 48.7668451368));
}

#[test]
fn delivery_by_a_deadline_is_the_exact_one() {
    for row in Row::all(include_str!("../data/nodes/deadline.csv")) {
        let deadline = row.number("deadline");
        let scenario = Scenario { deadline: Some(deadline), ..row.network().into() };
        let samples = samples(&scenario, &row.rule(), 5 * REPLICATES);
        let on_time = moments(&samples, |s| f64::from(s.delay <= deadline));
        let delivered = moments(&samples, |s| s.served as f64 / 15.0);
        assert!(agrees(on_time, row.number("on_time")), "{:?}", row.0);
        assert!(agrees(delivered, row.number("delivered")), "{:?}", row.0);
        // Counting must go on after the target.
        let cut_short = moments(&samples, |s| s.served.min(12) as f64 / 15.0);
        assert!(!agrees(cut_short, row.number("delivered")), "{:?}", row.0);
    }
}

/// The mean delay of spray, by recursion over the tokens of every relay that holds the packet.
fn spray_delay(network: &Network, m: u64, tokens: &[u64], halves: bool) -> f64 {
    if m == network.needed() {
        return 0.0;
    }
    let n = tokens.len() as u64;
    let serving = ((m + n) * (network.destinations - m)) as f64;
    let empty = (network.relays - n) as f64;
    let mut pairs = serving;
    let mut sum =
        1.0 / network.meeting_rate + serving * spray_delay(network, m + 1, tokens, halves);
    for giver in (0..tokens.len()).filter(|&giver| tokens[giver] > 0 && empty > 0.0) {
        let handed = if halves { (tokens[giver] - 1) / 2 } else { 0 };
        let mut after = [tokens, &[handed]].concat();
        after[giver] -= 1 + handed;
        pairs += empty;
        sum += empty * spray_delay(network, m, &after, halves);
    }
    sum / pairs
}

#[test]
fn spray_has_the_delay_of_its_own_markov_chain() {
    for (sources, tokens) in [(1, &[7][..]), (2, &[4, 3])] {
        let epidemic = network([2, 12, sources], 1.0, 0.01, 1.0);
        for (network, halves) in [(epidemic, true), (two_hop(epidemic), false)] {
            let samples = samples(&network.into(), &Rule::spray(7), 25 * REPLICATES);
            let delay = moments(&samples, |s| s.delay);
            assert!(agrees(delay, spray_delay(&network, 0, tokens, halves)));
            assert!(!agrees(delay, spray_delay(&network, 0, tokens, !halves)));
            assert!(samples.iter().all(|sample| sample.relay_copies == 7));
        }
    }
}

#[test]
fn rules_that_decide_alike_see_the_same_meetings() {
    let scenario = Scenario { nodes: Nodes::Spread(0.5), ..example().into() };
    let run = |rule: &Rule| samples(&scenario, rule, 200);
    assert_eq!(run(&custom("phi > 0", &scenario)), run(&Rule::Threshold(example())));
    let (timed, timer) = (run(&custom("t <= 20", &scenario)), run(&Rule::Until(20.0)));
    assert!(timed.iter().zip(&timer).all(|(x, y)| x.delay == y.delay));
    // On the same meetings, more copies never deliver later.
    assert!(run(&Rule::NEVER).iter().zip(&timer).all(|(x, y)| x.delay >= y.delay));
    assert!(run(&Rule::ALWAYS).iter().zip(&timer).all(|(x, y)| x.delay <= y.delay));
}

#[test]
fn unequal_activities_slow_a_pair_as_the_log_normal_says() {
    // The delay of one pair has mean E[1/a]²/λ, and E[1/a] = 1 + spread².
    let scenario =
        Scenario { nodes: Nodes::Spread(0.5), ..network([1, 3, 1], 1.0, 0.1, 1.0).into() };
    let delay = moments(&samples(&scenario, &Rule::NEVER, 25 * REPLICATES), |s| s.delay);
    assert!(agrees(delay, 1.25 * 1.25 / 0.1));
    // This would be the mean if the spread were that of ln a.
    assert!(!agrees(delay, 0.5f64.exp() / 0.1));
}

#[test]
fn a_recorded_trace_has_the_networks_rate() {
    let trace = poisson_trace(&example(), 0.0, 50_000.0, &mut stream(&example(), 0), UNWATCHED);
    let (count, expected) = (trace.unwrap().contacts().len() as f64, 0.001 * 2080.0 * 50_000.0);
    let fits = |mean: f64| (count - mean).abs() < crate::ERRORS * mean.sqrt();
    assert!(fits(expected));
    assert!(!fits(expected * 1.03));
}

#[test]
fn a_rule_that_yields_no_number_halts() {
    let scenario = example().into();
    let mut replicator = replicator(&scenario, &custom("1 / (n - 11) < 5", &scenario));
    let halt = replicator.sample(&mut stream(&example(), 0), UNWATCHED);
    let Err(Halt::Rule { fault, .. }) = halt else { panic!("{halt:?}") };
    assert!(matches!(*fault, RuleFault::NoNumber { state, .. } if state.n == 11));
}

#[test]
fn a_long_replicate_can_be_cancelled() {
    let large = network([50_000, 50_000, 1], 1.0, 1e-6, 1.0);
    let mut replicator = replicator(&large.into(), &Rule::ALWAYS);
    let halt = replicator.sample(&mut stream(&large, 0), Watch::new(&|_| Err(Halt::Cancelled)));
    assert_eq!(halt, Err(Halt::Cancelled));
}

#[test]
fn what_cannot_be_run_is_refused() {
    let refused = |scenario: Scenario, method| {
        matches!(Replicator::new(&scenario, &Rule::NEVER, method), Err(Halt::Unsupported(_)))
    };
    assert!(refused(network([1, MAX_NODES, 1], 1.0, 1.0, 1.0).into(), Method::Simulate));
    assert!(refused(Scenario { nodes: Nodes::Spread(11.0), ..example().into() }, Method::Simulate));
    assert!(refused(example().into(), Method::Replay));
    assert!(refused(example().into(), Method::Exact));
}
