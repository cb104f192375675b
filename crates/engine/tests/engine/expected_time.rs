//! The real times here were measured once, on one core. The benchmarks measure them again.

use relaylab_engine::{expected_seconds, limits};
use relaylab_experiment::Request;
use relaylab_model::classes::{Class, ClassNetwork, Classes};
use relaylab_model::{Method, Network, Parameters, Policy, PolicyKind, Relaying};

fn network(
    [destinations, relays, sources]: [u64; 3],
    [target, meeting_rate, copy_cost]: [f64; 3],
) -> Network {
    let relaying = Relaying::Epidemic;
    let parameters =
        Parameters { destinations, relays, sources, target, meeting_rate, copy_cost, relaying };
    Network::new(parameters).unwrap()
}

fn two_hop(network: Network) -> Network {
    network.with(|it| it.relaying = Relaying::TwoHop).unwrap()
}

fn simulated(network: Network, policy: Policy, replicates: u64) -> Request {
    let mut request = Request::new(network, policy, Method::Simulate);
    request.sampling.replicates = replicates;
    request
}

#[test]
fn lopsided_jobs_are_expected_within_a_factor_of_four() {
    let exact = |network, policy| Request::new(network, policy, Method::Exact);
    let huge = |nodes: u64| network([nodes / 5, nodes / 5 * 4, 1], [0.8, 1e-9, 1e-7]);
    for (request, real) in [
        (exact(network([10, 1_000_000, 1], [0.8, 1e-6, 100.0]), Policy::TIMER), 0.017),
        (
            exact(
                two_hop(network([23_138, 4, 1], [0.8, 1.0, 1e-8])),
                Policy::given(PolicyKind::FixedTimer, 0.00127),
            ),
            57.0,
        ),
        (
            exact(
                network([6_597_389_578, 900_768_618_570, 1], [1.0, 1.102e-12, 5.347e-13]),
                Policy::best(PolicyKind::CopyLimit),
            ),
            3.0,
        ),
        (simulated(huge(10_000_000), Policy::given(PolicyKind::Spray, 100.0), 1), 1.8),
        (simulated(huge(100_000_000), Policy::OPTIMAL, 2), 1.0),
    ] {
        let ratio = expected_seconds(&request) / real;
        assert!((0.25..=4.0).contains(&ratio), "{ratio} for {request:?}");
    }
}

#[test]
fn relays_that_never_get_a_copy_add_no_steps() {
    let class = |name: &str, [destinations, relays, sources]: [u64; 3], activity| Class {
        name: name.into(),
        destinations,
        relays,
        sources,
        activity,
    };
    let classes = vec![class("slow", [16, 274, 35], 1.0), class("fast", [51, 309, 0], 7.89)];
    let totals = network([67, 583, 35], [0.971, 1.441e-3, 0.011]);
    let network = ClassNetwork::new(&totals, &Classes::new(classes, 1.0).unwrap());
    let mut request = Request::new(&network, Policy::NEVER, Method::Exact);
    request.scenario.deadline = Some(31.0);
    let ratio = expected_seconds(&request) / 0.44;
    assert!((0.25..=4.0).contains(&ratio), "{ratio}");
}

#[test]
fn one_destination_among_billions_of_relays_is_not_refused() {
    let network = network([1, 20_000_000_000, 1], [1.0, 1e-6, 100.0]);
    let request = Request::new(network, Policy::OPTIMAL, Method::Exact);
    assert!(expected_seconds(&request) < 0.1);
    assert_eq!(limits::request_refusal(&request), None);
}

/// A limit lets through whatever it cannot compare, so an estimate must be a number. A pilot takes
/// a while, so the values and the questions take turns, where all their products would be too many.
#[test]
fn extreme_networks_have_an_estimate() {
    let (most, given) = (499_999_999_999, Policy::given);
    let sizes = [[1, 1, 1], [1, most, 1], [most, 2, 1], [most, most, 1], [most, most, most - 1]];
    let values = [[1.0, 1e-30, 1e-30], [1e-9, 1e30, 1e30], [0.5, 1.0, 0.0], [0.999, 1e-30, 1e30]];
    let questions = [(None, vec![]), (Some(1e30), vec![]), (Some(1e-30), vec![0.999])];
    let policies = [
        Policy::OPTIMAL,
        Policy::TIMER,
        Policy::BEST_TIMER,
        given(PolicyKind::FixedTimer, 1e30),
        given(PolicyKind::FixedTimer, 1e-30),
        Policy::best(PolicyKind::CopyLimit),
        Policy::best(PolicyKind::Spray),
    ];
    let relayings = [Relaying::Epidemic, Relaying::TwoHop];
    let mut turns =
        (0..).map(|turn| (values[turn % 4], &questions[turn % 3], relayings[turn / 5 % 2]));
    for size in sizes {
        for (policy, method) in
            policies.iter().flat_map(|it| [(it, Method::Exact), (it, Method::Simulate)])
        {
            let (values, (deadline, quantiles), relaying) = turns.next().unwrap();
            let network = network(size, values).with(|it| it.relaying = relaying).unwrap();
            let mut request = Request::new(network, policy.clone(), method);
            (request.scenario.deadline, request.quantiles) = (*deadline, quantiles.clone());
            if policy.obstacle(method, &request.scenario).is_none() {
                let seconds = expected_seconds(&request);
                assert!(seconds > 0.0 && seconds.is_finite(), "{seconds} for {request:?}");
            }
        }
    }
}
