//! The solvers, the simulator and the trace reader on one core, without the runner.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use relaylab_bench::network;
use relaylab_model::contacts::Replay;
use relaylab_model::scenario::Contacts;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Method, Relaying, Rule, Scenario};
use relaylab_simulator::{Purpose, Simulation, Streams, Tally, Vectors, nodes};
use relaylab_solver::{exact, fluid};

fn solvers(criterion: &mut Criterion) {
    use Relaying::{Epidemic, TwoHop};
    let mut group = criterion.benchmark_group("exact");
    for (relaying, nodes) in [(Epidemic, 10_000_000), (Epidemic, 1_000_000_000), (TwoHop, 100_000)]
    {
        let network = network(nodes, relaying);
        group.bench_function(format!("optimal/{}/{nodes}", relaying.name()), |bench| {
            bench.iter(|| {
                exact::solve(black_box(&network), &Rule::Threshold(network), UNWATCHED).unwrap()
            });
        });
    }
    for (relaying, nodes) in [(Epidemic, 100_000), (TwoHop, 10_000)] {
        let network = network(nodes, relaying);
        let timer = Rule::Until(fluid::stop_time(&network).unwrap());
        group.bench_function(format!("timer/{}/{nodes}", relaying.name()), |bench| {
            bench.iter(|| exact::solve(black_box(&network), &timer, UNWATCHED).unwrap());
        });
        group.bench_function(format!("best-timer/{}/{nodes}", relaying.name()), |bench| {
            bench.iter(|| exact::best_timer(black_box(&network), UNWATCHED).unwrap());
        });
    }
}

fn simulate(
    scenario: &Scenario,
    method: Method,
    rule: &Rule,
    vectors: Vectors,
    replicates: u64,
) -> Tally {
    let simulation = Simulation {
        recordings: None,
        scenario,
        method,
        seed: 1,
        keeps_delays: false,
        rule,
        paired: None,
        purpose: Purpose::Report,
        vectors,
    };
    simulation.tally(&(0..replicates), UNWATCHED).unwrap()
}

/// An element is a replicate.
fn chain(criterion: &mut Criterion) {
    const REPLICATES: u64 = 4096;
    let network = network(1000, Relaying::Epidemic);
    let timer = Rule::Until(fluid::stop_time(&network).unwrap());
    let mut group = criterion.benchmark_group("simulate");
    group.throughput(Throughput::Elements(REPLICATES));
    for (policy, rule) in [("timer", timer), ("optimal", Rule::Threshold(network))] {
        let scenario = Scenario::from(network);
        for vectors in [Vectors::Widest, Vectors::Off] {
            group.bench_function(format!("{policy}/{vectors:?}"), |bench| {
                bench.iter(|| simulate(&scenario, Method::Simulate, &rule, vectors, REPLICATES));
            });
        }
    }
}

/// An element is a row that is read, or a contact that is replayed. Each is timed on one trace and
/// on another ten times as long.
fn traces(criterion: &mut Criterion) {
    const REPLICATES: u64 = 256;
    let network = network(200, Relaying::Epidemic);
    let mut group = criterion.benchmark_group("trace");
    for duration in [4e4, 4e5] {
        let stream = &mut Streams::new(1, &network, Purpose::Report).replicate(0);
        let generated = nodes::poisson_trace(&network, 0.0, duration, stream, UNWATCHED).unwrap();
        // Nodes 0 and 1 meet only each other, so no replicate reaches its target and ends early.
        let rows = generated.contacts().iter().map(|contact| {
            format!("{} {} {}\n", 20 * contact.start as u64, contact.a + 2, contact.b + 2)
        });
        let text: String = ["0 0 1\n".to_owned()].into_iter().chain(rows).collect();
        let options = relaylab_trace::Options {
            format: Some("t,a,b".parse().unwrap()),
            ..Default::default()
        };
        let read = || relaylab_trace::read_bytes(text.as_bytes(), &options).unwrap();
        let rows = text.lines().count() as u64;
        group.throughput(Throughput::Elements(rows));
        group.bench_function(format!("read/{rows}"), |bench| bench.iter(read));

        let trace = read().trace;
        group.throughput(Throughput::Elements(REPLICATES * trace.contacts().len() as u64));
        let everyone = network
            .with(|network| (network.relays, network.target) = (network.relays + 2, 1.0))
            .unwrap();
        let destinations = Some((0..everyone.destinations as u32).collect());
        let horizon = trace.duration();
        let replay = Replay { destinations, ..Replay::new(trace, [0.0; 2], horizon) };
        let scenario =
            Scenario { contacts: Some(Contacts::Trace(replay).into()), ..everyone.into() };
        group.bench_function(format!("replay/{rows}"), |bench| {
            bench.iter(|| {
                simulate(&scenario, Method::Replay, &Rule::ALWAYS, Vectors::Widest, REPLICATES)
            });
        });
    }
}

/// The public traces, as they are published, if `RELAYLAB_TRACES` names their folder. An element is a row.
fn public_traces(criterion: &mut Criterion) {
    let Some(folder) = std::env::var_os("RELAYLAB_TRACES") else { return };
    let mut group = criterion.benchmark_group("public");
    for name in ["workplace_InVS_tij.dat.zip", "workplace_InVS15_tij.dat.gz", "SFHH_tij.dat.gz"] {
        let path = std::path::Path::new(&folder).join(name);
        let read = || relaylab_trace::read(&path, &Default::default()).unwrap();
        group.throughput(Throughput::Elements(read().counts.rows));
        group.bench_function(name, |bench| bench.iter(read));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(3));
    targets = solvers, chain, traces, public_traces
}
criterion_main!(benches);
